"""The Relevant and Irrelevant links in mail. One in a collection's section rates for that alone."""

from dataclasses import replace

from citewire.display.links import Purpose
from citewire.service.collections import access
from citewire.service.collections.access import Right
from citewire.service.collections.decisions import decide
from citewire.service.installation import Installation
from citewire.service.subscribers import feedback
from citewire.service.subscribers.feedback import Rating
from citewire.store import decisions


def read(app: Installation, token: str) -> Rating:
    _, _, *within = app.links.read(Purpose.FEEDBACK, token)
    with app.database.read() as session:
        subscriber, paper = feedback.subject_of(app, session, token)
        if not within:
            return feedback.stored(session, subscriber, paper)
        row = access.require(session, subscriber.id, int(within[0]), Right.MANAGE)
        relevant = decisions.on_papers(session, row.id, [paper.id]).get(paper.id)
    return Rating(subscriber, paper, relevant, row)


def give(app: Installation, token: str, relevant: bool | None) -> Rating:
    """Stores the rating of the paper that a link names. None removes the rating."""
    rating = read(app, token)
    if not rating.collection:
        return feedback.rate(app, rating.subscriber, rating.paper.id, relevant)
    decide(app, rating.subscriber.id, rating.collection.id, rating.paper.id, relevant)
    return replace(rating, relevant=relevant)
