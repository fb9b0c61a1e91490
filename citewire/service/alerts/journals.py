"""Finds the journal that someone means, and says how an alert's journals and searches stand."""

import re
from collections.abc import Iterator, Sequence

from sqlmodel import Session

from citewire.formats.dblp_records import is_stream
from citewire.model import identifiers, names
from citewire.model.alerts import Alert
from citewire.model.errors import InputError
from citewire.model.journals import Journal
from citewire.model.query import Field
from citewire.service.discovery import venues
from citewire.service.indexing.live_index import published_index
from citewire.service.installation import Installation
from citewire.service.polling import journal_watches
from citewire.service.polling.watched import State, state_of
from citewire.store import journals, watches
from citewire.store.watches import Watch

_MOST_CHOICES = 8
_ADDRESS = re.compile(r"://|^www\.|\w\.[a-z]{2,}/|\.(?:rss|xml|atom|com|org)$", re.IGNORECASE)
_LIKE_AN_ISSN = re.compile(r"(?:[ep]?-?issn\W*)?\d{3,5}[\s–-]?\d{2,4}[\dx]", re.IGNORECASE)


class UnclearJournalError(InputError):
    """No journal has the typed name, but these have its words."""

    def __init__(self, typed: str, choices: Sequence[Journal]) -> None:
        super().__init__(f"No journal has just the name “{typed}”. Choose one, or type its ISSN.")
        self.choices = choices


def meant_by(app: Installation, session: Session, typed: str, *, by_name: bool) -> Journal | None:
    """Returns the journal with this ISSN or name. None leaves the text to be a venue's name."""
    if issn := identifiers.issn(typed):
        return journals.with_issns(session, [issn]).get(issn) or Journal(f"ISSN {issn}", (issn,))
    if _LIKE_AN_ISSN.fullmatch(typed):
        raise InputError(
            f"“{typed}” is not an ISSN. Check its digits, and write it like 0028-0836."
        )
    if _ADDRESS.search(typed):
        raise InputError(
            "Citewire does not open addresses. Type the journal’s name or ISSN, and its new papers "
            "come from Crossref. Only the person who runs this Citewire can add a feed."
        )
    # In a part of the list, the name might find a smaller journal than the one that is meant.
    if not by_name or is_stream(typed.lower()) or not journal_watches.is_list_read(session):
        return None
    found = journals.named(session, typed)
    if found and " " in typed:  # A single word, such as CHI, may rather mean a conference.
        return found
    in_catalog = venues.named(session, published_index(app, session), typed)
    exact = [venue for venue in in_catalog if names.fold(venue.name) == names.fold(typed)]
    if not found and not exact and (choices := journals.suggested(session, typed, _MOST_CHOICES)):
        raise UnclearJournalError(typed, choices)
    return None if any(venue.key.startswith("conf/") for venue in exact) else found


def notes(app: Installation, alerts: Sequence[Alert]) -> list[list[str]]:
    """Returns for each alert what is fetched for it from Crossref and Europe PMC, or why not."""
    with app.database.read() as session:
        return [list(dict.fromkeys(_notes(app, session, alert))) for alert in alerts]


def _notes(app: Installation, session: Session, alert: Alert) -> Iterator[str]:
    for term in journal_watches.journal_terms([alert]):
        if term.field is Field.ISSN:
            journal = meant_by(app, session, term.value, by_name=False)
        else:
            journal = journals.named(session, term.value)
        if journal:
            [watch] = journal_watches.journal_watches(app, session, journal.issns[:1])
            yield _state(app, session, watch, journal.name)
        elif journal_watches.is_list_read(session):
            yield f"Crossref has no journal named “{term.value}”, so only other sources can fit it."
        elif not app.settings.offline:
            yield _state(app, session, journal_watches.list_watch(app), "")
    for watch in journal_watches.searches_for(app, [alert]):
        yield _state(app, session, watch, "This search of PubMed")


def _state(app: Installation, session: Session, watch: Watch, name: str) -> str:
    """Without a `name`, the watch is that of the list of journals."""
    if app.settings.offline:
        return f"This installation works offline, so {watch.source} is not asked."
    row = watches.find(session, watch.kind, watch.target)
    state = state_of(row) if row else State.NEW
    if row and state is State.NOT_FOUND:
        return str(row.error)
    if state is State.FAILED:
        return f"{watch.source} could not be asked just now. Citewire keeps trying."
    if not name:
        return "Crossref’s list of journals is still being read. The name is looked up then."
    if state is State.WATCHED:
        return f"{name} is watched at {watch.source}."
    return f"{name} was not watched until now. The first papers come within the hour."
