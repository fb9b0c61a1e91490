"""Reads everyone's ratings and saves of a period, and keeps the figures that are made of them."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from itertools import groupby
from typing import Any, NamedTuple

from sqlalchemy import Select, false, true
from sqlalchemy.orm import aliased
from sqlmodel import Session, col, delete, select

from citewire.model.usage import DigestRating, Usage
from citewire.store import digests
from citewire.store.tables.catalog import IdentifierRow, PaperRow
from citewire.store.tables.decisions import RejectedRow
from citewire.store.tables.saved import CollectionRow, SavedRow
from citewire.store.tables.subscribers import DigestPaperRow, DigestRow, FeedbackRow
from citewire.store.tables.usage import UsageRow


class Action(NamedTuple):
    """A rating or a save."""

    person: int
    paper_id: int
    is_like: bool


def actions(session: Session, start: datetime, end: datetime) -> set[Action]:
    """Returns those of the period, apart from any on papers that only uploads describe."""

    def of(table: Any, person: Any, moment: Any, is_like: Any) -> Select[*tuple[Any, ...]]:
        return (
            Select[*tuple[Any, ...]](person, col(PaperRow.id), is_like)
            .join_from(table, IdentifierRow, col(IdentifierRow.value) == table.identifier)
            .join(PaperRow)
            .where(moment >= start, moment < end, col(PaperRow.vouched), person.is_not(None))
        )

    owner, rejected_at = CollectionRow.subscriber_id, RejectedRow.rejected_at
    queries = (
        of(FeedbackRow, FeedbackRow.subscriber_id, FeedbackRow.given_at, FeedbackRow.relevant),
        of(SavedRow, SavedRow.added_by, SavedRow.saved_at, true()),
        of(RejectedRow, owner, rejected_at, false()).join_from(RejectedRow, CollectionRow),
    )
    return {Action(*row) for query in queries for row in session.execute(query)}


def digest_ratings(session: Session, start: datetime, end: datetime) -> Iterator[DigestRating]:
    """Yields the period's ratings of papers that an earlier digest had ranked for that person."""
    sent_as = aliased(IdentifierRow)
    query = (
        select(
            FeedbackRow.subscriber_id,
            DigestRow.period,
            DigestPaperRow.identifier,
            FeedbackRow.relevant,
        )
        .join_from(FeedbackRow, IdentifierRow, col(IdentifierRow.value) == FeedbackRow.identifier)
        .join(sent_as, col(sent_as.paper_id) == IdentifierRow.paper_id)
        .join(DigestRow, col(DigestRow.subscriber_id) == FeedbackRow.subscriber_id)
        .join(DigestPaperRow, col(DigestPaperRow.digest_id) == DigestRow.id)
        .where(DigestPaperRow.identifier == sent_as.value, DigestPaperRow.sent)
        .where(FeedbackRow.given_at >= start, FeedbackRow.given_at < end)
        .where(DigestRow.created_at <= FeedbackRow.given_at)
        .order_by(col(DigestRow.id))
    )
    for (person, period), rows in groupby(session.exec(query).all(), lambda row: row[:2]):
        said = {identifier: relevant for *_, identifier, relevant in rows}
        [digest] = digests.of(session, person, period=period, abstracts=False)
        for place, item in enumerate(digest.items, 1):
            if item.paper.id in said:
                yield DigestRating(person, said[item.paper.id], place, item.match)


def kept(session: Session) -> dict[date, Usage]:
    return {row.monday: row.figures for row in session.exec(select(UsageRow))}


def keep(session: Session, weeks: Mapping[date, Usage], shown: Sequence[date]) -> None:
    """Adds these weeks, by their Mondays, and deletes those that are no longer `shown`."""
    session.exec(delete(UsageRow).where(col(UsageRow.monday).not_in(shown)))
    for monday, figures in weeks.items():
        session.merge(UsageRow(monday=monday, figures=figures))
