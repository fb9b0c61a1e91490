"""Stores uploaded entries so that they describe their uploader and affect nobody else."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import replace

from sqlmodel import Session

from citewire.model import identifiers, matching
from citewire.model.digest import Digest, Item
from citewire.model.paper import Paper
from citewire.model.records import Origin, Record, combine
from citewire.service.catalog.ingest import ingest
from citewire.service.installation import Installation
from citewire.store import catalog, digests, libraries
from citewire.store.merge import merge

_QUOTATION = re.compile(r"“((?:[^“”]|“[^“”]*”)*)”")
_COMPARED = 60
"""A reason cuts a long title short, so titles are compared by this many characters."""


def add_entries(
    app: Installation, session: Session, subscriber_id: int, entries: Sequence[Paper]
) -> list[str]:
    """Return an identifier for each entry, adding unknown ones to the catalog as unverified."""
    known = catalog.recognised(session, entries)
    unknown = [_harmless(entry) for entry, found in zip(entries, known, strict=True) if not found]
    new = {paper.id: paper for paper in unknown}
    taken = catalog.papers(session, list(new))
    shared = libraries.held_by_others(session, subscriber_id, taken)
    named, added = {}, []
    for given_id, paper in new.items():
        earlier = taken.get(paper.id)
        if earlier and earlier != paper and paper.id in shared:
            # Each uploader keeps their own text, and one who gave only the identifier gets none.
            if paper.title:
                paper = _apart(paper)
            else:
                added.append(aside := _apart(earlier))
                libraries.rename(session, earlier.id, aside.id)
        elif earlier and not paper.title:
            paper = earlier
        named[given_id] = paper.id
        if paper != earlier:
            added.append(paper)
    merge.retract_uploads(session, taken.keys() & {paper.id for paper in added})
    ingest(app, session, added, Origin.UPLOAD)
    in_order = (named[paper.id] for paper in unknown)
    return [found or next(in_order) for found in known]


def drop_removed(session: Session, subscriber_id: int) -> None:
    """Delete the uploads that nobody holds any more, after this subscriber has removed some.

    Their titles also go from the subscriber's past digests, whose reasons can quote them.
    """
    removed = {_start_of(title) for title in merge.drop_orphaned_uploads(session) if title}

    def blanked(why: str) -> str:
        return _QUOTATION.sub(lambda m: "“[removed]”" if _start_of(m[1]) in removed else m[0], why)

    def cleaned_item(item: Item) -> Item:
        behind = tuple(title for title in item.behind if _start_of(title) not in removed)
        return replace(item, why=blanked(item.why), behind=behind)

    def cleaned(digest: Digest) -> Digest:
        person = digest.person and replace(digest.person, why=blanked(digest.person.why))
        return replace(digest.with_each_item(cleaned_item), person=person)

    if removed:
        digests.rewrite(session, subscriber_id, cleaned)


def _start_of(title: str) -> str:
    return " ".join(title.split()).rstrip(".")[:_COMPARED]


def _harmless(entry: Paper) -> Paper:
    """Return the entry with one id only, as a wrong second one could merge two papers."""
    single = replace(
        entry, id=identifiers.preferred(entry.identifiers), aliases=(), references=None
    )
    return combine([Record(Origin.UPLOAD, single)])


def _apart(entry: Paper) -> Paper:
    """Give the entry an identifier made from its text. It can still be matched by title."""
    content = hashlib.sha256(catalog.to_json(entry).encode()).hexdigest()
    return replace(entry, id=matching.TEXT_ONLY + content[:20])
