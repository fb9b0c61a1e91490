"""A subscriber's library: the papers that their recommendations are based on."""

from collections.abc import Collection
from dataclasses import dataclass

from sqlmodel import Session

from citewire.model.people import Person
from citewire.model.subscription import Role
from citewire.model.text import prefix_search
from citewire.service.installation import Installation
from citewire.store import catalog, libraries, people
from citewire.store.libraries import Entry

_PAPERS_ASKED = 50


@dataclass(frozen=True, slots=True)
class Library:
    lists: list[tuple[Person, Role]]
    entries: list[Entry]

    @property
    def ticked(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.ticked]

    @property
    def unmatched(self) -> list[Entry]:
        return [entry for entry in self.entries if not entry.matched]

    def matching(self, query: str) -> list[Entry]:
        """Return the entries in whose title, year or id every word of the query starts a word."""
        fits = prefix_search(query)
        return [e for e in self.entries if fits(f"{e.title} {e.date[:4]} {e.key}")]


def read(session: Session, subscriber_id: int) -> Library:
    return Library(_lists(session, subscriber_id), libraries.entries(session, subscriber_id))


def _lists(session: Session, subscriber_id: int) -> list[tuple[Person, Role]]:
    return [
        (people.get(session, key) or _named_on_papers(session, key, subscriber_id), role)
        for key, role in libraries.lists(session, subscriber_id).items()
    ]


def get(app: Installation, subscriber_id: int) -> Library:
    with app.database.read() as session:
        return read(session, subscriber_id)


def page(app: Installation, subscriber_id: int, offset: int, limit: int) -> tuple[Library, int]:
    """Return the library with only one page of its entries, and the number of all."""
    with app.database.read() as session:
        entries, total = libraries.page(session, subscriber_id, offset, limit)
        return Library(_lists(session, subscriber_id), entries), total


def own_papers_added(app: Installation, subscriber_id: int) -> list[str]:
    """Return the keys of the papers that count as their own, apart from publication lists."""
    with app.database.read() as session:
        added = libraries.added_singly(session, subscriber_id)
    return [entry.key for entry in added if entry.ticked and entry.role is Role.OWN]


def correct(
    app: Installation, subscriber_id: int, shown: Collection[str], ticked: Collection[str]
) -> None:
    with app.database.write() as session:
        tick(session, subscriber_id, shown, ticked)


def mark_as_liked(app: Installation, subscriber_id: int, keys: Collection[str]) -> None:
    """Count these papers as ones that the subscriber likes, and not as their own."""
    with app.database.write() as session:
        set_role(session, subscriber_id, keys, Role.LIKED)


def set_role(session: Session, subscriber_id: int, keys: Collection[str], role: Role) -> None:
    """Change the role of those of the papers that are in the library, and ticked."""
    held = [
        e.key for e in libraries.added_singly(session, subscriber_id) if e.ticked and e.key in keys
    ]
    libraries.add_papers(session, subscriber_id, held, role, ticked=True)


def remove_list(app: Installation, subscriber_id: int, person_key: str) -> bool:
    """Remove a publication list, and return whether the subscriber had it."""
    with app.database.write() as session:
        had_it = person_key in libraries.lists(session, subscriber_id)
        libraries.remove_list(session, subscriber_id, person_key)
        return had_it


def tick(
    session: Session, subscriber_id: int, shown: Collection[str], ticked: Collection[str]
) -> bool:
    """Apply a form's checkboxes to the papers that it showed. Return whether any changed."""
    changed = [
        entry
        for entry in libraries.entries(session, subscriber_id)
        if entry.key in shown and entry.ticked != (entry.key in ticked)
    ]
    for entry in changed:
        libraries.add_papers(
            session, subscriber_id, [entry.key], entry.role, ticked=not entry.ticked
        )
    return bool(changed)


def _named_on_papers(session: Session, pid: str, subscriber_id: int) -> Person:
    """Return a person whom the catalog lacks, named as the subscriber's uploads name them."""
    entries = libraries.entries(session, subscriber_id)
    uploads = [entry.key for entry in entries if not entry.matched][:_PAPERS_ASKED]
    papers = catalog.papers(session, uploads).values()
    found = (author.name for paper in papers for author in paper.authors if author.pid == pid)
    return Person(next(found, f"DBLP {pid}"), pid)
