"""The papers that members recommend for their group's next meeting."""

from collections import defaultdict
from dataclasses import dataclass

from sqlmodel import Session

from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.service.catalog import on_demand
from citewire.service.groups.membership import member_of, name_of
from citewire.service.installation import Installation
from citewire.service.privacy import visible_paper
from citewire.store import catalog, groups
from citewire.store.tables.groups import GroupRow, SuggestionRow
from citewire.store.tables.subscribers import SubscriberRow

LONGEST_NOTE = 500
_MOST = 200


@dataclass(frozen=True, slots=True)
class Recommended:
    paper: Paper
    notes: list[tuple[str, str]]
    """Each member who recommends it, and their note."""


@dataclass(frozen=True, slots=True)
class Overview:
    """A group, as one of its members sees it."""

    group: GroupRow
    members: list[str]
    shares_reasons: bool
    recommended: list[Recommended]
    """Those that the most members recommend come first, and then the oldest."""


def overviews(app: Installation, subscriber_id: int) -> list[Overview]:
    """Returns the subscriber's groups. While they are unsubscribed, each shows as empty."""
    with app.database.read() as session:
        away = session.get_one(SubscriberRow, subscriber_id).has_unsubscribed
        return [
            Overview(
                group,
                [] if away else [_listed_as(row) for row, _ in groups.members(session, group.id)],
                member.shares_reasons,
                [] if away else _recommended(session, group.id),
            )
            for group, member in groups.of(session, subscriber_id)
        ]


def recommend(
    app: Installation, group_id: int, subscriber_id: int, paper_id: str, note: str
) -> None:
    """Recommends a paper by its id or link. Recommending it again replaces the member's note.

    One that the catalog lacks is fetched and then recommended, which `PaperAwaitedError` says.
    """
    note = " ".join(note.split())
    if len(note) > LONGEST_NOTE:
        raise InputError(f"A note can have up to {LONGEST_NOTE} characters. Shorten it.")
    with app.database.read() as session:
        _check_access(session, group_id, subscriber_id)
    purpose = on_demand.Purpose(group_id=group_id, note=note)
    key = on_demand.require(app, subscriber_id, paper_id, purpose)
    with app.database.write() as session:
        _check_access(session, group_id, subscriber_id)
        for row in _rows_of(session, group_id, key):
            if row.subscriber_id == subscriber_id:
                row.note = note
                return
        if len(groups.suggestions(session, group_id)) >= _MOST:
            raise InputError(f"The list holds {_MOST} recommendations. Take some off it first.")
        session.add(
            SuggestionRow(
                group_id=group_id,
                subscriber_id=subscriber_id,
                identifier=key,
                note=note,
                suggested_at=app.clock.now(),
            )
        )


def take_off(app: Installation, group_id: int, subscriber_id: int, paper_id: str) -> None:
    """Takes a paper off the list. Any member may, as after the meeting that discussed it."""
    with app.database.write() as session:
        _check_access(session, group_id, subscriber_id)
        for row in _rows_of(session, group_id, visible_paper(session, paper_id).id):
            session.delete(row)


def _check_access(session: Session, group_id: int, subscriber_id: int) -> None:
    member_of(session, group_id, subscriber_id)
    if session.get_one(SubscriberRow, subscriber_id).has_unsubscribed:
        raise InputError("You have unsubscribed. Subscribe again to take part in your groups.")


def _listed_as(member: SubscriberRow) -> str:
    return name_of(member) + " (unsubscribed)" * member.has_unsubscribed


def _rows_of(session: Session, group_id: int, key: str) -> list[SuggestionRow]:
    rows = [row for row, _ in groups.suggestions(session, group_id)]
    keys = catalog.keys(session, [row.identifier for row in rows])
    return [row for row in rows if keys.get(row.identifier) == key]


def _recommended(session: Session, group_id: int) -> list[Recommended]:
    rows = groups.suggestions(session, group_id)
    papers = catalog.papers(session, [row.identifier for row, _ in rows])
    notes = defaultdict(list)
    for row, member in rows:
        if paper := papers.get(row.identifier):
            notes[paper.id].append((name_of(member), row.note))
    by_key = {paper.id: paper for paper in papers.values()}
    listed = (Recommended(by_key[key], given) for key, given in notes.items())
    return sorted(listed, key=lambda one: -len(one.notes))
