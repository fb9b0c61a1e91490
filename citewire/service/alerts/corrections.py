"""Saying why a paper is irrelevant: not this subject, not this author, or known already.

The first two make an ordinary mute. Only the paper's own subjects and authors can be named, so a
link in a mail can mute nothing else, and what it offers says nothing about its reader.
"""

from collections.abc import Iterable

from sqlmodel import Session

from citewire.index.subjects.main_subjects import main_subjects
from citewire.model import names
from citewire.model.alerts import Alert, Kind, Mode
from citewire.model.corrections import Correction, Reason
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.model.query import Field, quote
from citewire.model.text import one_line
from citewire.service.alerts import manage
from citewire.service.indexing.live_index import as_indexed, published_if_ready
from citewire.service.installation import Installation
from citewire.store import alerts, feedback, subscribers

_MOST_SUBJECTS = 3
_MOST_AUTHORS = 30
"""Of a longer byline, the first ones and the last one are offered."""


def choices(
    app: Installation, subscriber_id: int, papers: Iterable[Paper]
) -> dict[str, list[Correction]]:
    """Returns by paper id the reasons to offer, "known" first.

    Those that would replace an alert or mute of the subscriber's are left out.
    """
    with app.database.read() as session:
        taken = {alert.identity for alert in alerts.of(session, subscriber_id)}
        return {
            paper.id: [
                correction
                for correction, mute in _possible(app, session, paper).items()
                if not (mute and mute.identity in taken)
            ]
            for paper in papers
        }


def correct(
    app: Installation, subscriber_id: int, paper: Paper, correction: Correction | None
) -> None:
    """Stores why the subscriber marked the paper irrelevant. None takes the reason back."""
    mute = mute_for(app, paper, correction) if correction else None
    with app.database.write() as session:
        subscriber = subscribers.lock(session, subscriber_id)
        verdict = feedback.on_papers(session, subscriber_id, [paper.id]).get(paper.id)
        if correction == (verdict and verdict.correction):
            return
        if not verdict or verdict.relevant:
            raise InputError(
                "This paper is not marked irrelevant. Mark it first, and then say why."
            )
        feedback.correct(session, subscriber_id, paper.id, None)
        made = mute and manage.add_new_mute(session, subscriber, mute, app.clock.now())
        feedback.correct(session, subscriber_id, paper.id, correction, made.id if made else None)


def mute_for(app: Installation, paper: Paper, correction: Correction) -> Alert | None:
    """Returns the mute that a reason makes, if any. Raises `InputError` if it does not fit."""
    with app.database.read() as session:
        possible = _possible(app, session, paper)
        if correction in possible:
            return possible[correction]
        if correction.reason is Reason.SUBJECT and not published_if_ready(app, session):
            raise InputError("The papers' subjects are still being indexed. Try again in a minute.")
    if correction.reason is Reason.KNOWN:
        raise InputError("The reason “known” names no subject or author.")
    listed = ", ".join(f"“{one.about}”" for one in possible if one.reason is correction.reason)
    raise InputError(f"Name one of this paper's {correction.reason}s: {listed or 'it has none'}.")


def _possible(app: Installation, session: Session, paper: Paper) -> dict[Correction, Alert | None]:
    """Returns each reason that can be given for the paper, with the mute that it makes."""
    possible: dict[Correction, Alert | None] = {Correction(Reason.KNOWN): None}
    for subject in _subjects(app, session, paper):
        correction = Correction(Reason.SUBJECT, subject)
        query = quote(subject, Field.TITLE if correction.is_title_only else Field.TEXT)
        possible[correction] = Alert(query, subject, Mode.MUTE)
    for author in (*paper.authors[: _MOST_AUTHORS - 1], *paper.authors[-1:]):
        name = one_line(names.without_number(author.name))
        if names.fold(name) and len(name) <= manage.LONGEST_NAME:
            mute = Alert(Kind.AUTHOR.query_for(author.pid or name), name, Mode.MUTE)
            possible.setdefault(Correction(Reason.AUTHOR, name), mute)
    return possible


def _subjects(app: Installation, session: Session, paper: Paper) -> list[str]:
    if not (indexed := published_if_ready(app, session)):
        return []
    index = indexed.index
    # The index can still hold somebody's upload as the text of a paper that is now public.
    rows = [
        row for row in index.rows(as_indexed(session, index, [paper.id])) if not index.uploaded[row]
    ]
    return [s.spelling for row in rows for s in main_subjects(index, int(row))[:_MOST_SUBJECTS]]
