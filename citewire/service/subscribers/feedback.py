"""Rating a paper as relevant or irrelevant."""

from dataclasses import dataclass

from sqlmodel import Session

from citewire.display.links import BadLinkError, Purpose
from citewire.model.paper import Paper
from citewire.service.installation import Installation
from citewire.service.privacy import visible_paper
from citewire.store import catalog, digests, feedback, subscribers
from citewire.store.tables.saved import CollectionRow
from citewire.store.tables.subscribers import SubscriberRow


@dataclass(frozen=True, slots=True)
class Rating:
    subscriber: SubscriberRow
    paper: Paper
    relevant: bool | None
    """None if the paper is not rated."""
    collection: CollectionRow | None = None
    """The collection that the rating is for. Without one, it is a general rating."""


def read(app: Installation, subscriber: SubscriberRow, paper_id: str) -> Rating:
    with app.database.read() as session:
        return stored(session, subscriber, visible_paper(session, paper_id))


def digest_token(app: Installation, purpose: Purpose, token: str) -> str | None:
    """Return the token of the digest that a link about one paper came from, if it is still kept."""
    uid, identifier, *_ = app.links.read(purpose, token)
    with app.database.read() as session:
        subscriber = subscribers.by_uid(session, uid)
        period = digests.period_with(session, subscriber.id, identifier) if subscriber else None
    return app.links.sign(Purpose.DIGEST, uid, period) if period else None


def rate(
    app: Installation, subscriber: SubscriberRow, paper_id: str, relevant: bool | None
) -> Rating:
    """Store a subscriber's rating of any paper in the catalog. None removes the rating."""
    with app.database.write() as session:
        if feedback.on_papers(session, subscriber.id, [paper_id]):  # It may be their own upload.
            paper = catalog.papers(session, [paper_id])[paper_id]
        else:
            paper = visible_paper(session, paper_id)
        feedback.record(session, subscriber.id, paper.id, relevant, app.clock.now())
        return Rating(subscriber, paper, relevant)


def subject_of(
    app: Installation, session: Session, token: str, purpose: Purpose = Purpose.FEEDBACK
) -> tuple[SubscriberRow, Paper]:
    """Return the subscriber and the paper that a link in a digest names."""
    uid, identifier, *_ = app.links.read(purpose, token)
    subscriber = subscribers.by_uid(session, uid)
    paper = catalog.papers(session, [identifier]).get(identifier)
    if not subscriber or not paper:
        raise BadLinkError("The account of this link was deleted, or has moved to another address.")
    return subscriber, paper


def stored(session: Session, subscriber: SubscriberRow, paper: Paper) -> Rating:
    verdict = feedback.on_papers(session, subscriber.id, [paper.id]).get(paper.id)
    return Rating(subscriber, paper, verdict.relevant if verdict else None)
