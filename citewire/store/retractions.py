"""Retracted papers, and the record of who has been told of them."""

from collections.abc import Collection, Iterable

from sqlmodel import Session, col, select

from citewire.store import bulk
from citewire.store.bulk import by_subscriber, one_of
from citewire.store.tables.catalog import IdentifierRow, PaperRow
from citewire.store.tables.journals import ReportedRetractionRow, RetractionRow


def add(session: Session, identifiers: Iterable[str]) -> None:
    bulk.insert(session, RetractionRow, ["identifier"], zip(sorted(identifiers)))


def every(session: Session) -> list[str]:
    return list(session.exec(select(RetractionRow.identifier)))


def among(session: Session, identifiers: Collection[str]) -> set[str]:
    listed = one_of(session, RetractionRow.identifier, identifiers)
    return set(session.exec(select(RetractionRow.identifier).where(listed)))


def still_recommended(session: Session) -> list[str]:
    """Returns the identifiers of the retracted papers that the catalog does not know to be so."""
    query = select(IdentifierRow.value).join(PaperRow).where(PaperRow.recommendable)
    retracted = select(RetractionRow.identifier)
    return list(session.exec(query.where(col(IdentifierRow.value).in_(retracted))))


def reported(session: Session, subscriber_ids: Collection[int]) -> dict[int, list[str]]:
    """Returns by subscriber id the retracted papers of which they have been told."""
    query = select(ReportedRetractionRow.subscriber_id, ReportedRetractionRow.identifier)
    query = query.where(one_of(session, ReportedRetractionRow.subscriber_id, subscriber_ids))
    return by_subscriber(session.exec(query.order_by(ReportedRetractionRow.identifier)))


def record_reported(session: Session, subscriber_id: int, identifiers: Iterable[str]) -> None:
    rows = ((subscriber_id, identifier) for identifier in identifiers)
    bulk.insert(session, ReportedRetractionRow, ["subscriber_id", "identifier"], rows)
