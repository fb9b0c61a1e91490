"""A group's past digests. Each opens on the page that shows any digest."""

from fastapi import APIRouter, Response

from citewire.daemon.web.groups.visit import AsMember, AsOwner
from citewire.daemon.web.navigation import PAGE_SIZE, Here
from citewire.daemon.web.pages import WAKES, redirect
from citewire.service.groups import membership
from citewire.service.subscribers import history

router = APIRouter(prefix="/digests")


@router.get("")
def show(visit: AsMember, here: Here) -> Response:
    past = history.past_digests(visit.app, visit.group, here.offset, PAGE_SIZE + 1, whole=False)
    values = {"past": past[:PAGE_SIZE], "more": len(past) > PAGE_SIZE}
    return visit.page("digests", None, here=here, now=visit.app.clock.now(), **values)


@router.post("/first", dependencies=WAKES)
def send_first(visit: AsOwner) -> Response:
    membership.bring_first_digest_forward(visit.app, visit.group, visit.app.clock.now())
    return redirect(visit.app, f"{visit.path}/digests")
