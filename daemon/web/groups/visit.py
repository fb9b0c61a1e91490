"""What the pages of one group share: who may open them, and how they respond."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Path, Response

from citewire.daemon.web.sessions import Account, SignedIn
from citewire.model.errors import InputError
from citewire.service.groups import access
from citewire.service.installation import Installation
from citewire.store.tables.groups import GroupRow, MemberRow

GroupId = Annotated[int, Path()]


@dataclass(frozen=True, slots=True)
class Visit:
    """A member at one of their group's pages."""

    account: Account
    group: GroupRow
    member: MemberRow

    @property
    def app(self) -> Installation:
        return self.account.app

    @property
    def path(self) -> str:
        return f"/account/groups/{self.group.id}"

    def page(self, name: str, error: InputError | None = None, **values: object) -> Response:
        shared = {"group": self.group, "member": self.member, "path": self.path}
        return self.account.page(f"group_{name}", error, **shared, **values)

    def done(self, page: str, message: str) -> Response:
        return self.account.done(f"/groups/{self.group.id}{page}", message)


def _member(account: SignedIn, group_id: GroupId) -> Visit:
    found = access.as_member(account.app, account.id, group_id)
    return Visit(account, found.group, found.member)


def _owner(account: SignedIn, group_id: GroupId) -> Visit:
    found = access.as_owner(account.app, account.id, group_id)
    return Visit(account, found.group, found.member)


AsMember = Annotated[Visit, Depends(_member)]
AsOwner = Annotated[Visit, Depends(_owner)]
