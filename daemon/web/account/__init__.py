"""The account's pages, one module each."""

from fastapi import APIRouter

from citewire.daemon.web.account import (
    alerts,
    chat,
    data,
    delivery,
    history,
    interests,
    papers,
    sources,
    tokens,
    zotero,
)

router = APIRouter()
for _module in (
    history,
    interests,
    papers,
    zotero,
    alerts,
    sources,
    delivery,
    chat,
    tokens,
    data,
):
    router.include_router(_module.router, prefix="/account")
