"""The pages of groups, one module each."""

from fastapi import APIRouter

from citewire.daemon.web.groups import (
    alerts,
    calendar,
    digests,
    joining,
    members,
    reading,
    settings,
)

router = APIRouter()
router.include_router(calendar.router)
router.include_router(joining.router, prefix="/account/groups")
for _module in (reading, digests, members, alerts, settings):
    router.include_router(_module.router, prefix="/account/groups/{group_id}")
