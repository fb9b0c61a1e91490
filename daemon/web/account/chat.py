"""A subscriber's own webhook. Its address is never shown again, not even after an error."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from citewire.daemon.web.pages import Text
from citewire.daemon.web.sessions import SignedIn
from citewire.model.chat import Service
from citewire.model.errors import InputError
from citewire.service.delivery import chat

router = APIRouter(prefix="/chat")


@router.get("")
def show(account: SignedIn, saved: bool = False) -> Response:
    return account.page("chat", saved=saved, hook=chat.hook_of(account.app, account.subscriber))


@router.post("")
def connect(account: SignedIn, service: Annotated[Service, Form()], url: Text) -> Response:
    try:
        chat.connect(account.app, account.subscriber, service, url)
    except InputError as error:
        hook = chat.hook_of(account.app, account.subscriber)
        return account.page("chat", error, hook=hook, typed={"service": service})
    return account.saved("/chat")


@router.post("/remove")
def disconnect(account: SignedIn) -> Response:
    chat.disconnect(account.app, account.subscriber)
    return account.done("/chat", "Your digests are no longer posted to a chat.")
