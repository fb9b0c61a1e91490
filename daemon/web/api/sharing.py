"""The API's routes for sharing a collection.

They are no MCP tools: an assistant reads strangers' text, which must not make it give access away.
"""

from typing import Annotated

from fastapi import APIRouter
from pydantic import Field

from citewire.daemon.web.api import replies
from citewire.daemon.web.api.callers import NEEDS_TOKEN, Authorised
from citewire.daemon.web.api.routes import list_collections
from citewire.model.errors import InputError
from citewire.service.collections import sharing

router = APIRouter(prefix="/collections/{collection}", dependencies=[NEEDS_TOKEN])


@router.get("/shares")
def list_shares(caller: Authorised, collection: int) -> replies.Shares:
    """List with whom one of your collections is shared."""
    return replies.Shares.model_validate(sharing.of(caller.app, caller.subscriber.id, collection))


@router.put("/shares")
def share_collection(
    caller: Authorised,
    collection: int,
    email: Annotated[str, Field(description="The reply is the same if it has no account.")] = "",
    group: Annotated[str, Field(description="The name of one of your groups.")] = "",
    may_add: bool = False,
) -> replies.Shares:
    """Share a collection with one address or one group. Its draft is not shared by this."""
    app, owner = caller.app, caller.subscriber.id
    if email and group:
        raise InputError("Give either `email` or `group`.")
    if group:
        sharing.with_group(app, owner, collection, group, may_add=may_add)
    else:
        sharing.with_people(app, owner, collection, [email], may_add=may_add)
    return list_shares(caller, collection)


@router.put("/shares/{share_id}")
def change_share(
    caller: Authorised,
    collection: int,
    share_id: int,
    may_add: bool | None = None,
    shows_draft: bool | None = None,
) -> replies.Shares:
    """Change whether a share lets people add, or see the draft. What is left out stays as it is."""
    app, owner = caller.app, caller.subscriber.id
    sharing.change(app, owner, collection, share_id, may_add=may_add, shows_draft=shows_draft)
    return list_shares(caller, collection)


@router.delete("/shares/{share_id}")
def end_share(caller: Authorised, collection: int, share_id: int) -> replies.Shares:
    """Take a share back, and list those that remain."""
    sharing.end(caller.app, caller.subscriber.id, collection, share_id)
    return list_shares(caller, collection)


@router.delete("/membership")
def leave_collection(caller: Authorised, collection: int) -> replies.Collections:
    """Leave a collection that was shared with your address, and list those that remain."""
    sharing.leave(caller.app, caller.subscriber.id, collection)
    return list_collections(caller)
