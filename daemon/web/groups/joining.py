"""A subscriber's groups and invitations, and the form for a new group."""

from fastapi import APIRouter, Response

from citewire.daemon.web.groups.visit import GroupId
from citewire.daemon.web.guards import limited
from citewire.daemon.web.pages import WAKES, Text
from citewire.daemon.web.sessions import Account, SignedIn
from citewire.model.errors import InputError
from citewire.service.groups import access, invitations, membership, settings

router = APIRouter()


@router.get("")
def show(account: SignedIn) -> Response:
    return _page(account)


@router.post("", dependencies=[limited("groups")])
def create(account: SignedIn, name: Text = "") -> Response:
    try:
        group = membership.create(account.app, account.subscriber, name)
    except InputError as error:
        return _page(account, error, typed={"name": name})
    return account.done(f"/groups/{group.id}/members", "You own this group. Invite the others.")


@router.post("/{group_id}/accept", dependencies=WAKES)
def accept(account: SignedIn, group_id: GroupId) -> Response:
    invitations.accept(account.app, account.subscriber, group_id)
    return account.done(f"/groups/{group_id}", "You are a member.")


@router.post("/{group_id}/decline")
def decline(account: SignedIn, group_id: GroupId) -> Response:
    invitations.decline(account.app, account.subscriber, group_id)
    return account.done("/groups", "You have declined. The group is not told.")


def _page(account: Account, error: InputError | None = None, **values: object) -> Response:
    return account.page(
        "groups",
        error,
        joined=access.of(account.app, account.id),
        invitations=invitations.to(account.app, account.subscriber),
        longest_name=settings.LONGEST_NAME,
        most=membership.MOST_OWNED,
        **values,
    )
