"""Subscribers' ratings of papers: relevant or irrelevant, and perhaps why."""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from functools import cache
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Select, and_
from sqlalchemy.orm import aliased
from sqlmodel import Session, col, delete, select, update

from citewire.model.corrections import Correction, Reason
from citewire.store import bulk, catalog
from citewire.store.bulk import one_of
from citewire.store.tables.alerts import AlertRow
from citewire.store.tables.catalog import IdentifierRow, PaperRow
from citewire.store.tables.subscribers import FeedbackRow

_ASKED = aliased(IdentifierRow)


class Verdict(NamedTuple):
    title: str
    relevant: bool
    given_at: datetime
    correction: Correction | None
    mute: str | None
    """The query of the mute that the correction made."""

    @property
    def is_against_subject(self) -> bool:
        """Whether the ranking should learn from it what the subscriber does not want."""
        return not self.relevant and not (self.correction and self.correction.spares_subject)


def of(session: Session, subscriber_id: int) -> dict[str, Verdict]:
    """Returns ratings by paper key, oldest first. Of two merged papers, the later rating counts."""
    return of_each(session, [subscriber_id])[subscriber_id]


def of_each(session: Session, subscriber_ids: Collection[int]) -> dict[int, dict[str, Verdict]]:
    query = _verdicts(FeedbackRow.subscriber_id, PaperRow.key)
    query = query.where(one_of(session, FeedbackRow.subscriber_id, subscriber_ids))
    found: dict[int, dict[str, Verdict]] = {number: {} for number in subscriber_ids}
    for number, key, *said in session.execute(query):
        found[number][key] = _verdict(*said)
    return found


def on_papers(
    session: Session, subscriber_id: int, identifiers: Collection[str]
) -> dict[str, Verdict]:
    """Returns the subscriber's ratings of these papers, by the identifiers that were given."""
    query = _on_papers().where(col(FeedbackRow.subscriber_id) == subscriber_id)
    query = query.where(one_of(session, _ASKED.value, identifiers))
    return {identifier: _verdict(*said) for identifier, *said in session.execute(query)}


@cache  # Every page with cards asks, and building the query takes longer than running it.
def _on_papers() -> Select[*tuple[Any, ...]]:
    return _verdicts(_ASKED.value).join(_ASKED, col(_ASKED.paper_id) == IdentifierRow.paper_id)


def latest(session: Session, subscriber_id: int, offset: int, limit: int | None) -> dict[str, bool]:
    """Returns some of the ratings by paper key, the latest first: whether each says relevant."""
    page = select(FeedbackRow).where(FeedbackRow.subscriber_id == subscriber_id)
    order = col(FeedbackRow.given_at).desc(), col(FeedbackRow.identifier).desc()
    rows = session.exec(page.order_by(*order).offset(offset).limit(limit)).all()
    key_of, found = catalog.keys(session, [row.identifier for row in rows]), dict[str, bool]()
    for row in (row for row in rows if row.identifier in key_of):
        found.setdefault(key_of[row.identifier], row.relevant)
    return found


def record(
    session: Session, subscriber_id: int, identifier: str, relevant: bool | None, now: datetime
) -> None:
    """Replaces the rating of a paper, under any of its identifiers. None removes the rating.

    The same rating again changes nothing. Any other also takes back the reason and its mute.
    """
    record_all(session, subscriber_id, {identifier: relevant}, now)


def record_all(
    session: Session, subscriber_id: int, ratings: Mapping[str, bool | None], now: datetime
) -> None:
    """Does what `record` does for many identifiers at once."""
    held = {
        i: verdict.relevant for i, verdict in on_papers(session, subscriber_id, ratings).items()
    }
    changed = {i: said for i, said in ratings.items() if said is not held.get(i)}
    former = _of_papers(session, subscriber_id, changed)
    _delete_mutes(session, former)
    session.exec(delete(FeedbackRow).where(former))
    columns = ["subscriber_id", "identifier", "relevant", "given_at"]
    rows = ((subscriber_id, i, said, now) for i, said in changed.items() if said is not None)
    bulk.insert(session, FeedbackRow, columns, rows, overwrite=columns[2:])


def correct(
    session: Session,
    subscriber_id: int,
    identifier: str,
    correction: Correction | None,
    mute_id: int | None = None,
) -> None:
    """Replaces the reason of a rating, and deletes the mute that the former reason made."""
    rated = _of_papers(session, subscriber_id, [identifier])
    _delete_mutes(session, rated)
    reason, about = (correction.reason.value, correction.about) if correction else (None, None)
    session.exec(
        update(FeedbackRow).where(rated).values(reason=reason, about=about, mute_id=mute_id)
    )


def release_mute(session: Session, alert_id: int) -> None:
    """Ends the reason that made this mute, if one did. The mute then outlasts the rating."""
    session.exec(
        update(FeedbackRow).where(col(FeedbackRow.mute_id) == alert_id).values(mute_id=None)
    )


def mutes_since(session: Session, subscriber_id: int, start: datetime) -> Sequence[str]:
    """Returns the queries of the mutes that the subscriber's ratings since `start` have made."""
    query = select(AlertRow.query).join(FeedbackRow, col(FeedbackRow.mute_id) == AlertRow.id)
    mine = FeedbackRow.subscriber_id == subscriber_id
    return session.exec(query.where(mine, FeedbackRow.given_at >= start)).all()


def _verdicts(*first: Any) -> Select[*tuple[Any, ...]]:
    """Selects these columns and then the arguments of `_verdict`, the oldest rating first."""
    rating = (FeedbackRow.relevant, FeedbackRow.given_at, FeedbackRow.reason, FeedbackRow.about)
    return (
        Select[*tuple[Any, ...]](*map(col, (*first, PaperRow.title, *rating, AlertRow.query)))
        .join_from(PaperRow, IdentifierRow)
        .join(FeedbackRow, col(FeedbackRow.identifier) == IdentifierRow.value)
        .outerjoin(AlertRow, col(AlertRow.id) == FeedbackRow.mute_id)
        .order_by(col(FeedbackRow.given_at), PaperRow.key)
    )


def _verdict(
    title: str, relevant: bool, given_at: datetime, reason: str, about: str, mute: str | None
) -> Verdict:
    holds = bool(mute) or reason == Reason.KNOWN
    correction = Correction(Reason(reason), about) if holds else None
    return Verdict(title, relevant, given_at, correction, mute)


def _of_papers(
    session: Session, subscriber_id: int, identifiers: Collection[str]
) -> ColumnElement[bool]:
    """Returns the condition that a rating is the subscriber's, and of one of these papers."""
    papers = select(IdentifierRow.paper_id).where(one_of(session, IdentifierRow.value, identifiers))
    aliases = select(IdentifierRow.value).where(col(IdentifierRow.paper_id).in_(papers))
    mine = col(FeedbackRow.subscriber_id) == subscriber_id
    return and_(mine, col(FeedbackRow.identifier).in_(aliases))


def _delete_mutes(session: Session, ratings: ColumnElement[bool]) -> None:
    made = select(FeedbackRow.mute_id).where(ratings)
    session.exec(delete(AlertRow).where(col(AlertRow.id).in_(made)))
