"""Puts machine-written sentences into digests. A digest takes those that exist, and never waits."""

from collections.abc import Iterable
from dataclasses import replace

from sqlmodel import Session

from citewire.model.digest import Digest, Item
from citewire.service.installation import Installation
from citewire.store import summaries


def attach(app: Installation, session: Session, digest: Digest) -> Digest:
    """Return the digest with the sentences that its papers have by now."""
    if not app.settings.summary_url:
        return digest
    found = summaries.of(session, _summarizable(digest))

    def filled(item: Item) -> Item:
        return replace(item, summary=item.summary or found.get(item.paper.id))

    return replace(
        digest,
        items=tuple(map(filled, digest.items)),
        collection_items=tuple(map(filled, digest.collection_items)),
        classic=digest.classic and filled(digest.classic),
    )


def request(app: Installation, session: Session, digests: Iterable[Digest]) -> None:
    """Have a worker write the sentences that the papers of these digests lack."""
    if app.settings.summary_url:
        keys = {key for digest in digests for key in _summarizable(digest)}
        summaries.request(session, keys, app.clock.now())


def _summarizable(digest: Digest) -> list[str]:
    """Return the ids of the papers with an abstract. From a title, a model could only guess."""
    return [i.paper.id for i in (*digest.chosen, digest.classic) if i and i.paper.abstract]
