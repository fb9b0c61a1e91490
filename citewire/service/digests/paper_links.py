"""Saving or watching a paper by a link in mail. Each link does that one thing, or undoes it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from citewire.display.links import Purpose
from citewire.model.alerts import Kind
from citewire.model.paper import Paper
from citewire.service.alerts import following
from citewire.service.collections import saved
from citewire.service.collections.paper_states import paper_states
from citewire.service.installation import Installation
from citewire.service.subscribers.feedback import subject_of

_Step = Callable[[Installation, int, str], object]
"""It takes the ids of a subscriber and a paper."""


@dataclass(frozen=True, slots=True)
class PaperLink:
    subscriber_uid: str
    paper: Paper
    is_done: bool
    is_unsubscribed: bool


class _Action(NamedTuple):
    do: _Step
    undo: _Step
    is_done: _Step


def read(app: Installation, purpose: Purpose, token: str) -> PaperLink:
    with app.database.read() as session:
        subscriber, paper = subject_of(app, session, token, purpose)
    is_done = _ACTIONS[purpose].is_done(app, subscriber.id, paper.id)
    return PaperLink(subscriber.uid, paper, bool(is_done), bool(subscriber.unsubscribed_at))


def press(app: Installation, purpose: Purpose, token: str, *, undo: bool) -> str:
    """Do what the link is for, or undo it, and return the subscriber's uid."""
    with app.database.read() as session:
        subscriber, paper = subject_of(app, session, token, purpose)
    action = _ACTIONS[purpose]
    (action.undo if undo else action.do)(app, subscriber.id, paper.id)
    return subscriber.uid


def _in_read_later(app: Installation, subscriber_id: int, paper_id: str) -> list[int]:
    """Return the id of "Read later" if it holds the paper. A link reaches no other collection."""
    states = paper_states(app, subscriber_id, [paper_id])
    holding = states.saved_in.get(paper_id, ())
    name = saved.DEFAULT_NAME.casefold()
    return [
        n for n, label in states.collections.items() if n in holding and label.casefold() == name
    ]


def _unsave(app: Installation, subscriber_id: int, paper_id: str) -> None:
    for collection_id in _in_read_later(app, subscriber_id, paper_id):
        saved.unsave(app, subscriber_id, paper_id, collection_id)


_ACTIONS = {
    Purpose.SAVE: _Action(saved.save, _unsave, _in_read_later),
    Purpose.WATCH: _Action(
        lambda app, subscriber, paper: following.follow(app, subscriber, Kind.PAPER, paper),
        lambda app, subscriber, paper: following.unfollow(app, subscriber, Kind.PAPER, paper),
        lambda app, subscriber, paper: following.is_followed(app, subscriber, Kind.PAPER, paper),
    ),
}
