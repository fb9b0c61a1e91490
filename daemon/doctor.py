"""Checks everything that an installation depends on, and says how to fix each failure."""

import asyncio
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from urllib.parse import urlsplit

import httpx

from citewire.daemon.broker import Broker
from citewire.mail.transport import Smtp
from citewire.model.errors import CitewireError
from citewire.service import keys
from citewire.service.delivery import deliver, mail_problems, servers
from citewire.service.indexing import caches, embedding
from citewire.service.installation import Installation
from citewire.service.operations import health, problems
from citewire.service.operations.source_checks import Outcome, check_sources
from citewire.service.subscribers import joining
from citewire.settings import unknown_settings
from citewire.store import catalog

_LEAST_FREE_BYTES = 10**9
_LOCAL = ("127.0.0.1", "localhost", "::1")
_WHEN_WELL = {
    mail_problems.SENDING: "No fault of the installation holds up mail.",
    health.PROCESSES: "The scheduler runs, and every queue has a worker.",
}
_FAILURES = (mail_problems.SENDING, health.CLOCK, health.HOME, "restore")


@dataclass(frozen=True, slots=True)
class Finding:
    check: str
    state: str
    detail: str


def examine(
    app: Installation, *, accept_key: bool, send_to: str | None = None
) -> Iterator[Finding]:
    """Run the checks. Those that need the database are skipped if it cannot be opened."""
    basics = {"broker": _broker, "mail": _mail, "base URL": _base_url, "disk": _disk}
    yield from (Finding("settings", "warning", sentence) for sentence in unknown_settings())
    database = _run(app, "database", _database)
    yield database
    yield from (_run(app, name, check) for name, check in basics.items())
    yield _run(app, "access", _access)
    if app.settings.oidc_issuer:
        yield _run(app, "sign-in provider", _provider)
    if database.state == "ok":
        yield _run(app, "secret key", partial(_key, accept=accept_key))
        if send_to:
            yield _run(app, "test message", partial(_test_message, address=send_to))
        yield _run(app, "bounces", _bounces)
        yield _run(app, "caches", _caches)
        yield from _problems(app)
        yield from _sources(app)


def _run(app: Installation, name: str, check: Callable[[Installation], Outcome]) -> Finding:
    try:
        return Finding(name, *check(app))
    except CitewireError as error:
        return Finding(name, "failed", str(error))


def _database(app: Installation) -> Outcome:
    app.database.migrate()
    with app.database.write() as session:
        return "ok", f"It can be written to, and holds {catalog.size(session):,} papers."


def _key(app: Installation, *, accept: bool) -> Outcome:
    keys.check(app.database, app.links, accept=accept)
    if len(keys.secret(app.settings)) < 24:
        return "warning", "It is short. Make another with: openssl rand -base64 32"
    return "ok", "It matches the database."


def _broker(app: Installation) -> Outcome:
    Broker(app.settings).check()
    return "ok", "It answers."


def _mail(app: Installation) -> Outcome:
    if not isinstance(smtp := servers.transport(app), Smtp):
        return "warning", f"Mail goes to {app.settings.home / 'outbox'}. Set CITEWIRE_SMTP_URL."
    with closing(smtp):
        smtp.begin(servers.envelope_sender(app))
    if not app.settings.mail_from:
        return "warning", f"Mail is from {app.composer.sender.addr_spec}. Set CITEWIRE_MAIL_FROM."
    return "ok", "The server accepts the login and the sender. --send-to ADDRESS tests delivery."


def _test_message(app: Installation, *, address: str) -> Outcome:
    deliver.send_test(app, address)
    if not app.settings.smtp_url:
        return "warning", f"No mail server is set, so it is in {app.settings.home / 'outbox'}."
    return "ok", f"The server accepted a message to {address}. Check that it arrives."


def _bounces(app: Installation) -> Outcome:
    folder, path = servers.bounce_folder(app), app.settings.bounce_mailbox
    if folder:
        folder.check(servers.oauth(app))
    if path and not os.access(path, os.R_OK):
        return "failed", f"Cannot read {path}. Check CITEWIRE_BOUNCE_MAILBOX."
    if folder or path:
        return "ok", "The mailbox can be read."
    return "ok", "No mailbox is set, so only bounces piped to `citewire bounces` are read."


def _caches(app: Installation) -> Outcome:
    if damaged := ", ".join(map(str, caches.repair(app))):
        return "warning", f"Found damage in {damaged}. It is removed, and will be built again."
    if app.settings.embedding_model:
        try:
            embedding.check_model(app)
        except CitewireError as error:
            return "warning", f"Ranking without embeddings: {error}"
    return "ok", "The index and the vectors are undamaged."


def _base_url(app: Installation) -> Outcome:
    site = app.settings.site
    local = urlsplit(site).hostname in _LOCAL
    if local and app.settings.smtp_url:
        return (
            "warning",
            f"Links lead to {site}, which only this machine can open. Set CITEWIRE_BASE_URL.",
        )
    if not local and not site.startswith("https:"):
        return "warning", "Links carry tokens, so CITEWIRE_BASE_URL should start with https://."
    if app.settings.offline and not local:
        return "warning", f"{site} was not tried, because CITEWIRE_OFFLINE is set."
    try:
        wrong = httpx.get(f"{site}/healthz", timeout=10, trust_env=not local).json()["problems"]
    except (httpx.HTTPError, ValueError, KeyError, TypeError):
        return "warning", f"Citewire does not answer at {site}. Start it, or check the proxy."
    if health.HOME in wrong:  # Only a process that had the files open can know.
        return "failed", wrong[health.HOME]
    return "ok", f"Citewire answers at {site}."


def _access(app: Installation) -> Outcome:
    """Say who can use the site, and warn where others can reach it and no choice was made."""
    settings, joins = app.settings, joining.who_may_join(app)
    if settings.members_only:
        more = " CITEWIRE_SIGNUP_DOMAINS would admit whole domains." * (not settings.signup_domains)
        return "ok", f"Only members can use the site. {joins}{more}"
    choice = "Set CITEWIRE_MEMBERS_ONLY=1 to close the site, or 0 to keep it open"
    if not settings.signup_domains:
        choice += ", and CITEWIRE_SIGNUP_DOMAINS to limit who can join"
    is_local = settings.host in _LOCAL and urlsplit(settings.site).hostname in _LOCAL
    is_fine = is_local or "members_only" in settings.model_fields_set
    detail = f"Anyone who reaches the site can search it and see previews. {joins} {choice}."
    return "ok" if is_fine else "warning", detail


def _provider(app: Installation) -> Outcome:
    from citewire.daemon.provider import Provider  # Authlib is slow to load.

    provider = Provider(app.settings)
    asyncio.run(provider.check())
    advice = f"It must allow the redirect address {provider.redirect_uri}"
    return "ok", f"It answers, and does not refuse this client. {advice}"


def _disk(app: Installation) -> Outcome:
    free = shutil.disk_usage(app.settings.home).free
    room = f"{free / 10**9:.1f} GB are free in {app.settings.home}."
    return ("ok", room) if free >= _LEAST_FREE_BYTES else ("failed", f"Only {room} Make room.")


def _problems(app: Installation) -> Iterator[Finding]:
    """Yield what `status` lists, and a line each for sending and the processes if they are well."""
    with app.database.read() as session:
        found = {problem.topic: problem.detail for problem in problems.find(app, session)}
        if parts := health.silent(app, session):  # Also before the first start.
            found[health.PROCESSES] = health.no_heartbeat(parts)
    for topic in _WHEN_WELL | found:
        if topic in found:
            yield Finding(topic, "failed" if topic in _FAILURES else "warning", found[topic])
        else:
            yield Finding(topic, "ok", _WHEN_WELL[topic])


def _sources(app: Installation) -> Iterator[Finding]:
    if app.settings.offline:
        yield Finding("sources", "warning", "No source is contacted while CITEWIRE_OFFLINE is set.")
        return
    yield from (Finding(name, *outcome) for name, outcome in check_sources(app).items())
