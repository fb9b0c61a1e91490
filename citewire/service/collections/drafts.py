"""A collection's draft: storing it, correcting it and removing it."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from sqlmodel import Session

from citewire.formats.drafts import read_draft
from citewire.formats.limited_process import Files
from citewire.model import bylines
from citewire.model.close_papers import ClosePaper
from citewire.model.drafts import Draft
from citewire.model.errors import InputError, NotFoundError
from citewire.model.paper import Paper
from citewire.model.people import Author
from citewire.model.text import one_line
from citewire.service.collections import access, draft_lookups
from citewire.service.collections.access import Right, require
from citewire.service.installation import Installation
from citewire.service.polling import plan
from citewire.store import catalog, close_papers, drafts, paper_requests, shares, subscribers
from citewire.store.tables.drafts import DraftRow

_MOST_REFERENCES = 2000
_LONGEST = {"title": 1000, "authors": 20_000, "abstract": 20_000, "introduction": 200_000}


def read(files: Files, pasted: str = "") -> Draft:
    """Reads a draft from its files, each a name and its content, and from pasted text."""
    if not (parts := [*files, *[("", pasted.encode(errors="replace"))] * bool(pasted.strip())]):
        raise InputError("Choose the draft's files, or paste its title and abstract.")
    return read_draft(parts)


def get(
    session: Session, subscriber_id: int, collection_id: int, right: Right = Right.SEE_DRAFT
) -> DraftRow | None:
    """Returns the collection's draft, if it has one, to someone who has the right."""
    require(session, subscriber_id, collection_id, right)
    return drafts.of(session, collection_id)


def existing(
    session: Session, subscriber_id: int, collection_id: int, right: Right = Right.SEE_DRAFT
) -> DraftRow:
    if row := get(session, subscriber_id, collection_id, right):
        return row
    raise NotFoundError("This collection has no draft. It may have been removed.")


def check_owner(app: Installation, subscriber_id: int, collection_id: int) -> None:
    """Refuses anyone else, so that a caller need not read what they sent."""
    with app.database.read() as session:
        require(session, subscriber_id, collection_id, Right.MANAGE)


def close_to(session: Session, subscriber_id: int, collection_id: int) -> list[ClosePaper]:
    """Returns what the watch has found. It may quote an earlier version, so only its owner may."""
    is_own = access.to(session, subscriber_id, collection_id).is_own
    return close_papers.of(session, collection_id) if is_own else []


def put(app: Installation, subscriber_id: int, collection_id: int, draft: Draft) -> None:
    """Gives the collection this draft, in place of any earlier version."""
    with app.database.write() as session:
        subscriber = subscribers.lock(session, subscriber_id)
        version = catalog.edition(session).version
        row = get(session, subscriber_id, collection_id, Right.MANAGE) or DraftRow(
            collection_id=collection_id,
            uid=subscribers.new_uid(),
            content=draft,
            changed_at=app.clock.now(),
            start_version=version,
            seen_version=version,
        )
        _store(app, session, row, draft)
        if row.is_watched:
            subscriber.schedule_watch(app.clock.now())
    plan.plan(app, subscriber)


def correct(
    app: Installation,
    subscriber_id: int,
    collection_id: int,
    *,
    title: str,
    authors: str,
    abstract: str,
    introduction: str,
) -> None:
    """Replaces the draft's texts with these, as typed. `authors` has one on each line."""
    typed = {"title": title, "authors": authors, "abstract": abstract, "introduction": introduction}
    for part, text in typed.items():
        if len(text) > _LONGEST[part]:
            raise InputError(f"The {part} can have {_LONGEST[part]:,} characters. Shorten that.")
    names = bylines.read(filter(None, map(one_line, authors.splitlines())))
    paragraphs = filter(None, map(one_line, re.split(r"\n\s*\n", introduction)))
    with _changing(app, subscriber_id, collection_id) as (session, row):
        corrected = replace(
            row.content,
            title=one_line(title),
            authors=tuple(map(Author, names)),
            abstract=one_line(abstract),
            introduction="\n\n".join(paragraphs),
        )
        _store(app, session, row, corrected)


def change_references(
    app: Installation,
    subscriber_id: int,
    collection_id: int,
    removed: Collection[str],
    added: Sequence[Paper],
) -> None:
    """Removes the references with these ids, and adds those entries that it does not have yet."""
    with _changing(app, subscriber_id, collection_id) as (session, row):
        cited = {entry.id: entry for entry in row.content.references if entry.id not in removed}
        cited |= {entry.id: entry for entry in added if entry.id not in cited}
        # What could not be read has now been seen to.
        corrected = replace(row.content, references=tuple(cited.values()), remarks=())
        _store(app, session, row, corrected)


def set_watched(app: Installation, subscriber_id: int, collection_id: int, watched: bool) -> None:
    """Turns the watch on or off. It never reports what arrived while it was off."""
    with _changing(app, subscriber_id, collection_id) as (session, row):
        subscriber = subscribers.lock(session, subscriber_id)
        if watched and not row.is_watched:
            row.start_version = row.seen_version = catalog.edition(session).version
            subscriber.schedule_watch(app.clock.now())
        row.is_watched = watched
    plan.plan(app, subscriber)


def remove(app: Installation, subscriber_id: int, collection_id: int) -> None:
    """Deletes the draft, if there is one, and overwrites its space in SQLite."""
    with app.database.write() as session:
        subscriber = subscribers.lock(session, subscriber_id)
        if row := get(session, subscriber_id, collection_id, Right.MANAGE):
            session.delete(row)
            for share in shares.of(session, collection_id):
                share.shows_draft = False  # Another draft needs a choice of its own.
            session.flush()
            paper_requests.drop_unrequested_lookups(session)
    app.database.erase_traces()
    plan.plan(app, subscriber)


@contextmanager
def _changing(
    app: Installation, subscriber_id: int, collection_id: int
) -> Iterator[tuple[Session, DraftRow]]:
    with app.database.write() as session:
        subscribers.lock(session, subscriber_id)
        yield session, existing(session, subscriber_id, collection_id, Right.MANAGE)


def _store(app: Installation, session: Session, row: DraftRow, draft: Draft) -> None:
    if not (draft.summary or draft.references):
        raise InputError("A draft needs a title, an abstract, an introduction or a reference.")
    if len(draft.references) > _MOST_REFERENCES:
        raise InputError(f"A draft can have {_MOST_REFERENCES:,} references. Give one chapter.")
    row.content, row.changed_at = draft, app.clock.now()
    session.add(row)
    session.flush()
    draft_lookups.request(app, session, row)
