"""The account's pages, one module each."""

from fastapi import APIRouter

from citewire.daemon.web.account import data, delivery, following, history, interests, papers

router = APIRouter()
for _module in (history, interests, papers, following, delivery, data):
    router.include_router(_module.router, prefix="/account")
