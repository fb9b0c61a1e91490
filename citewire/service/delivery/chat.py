"""Sends digests to webhooks. Posts have an outbox and a queue apart from mail."""

import json
import logging
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import timedelta

from sqlmodel import Session

from citewire.display.chat_posts import body_of
from citewire.model.chat import Service
from citewire.model.digest import Digest
from citewire.model.errors import SourceUnavailableError
from citewire.service import hold, privacy
from citewire.service.delivery.problem_reports import Problem
from citewire.service.encryption import DecryptionError, decrypt, encrypt
from citewire.service.installation import Installation
from citewire.sources import webhooks
from citewire.sources.rate_limits import Source
from citewire.store import chat, due
from citewire.store.tables.chat import HookRow, PostRow
from citewire.store.tables.groups import GroupRow

_log = logging.getLogger(__name__)

_LEASE = timedelta(minutes=5)
_GIVE_UP_AFTER = timedelta(days=3)
_INTERVAL = 1.0  # Slack allows a webhook one message a second.


def connect(
    app: Installation, owner: chat.Owner, service: Service, url: str, *, allow_private: bool = False
) -> None:
    """Sets the owner's webhook. Only the operator's commands may pass `allow_private`."""
    address = webhooks.checked_url(url, allow_private=allow_private)
    if service is Service.DISCORD:  # Otherwise Discord reports success before it saves the post.
        address = address.copy_set_param("wait", "true")
    with app.database.write() as session:
        chat.set_hook(
            session, owner, service, encrypt(app, str(address)), allow_private=allow_private
        )


def disconnect(app: Installation, owner: chat.Owner) -> None:
    """Deletes the owner's webhook, if there is one, and the posts that wait for it."""
    with app.database.write() as session:
        if hook := chat.hook_of(session, owner):
            session.delete(hook)


def hook_of(app: Installation, owner: chat.Owner) -> HookRow | None:
    with app.database.read() as session:
        return chat.hook_of(session, owner)


def enqueue(
    session: Session, owner: chat.Owner, digest: Digest, shared_reasons: Mapping[str, str]
) -> int | None:
    """Stores a post in the digest's transaction, and returns its id. An empty digest gets none.

    A whole channel reads the post, so it has `shared_reasons` in place of the digest's own.
    """
    hook = chat.hook_of(session, owner)
    hits = privacy.shared_hits(digest.alerts) if hook else ()
    if not (hook and (digest.items or hits)):
        return None
    heading = f"New papers for {owner.name}" if isinstance(owner, GroupRow) else "New papers"
    items = (*privacy.shared_items(digest.items, shared_reasons), *hits)
    brought = {hit.paper.id for one in digest.alerts for hit in one.hits}
    if more := len(brought - {item.paper.id for item in items}):
        heading += f" (alerts brought {more:,} more, which the digest lists)"
    shared = replace(digest, items=items, alerts=(), collection_items=())
    content = json.dumps(body_of(Service(hook.service), heading, shared))
    now = digest.created_at
    post = PostRow(hook_id=hook.id, content=content, created_at=now, due_at=now)
    session.add(post)
    session.flush()
    return post.id


def deliver(app: Installation, post_ids: Iterable[int]) -> list[int]:
    """Sends those of the posts that are due, and returns the ids of any that failed."""
    return [post_id for post_id in post_ids if _send(app, post_id)]


def problems(session: Session) -> list[Problem]:
    failing = sum(hook.error is not None for hook, _ in chat.hooks(session))
    detail = f"Chat webhooks that fail: {failing:,}. `citewire chat list` says why."
    return [Problem("chat", detail, timedelta(hours=1))] if failing else []


def _send(app: Installation, post_id: int) -> str | None:
    """Sends one post and records the outcome. Returns the error, if there was one."""
    with app.database.write() as session:
        hold.check(session)
        if not (leased := due.lease(session, PostRow, [post_id], app.clock.now(), _LEASE)):
            return None
        hook = session.get_one(HookRow, leased[0].hook_id)
    source, wait = Source(f"Webhook {hook.id}", _INTERVAL), None
    try:
        url, content = decrypt(app, hook.encrypted_url), leased[0].content
        error = webhooks.post(
            app.clients.http, source, url, content, allow_private=hook.allow_private
        )
    except SourceUnavailableError as failure:
        error, wait = failure.reason, timedelta(seconds=failure.retry_after or 0)
    except DecryptionError as failure:
        error, wait = str(failure), timedelta()
    if error:
        _log.warning("Webhook %d did not take a post: %s", hook.id, error)
    with app.database.write() as session:
        _record(app, session, post_id, error, wait)
    return error


def _record(
    app: Installation, session: Session, post_id: int, error: str | None, wait: timedelta | None
) -> None:
    """`wait` is the least time before another try, or None if there should be none."""
    if not (post := session.get(PostRow, post_id)):
        return  # Its webhook was removed meanwhile.
    now = app.clock.now()
    session.get_one(HookRow, post.hook_id).error = error
    # Its age when this try fell due, so that a wrong clock gives up no post.
    age = min(now, post.retry_at or post.created_at) - post.created_at
    if error and wait is not None and age < _GIVE_UP_AFTER:
        due.fail(post, error, now)
        post.retry_at = max(post.retry_at or now, now + wait)
    else:
        session.delete(post)
