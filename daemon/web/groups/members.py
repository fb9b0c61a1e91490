"""A group's members and invitations, and what a member lets the others see."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from citewire.daemon.web.groups.visit import AsMember, AsOwner, Visit
from citewire.daemon.web.pages import WAKES, Text
from citewire.model.errors import InputError
from citewire.service.delivery import chat
from citewire.service.groups import invitations, membership

router = APIRouter()
_Member = Annotated[int, Form()]


@router.get("/members")
def show(visit: AsMember) -> Response:
    return _page(visit)


@router.post("/invite", dependencies=WAKES)
def invite(visit: AsOwner, addresses: Text = "") -> Response:
    try:
        invitations.invite(visit.app, visit.group, visit.account.subscriber, addresses)
    except InputError as error:
        return _page(visit, error, typed={"addresses": addresses})
    return visit.done("/members", "Those who are not members yet are invited.")


@router.post("/withdraw")
def withdraw(visit: AsOwner, email: Text) -> Response:
    invitations.withdraw(visit.app, visit.group, email)
    return visit.done("/members", "The invitation is withdrawn.")


@router.post("/remove")
def remove(visit: AsOwner, member: _Member) -> Response:
    membership.remove_members(visit.app, visit.group, [member])
    if member == visit.account.id:
        return visit.account.done("/groups", f"You have left {visit.group.name}.")
    return visit.done("/members", "They are no longer a member.")


@router.post("/hand-over")
def hand_over(visit: AsOwner, member: _Member) -> Response:
    try:
        membership.hand_over(visit.app, visit.group, member)
    except InputError as error:
        return _page(visit, error)
    return visit.done("/members", "The group has its new owner.")


@router.post("/sharing")
def share(visit: AsMember, shared: Annotated[bool, Form()] = False) -> Response:
    membership.share_reasons(visit.app, visit.group.id, visit.account.id, shared)
    return visit.done("/members", f"The group {'sees' if shared else 'does not see'} your reasons.")


def _page(visit: Visit, error: InputError | None = None, **values: object) -> Response:
    app, group = visit.app, visit.group
    return visit.page(
        "members",
        error,
        members=membership.members_of(app, group),
        invited=invitations.pending(app, group) if visit.member.is_owner else {},
        hook=chat.hook_of(app, group),
        limits=invitations,
        is_restricted=app.settings.members_only or app.settings.signup_domains,
        **values,
    )
