"""Stores digests, and reads past ones.

A digest is stored as it was sent, except for its abstracts. They would be most of its size, so they
are taken from the catalog when the digest is read. Of alerts' hits, only the ids are stored.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from pydantic import TypeAdapter
from sqlmodel import Session, col, select

from citewire.model.alerts import AlertHits
from citewire.model.digest import Digest, Item
from citewire.model.people import Author
from citewire.store import bulk, catalog, hits
from citewire.store.bulk import by_subscriber, one_of
from citewire.store.hits import HitIds
from citewire.store.owners import Owner, belongs_to, columns_for
from citewire.store.tables.catalog import IdentifierRow, PaperRow
from citewire.store.tables.subscribers import DigestPaperRow, DigestRow, SentPaperRow


@dataclass(frozen=True, slots=True)
class _Items:
    """The fields of a `Digest` that are stored in `DigestRow.items`."""

    items: tuple[Item, ...] = ()
    runners_up: tuple[Item, ...] = ()
    classic: Item | None = None
    much_read: Item | None = None
    alerts: tuple[HitIds, ...] = ()
    alerts_only: bool = False
    collection_items: tuple[Item, ...] = ()


_JSON = TypeAdapter(_Items)


def add(session: Session, owner: Owner, digest: Digest) -> None:
    person = digest.person
    row = DigestRow(
        **columns_for(owner),
        period=digest.period,
        created_at=digest.created_at,
        considered=digest.considered,
        unavailable=list(digest.unavailable),
        person=person
        and replace(person, paper=replace(person.paper, abstract="", references=None)),
        items=_packed(
            digest.with_each_item(lambda item: _with_abstract(item, "")),
            tuple(map(HitIds.of, digest.alerts)),
        ),
    )
    session.add(row)
    session.flush()
    sent = {item.paper.id for item in (*digest.chosen, digest.classic, digest.much_read) if item}
    keys = sorted({item.paper.id for item in digest.all_items})
    rows = ((row.id, key, key in sent) for key in keys)
    bulk.insert(session, DigestPaperRow, ["digest_id", "identifier", "sent"], rows)


def of(
    session: Session,
    owner: Owner,
    *,
    period: str | None = None,
    limit: int | None = None,
    offset: int = 0,
    abstracts: bool = True,
    all_hits: bool = False,
) -> list[Digest]:
    """Returns the owner's digests, newest first. It is quicker without their `abstracts`.

    Each alert has only its handful of hits, unless `all_hits` is set.
    """
    query = select(DigestRow).where(belongs_to(DigestRow, owner))
    if period:
        query = query.where(DigestRow.period == period)
    rows = session.exec(query.order_by(col(DigestRow.id).desc()).offset(offset).limit(limit))
    stored = list(map(_unpacked, rows))
    lists = [ids if all_hits else [one.handful() for one in ids] for _, ids in stored]
    each = zip(stored, hits.read(session, lists), strict=True)
    found = [replace(digest, alerts=alerts) for (digest, _), alerts in each]
    if not abstracts:
        return found
    lacking = {i.paper.id for digest in found for i in digest.all_items if not i.paper.abstract}
    papers = catalog.papers(session, lacking)

    def completed(item: Item) -> Item:
        paper = papers.get(item.paper.id)
        return _with_abstract(item, item.paper.abstract or paper.abstract) if paper else item

    return [digest.with_each_item(completed) for digest in found]


def page_of_hits(
    session: Session, owner: Owner, period: str, number: int, offset: int, limit: int
) -> AlertHits | None:
    """Returns some hits of one alert in a digest. The first alert has the `number` 1."""
    this = (belongs_to(DigestRow, owner), DigestRow.period == period)
    row = session.exec(select(DigestRow).where(*this)).first()
    if not (row and (found := hit_ids(row)[number - 1 : number])):
        return None
    return hits.read(session, [[found[0].page(offset, limit)]])[0][0]


def hit_ids(row: DigestRow) -> tuple[HitIds, ...]:
    return _JSON.validate_json(row.items).alerts


def rewrite(session: Session, owner: Owner, change: Callable[[Digest], Digest]) -> None:
    """Replaces the items and the person of each of the owner's digests by those of `change`."""
    for row in session.exec(select(DigestRow).where(belongs_to(DigestRow, owner))):
        stored, alerts = _unpacked(row)
        if (changed := change(stored)) != stored:
            row.items, row.person = _packed(changed, alerts), changed.person


def creation_times(session: Session, subscriber_id: int, limit: int) -> Sequence[datetime]:
    """Returns when a subscriber's latest digests were built, newest first."""
    query = select(DigestRow.created_at).where(DigestRow.subscriber_id == subscriber_id)
    return session.exec(query.order_by(col(DigestRow.id).desc()).limit(limit)).all()


def item(session: Session, subscriber_id: int, identifier: str) -> Item | None:
    """Returns a paper as it was last recommended, by the identifier that it had then."""
    if not (period := period_with(session, subscriber_id, identifier)):
        return None
    [digest] = of(session, subscriber_id, period=period)
    return next(item for item in digest.all_items if item.paper.id == identifier)


def period_with(session: Session, subscriber_id: int, identifier: str) -> str | None:
    """Returns the period of the latest digest that has a paper under this identifier."""
    query = select(DigestRow.period).join(DigestPaperRow)
    query = query.where(
        DigestRow.subscriber_id == subscriber_id, DigestPaperRow.identifier == identifier
    )
    return session.exec(query.order_by(col(DigestRow.id).desc()).limit(1)).first()


def introduced(session: Session, subscriber_id: int) -> list[Author]:
    """Returns the people whom a subscriber's digests have suggested."""
    query = select(col(DigestRow.person)).where(DigestRow.subscriber_id == subscriber_id)
    return [person.author for person in session.exec(query) if person]


def sent_to_each(session: Session, subscriber_ids: Collection[int]) -> dict[int, set[str]]:
    """Returns, by subscriber id, the current keys of all the papers that were sent to them."""
    query = (
        select(DigestRow.subscriber_id, PaperRow.key)
        .join_from(PaperRow, IdentifierRow)
        .join(DigestPaperRow, col(DigestPaperRow.identifier) == IdentifierRow.value)
        .join(DigestRow)
        .where(one_of(session, DigestRow.subscriber_id, subscriber_ids), DigestPaperRow.sent)
    )
    earlier = (
        select(SentPaperRow.subscriber_id, PaperRow.key)
        .join_from(PaperRow, IdentifierRow)
        .join(SentPaperRow, col(SentPaperRow.identifier) == IdentifierRow.value)
        .where(one_of(session, SentPaperRow.subscriber_id, subscriber_ids))
    )
    found: dict[int, list[str]] = by_subscriber(session.execute(query.union_all(earlier)))
    return {number: set(found[number]) for number in subscriber_ids}


def papers_of_deleted(session: Session, subscriber_id: int) -> list[str]:
    """Returns the ids of the papers in the digests that the age limit has deleted."""
    query = select(SentPaperRow.identifier).where(SentPaperRow.subscriber_id == subscriber_id)
    return sorted(session.exec(query))


def _packed(digest: Digest, alerts: tuple[HitIds, ...]) -> bytes:
    papers = (digest.items, digest.runners_up, digest.classic, digest.much_read)
    stored = _Items(*papers, alerts, digest.alerts_only, digest.collection_items)
    return _JSON.dump_json(stored, exclude_defaults=True)


def _unpacked(row: DigestRow) -> tuple[Digest, tuple[HitIds, ...]]:
    """Returns the digest without its alerts, and those apart."""
    stored = _JSON.validate_json(row.items)
    digest = Digest(
        period=row.period,
        created_at=row.created_at,
        items=stored.items,
        considered=row.considered,
        unavailable=tuple(row.unavailable),
        runners_up=stored.runners_up,
        classic=stored.classic,
        person=row.person,
        much_read=stored.much_read,
        alerts_only=stored.alerts_only,
        collection_items=stored.collection_items,
    )
    return digest, stored.alerts


def _with_abstract(item: Item, abstract: str) -> Item:
    return replace(item, paper=replace(item.paper, abstract=abstract))
