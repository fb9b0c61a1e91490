"""Makes an alert for one author, venue, category, keyword or paper, without a typed query."""

from collections.abc import Mapping
from dataclasses import dataclass

from citewire.discovery.matching import Matcher
from citewire.model import arxiv_categories, names
from citewire.model.alerts import Alert, Kind, Mode
from citewire.model.errors import InputError
from citewire.model.person_ids import author_id
from citewire.model.query import parse
from citewire.model.text import one_line, prefix_search
from citewire.service.alerts import manage
from citewire.service.alerts.journals import meant_by
from citewire.service.discovery import venues
from citewire.service.indexing.live_index import published_index
from citewire.service.installation import Installation
from citewire.service.polling import lookup
from citewire.service.privacy import visible_paper
from citewire.store import catalog, journals, people
from citewire.store.tables.alerts import AlertRow

LONGEST = 200
_SUGGESTED = 8
_TITLE_IN_NAME = 80


@dataclass(frozen=True, slots=True)
class Suggestion:
    value: str
    label: str = ""


def suggestions(app: Installation, kind: Kind, typed: str) -> list[Suggestion]:
    """Returns a few authors, venues or categories that have the beginnings of the typed words."""
    if kind is Kind.AUTHOR:
        return list(map(Suggestion, lookup.suggest(app, typed)))
    if kind is Kind.CATEGORY:
        return _fitting(arxiv_categories.names(), typed)
    if kind is not Kind.VENUE:
        return []
    with app.database.read() as session:
        listed = venues.venues(session, published_index(app, session))
        at_crossref = journals.suggested(session, typed[:LONGEST], _SUGGESTED)
    offered = {journal.name for journal in at_crossref}
    known = {v.key: v.name for v in listed if not v.is_category and v.key not in offered}
    return [
        *_fitting(known, typed),
        *(Suggestion(journal.issns[0], journal.label) for journal in at_crossref),
    ]


def _fitting(known: Mapping[str, str], typed: str) -> list[Suggestion]:
    if not (query := names.fold(typed[: names.LONGEST])):
        return []
    fits = prefix_search(query)
    found = [
        Suggestion(key, name if name != key else "")
        for key, name in known.items()
        if fits(f"{key} {name}")
    ]
    return found[:_SUGGESTED]


def follow(
    app: Installation, subscriber_id: int, kind: Kind, typed: str, mode: Mode = Mode.DIGEST
) -> Alert:
    """Saves an alert or a mute for one thing, in place of any earlier one for the same."""
    value = one_line(typed[: LONGEST + 1])
    if not names.fold(value) or len(typed) > LONGEST:
        raise InputError(f"Type the {kind}, in at most {LONGEST} characters.")
    name = value
    with app.database.read() as session:
        if kind is Kind.PAPER:
            paper = visible_paper(session, value)
            value, title = paper.id, one_line(paper.title) or paper.id
            name = f"Cites “{title[:_TITLE_IN_NAME]}{'…' * (len(title) > _TITLE_IN_NAME)}”"
        elif kind is Kind.AUTHOR:
            person = people.get(session, author_id(value) or "")
            name = names.without_number(person.name if person else names.tidy(value))
        elif kind in (Kind.VENUE, Kind.ISSN) and (
            journal := meant_by(app, session, value, by_name=mode is not Mode.MUTE)
        ):
            kind, value, name = Kind.ISSN, journal.issns[0], journal.name
    if earlier := _rows_for(app, subscriber_id, kind, value):
        saved = earlier[0].alert
        if saved.is_mute == (mode is Mode.MUTE):  # Following again must not undo "daily".
            return saved
        return manage.add(app, subscriber_id, Alert(saved.query, saved.name, mode)).alert
    alert = Alert(kind.query_for(value), name[: manage.LONGEST_NAME], mode)
    return manage.add(app, subscriber_id, alert).alert


def unfollow(app: Installation, subscriber_id: int, kind: Kind, value: str) -> None:
    """Removes the alert or mute that `follow` has saved."""
    rows = _rows_for(app, subscriber_id, kind, value)
    manage.remove(app, subscriber_id, [row.id for row in rows])


def is_followed(app: Installation, subscriber_id: int, kind: Kind, value: str) -> bool:
    return any(not row.alert.is_mute for row in _rows_for(app, subscriber_id, kind, value))


def fits_any_paper(app: Installation, alert: Alert) -> bool:
    """Returns whether a paper of the catalog fits. If none does, a name may be mistyped."""
    with app.database.read() as session:
        index = published_index(app, session)
    return Matcher(index).fits_any(parse(alert.query), own=())


def _rows_for(app: Installation, subscriber_id: int, kind: Kind, value: str) -> list[AlertRow]:
    spellings = [value]
    if kind is Kind.PAPER:  # Its preferred id may have changed since it was watched.
        with app.database.read() as session:
            spellings += (same for _, same in catalog.identifiers_of(session, [value]))
    elif kind is Kind.ISSN:
        with app.database.read() as session:
            spellings += (
                i for j in journals.with_issns(session, [value]).values() for i in j.issns
            )
    wanted = {kind.query_for(one).casefold() for one in spellings}
    return [row for row in manage.listed(app, subscriber_id) if row.alert.identity in wanted]
