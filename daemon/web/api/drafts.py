"""The API's routes for a collection's draft. Its text travels in bodies, never in an address.

They are no MCP tools: an assistant would send the draft to the service that runs it.
"""

from typing import Annotated

from fastapi import APIRouter, Body
from pydantic import Base64Bytes, Field

from citewire.daemon.web.api import replies
from citewire.daemon.web.api.callers import NEEDS_TOKEN, Authorised, Caller
from citewire.daemon.web.api.routes import list_collections
from citewire.daemon.web.discovery.concurrency import IN_TURN
from citewire.daemon.web.navigation import PAGE_SIZE
from citewire.formats.bibliographies.export import short_bibtex
from citewire.model.digest import Item
from citewire.service.collections import drafts
from citewire.service.discovery import missed
from citewire.service.discovery.search_scope import Catalog

router = APIRouter(prefix="/collections/{collection}/draft", dependencies=[NEEDS_TOKEN])


@router.get("", dependencies=[IN_TURN])
def get_draft(caller: Authorised, collection: int) -> replies.Draft:
    """Get what was read of a collection's draft."""
    with caller.app.database.read() as session:
        row = drafts.existing(session, caller.subscriber.id, collection)
        found = missed.references_of(Catalog(caller.app, session), row.content.references)
        close = drafts.close_to(session, caller.subscriber.id, collection)
    mentions = (replies.Mention.model_validate(r.paper) if r.paper else None for r in found)
    return replies.Draft(
        title=row.content.title,
        authors=[author.name for author in row.content.authors],
        abstract=row.content.abstract,
        introduction=row.content.introduction,
        references=[
            replies.Reference(id=r.entry.id, title=r.entry.title, found=mention)
            for r, mention in zip(found, mentions, strict=True)
        ],
        remarks=list(row.content.remarks),
        is_watched=row.is_watched,
        close_papers=[replies.Mention.model_validate(one.paper) for one in close],
    )


@router.put("", dependencies=[IN_TURN])
def save_draft(
    caller: Authorised,
    collection: int,
    text: Annotated[str, Body(description="The draft as plain text or TeX.")] = "",
    files: Annotated[
        dict[str, Base64Bytes] | None,
        Body(description="By name, in base64: .tex, .bib, .bbl, .zip, .pdf or .docx."),
    ] = None,
) -> replies.Draft:
    """Give a collection a draft, in place of any earlier version, and get what was read."""
    drafts.check_owner(caller.app, caller.subscriber.id, collection)
    draft = drafts.read([*(files or {}).items()], text)
    drafts.put(caller.app, caller.subscriber.id, collection, draft)
    return get_draft(caller, collection)


@router.delete("")
def remove_draft(caller: Authorised, collection: int) -> replies.Collections:
    """Delete a collection's draft, and list your collections."""
    drafts.remove(caller.app, caller.subscriber.id, collection)
    return list_collections(caller)


@router.get("/related", dependencies=[IN_TURN])
def list_missed_papers(
    caller: Authorised, collection: int, limit: Annotated[int, Field(ge=1, le=100)] = PAGE_SIZE
) -> replies.Missed:
    """List the related papers that a draft does not cite, and news of those that it cites."""
    found = missed.of_collection(caller.app, caller.subscriber.id, collection, limit)
    published = [Item(r.cited, 0, "Published since the preprint.") for r in found.published]
    return replies.Missed(
        papers=_citable(caller, found.answer.items),
        published=_citable(caller, published),
        retracted=[replies.Mention.model_validate(r.cited) for r in found.retracted],
        versions=list(map(replies.Mention.model_validate, found.versions)),
    )


def _citable(caller: Caller, items: list[Item]) -> list[replies.Citable]:
    papers = replies.described(caller, [item.paper for item in items])
    return [
        replies.Citable(paper=paper, why=item.why, bibtex=short_bibtex([item.paper]))
        for paper, item in zip(papers, items, strict=True)
    ]
