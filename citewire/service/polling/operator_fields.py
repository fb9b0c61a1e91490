"""The fields that the operator picks, and the settings' categories. Both become pinned watches."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from sqlmodel import Session

from citewire.model import fields
from citewire.model.fields import ResearchField
from citewire.service.installation import Installation
from citewire.service.polling import watched
from citewire.service.polling.journal_watches import journal_watches
from citewire.service.polling.watched import State, Watched
from citewire.service.polling.watching import background_watches, category_watches
from citewire.store import catalog, picked_fields, subscribers, watches
from citewire.store.tables.polling import WatchKind, WatchRow
from citewire.store.watches import Watch

_PINNED_HERE = {*watches.FOR_EVERYONE, WatchKind.HISTORY, WatchKind.VOTES} - {WatchKind.FEED}


@dataclass(frozen=True, slots=True)
class Filling:
    """How far the first polls of one picked field have come."""

    field: ResearchField
    parts: Sequence[Watched]
    """Its categories and journals."""

    @property
    def done(self) -> int:
        return sum(one.state in (State.WATCHED, State.NOT_FOUND) for one in self.parts)

    @property
    def papers(self) -> int:
        return watched.count_papers(self.parts)

    @property
    def problems(self) -> list[str]:
        failed = sorted({one.source for one in self.parts if one.state is State.FAILED})
        lacking = (one for one in self.parts if one.state is State.NOT_FOUND)
        return [
            *(f"{source} could not be asked. Citewire keeps trying." for source in failed),
            *(f"{one.name} was not found at {one.source}." for one in lacking),
        ]


def pick(app: Installation, keys: Collection[str]) -> None:
    """Watch these fields for everyone, in place of those picked before. Papers stay."""
    chosen = {fields.named(key).key for key in keys}
    with app.database.write() as session:
        picked_fields.replace(session, chosen)
    pin(app)


def picked(app: Installation) -> list[str]:
    with app.database.read() as session:
        return [field.key for field in _picked(session)]


def pin(app: Installation) -> None:
    """Watch what the operator asks for, with or without subscribers, and no longer the rest."""
    settings = [*app.settings.arxiv_categories, *app.settings.biorxiv_categories]
    with app.database.write() as session:
        chosen = _picked(session)
        categories = [*settings, *(code for field in chosen for code in field.categories)]
        wanted = [*category_watches(app, settings), *background_watches(app, categories)]
        wanted += (watch for field in chosen for watch in _watches(app, session, field))
        watches.unpin(session, _PINNED_HERE)
        for watch in wanted:
            watches.ensure(session, watch, app.clock.now(), pinned=True)


def progress(app: Installation) -> list[Filling]:
    with app.database.read() as session:
        return [
            Filling(field, watched.describe(session, _rows(app, session, field), app.clock.now()))
            for field in _picked(session)
        ]


def first_polls(app: Installation) -> list[int]:
    """Return the watches of the picked fields that have not brought all their first papers."""
    with app.database.read() as session:
        rows = (row for field in _picked(session) for row in _rows(app, session, field))
        return list(dict.fromkeys(row.id for row in rows if watched.state_of(row) is State.NEW))


def catalog_size(app: Installation) -> int:
    with app.database.read() as session:
        return catalog.size(session)


def is_unused(app: Installation) -> bool:
    """Whether nothing fills the catalog yet: it has no paper, no subscriber and no pinned watch."""
    with app.database.read() as session:
        pinned = watches.for_everyone(session)
        return not (pinned or catalog.size(session) or subscribers.active(session))


def _picked(session: Session) -> list[ResearchField]:
    keys = picked_fields.keys(session)
    return [field for key, field in fields.every().items() if key in keys]


def _watches(app: Installation, session: Session, field: ResearchField) -> list[Watch]:
    return category_watches(app, field.categories) + journal_watches(app, session, field.journals)


def _rows(app: Installation, session: Session, field: ResearchField) -> Iterator[WatchRow]:
    return filter(None, (watches.find(session, *w[:2]) for w in _watches(app, session, field)))
