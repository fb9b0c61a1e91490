"""`/healthz` and `/metrics`. Both read the database, so any daemon speaks for all processes."""

import hmac
from datetime import datetime

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Gauge, generate_latest
from starlette.exceptions import HTTPException

from citewire.daemon.web.pages import App
from citewire.service.operations import health, status
from citewire.settings import reveal

router = APIRouter()

_PROXY_HEADERS = ("forwarded", "x-forwarded-", "x-real-ip", "via", "cf-connecting-ip")


@router.get("/healthz")
def healthz(app: App, request: Request) -> Response:
    silent, problems = health.check(app, request.app.state.started)
    body = {"status": "failing" if problems else "ok", "silent": silent, "problems": problems}
    return JSONResponse(body, 503 if problems else 200)


@router.get("/metrics")
def metrics(app: App, request: Request) -> Response:
    token, given = reveal(app.settings.metrics_token), request.headers.get("Authorization", "")
    if token and not hmac.compare_digest(given.encode(), f"Bearer {token}".encode()):
        raise HTTPException(401, "Send CITEWIRE_METRICS_TOKEN as a bearer token.")
    if not token and app.settings.members_only:
        raise HTTPException(403, "To read this on a site for members, set CITEWIRE_METRICS_TOKEN.")
    if not token and not _is_from_this_machine(request):
        raise HTTPException(403, "To read this from another machine, set CITEWIRE_METRICS_TOKEN.")
    found, registry = status.status(app), CollectorRegistry()

    def gauge(name: str, meaning: str, *labels: str) -> Gauge:
        return Gauge(f"citewire_{name}", meaning, labels, registry=registry)

    gauge("papers", "Papers in the catalog").set(found.papers)
    gauge("subscribers", "Subscribers who have not left").set(found.subscribers)
    gauge("digests_due", "Digests that are owed").set(found.digests_due)
    gauge("mail_waiting", "Messages that have not left").set(found.mail_waiting)
    gauge("mail_paused", "1 while our own fault holds up mail").set(bool(found.sending_fault))
    gauge("failures", "Messages, digests and polls that have failed").set(len(found.troubles))
    gauge("addresses_stopped", "Addresses stopped after bounces").set(len(found.stopped))
    gauge("problems", "Problems that need the operator").set(len(found.problems))
    by_topic = gauge("problem", "1 for each problem that needs the operator", "topic")
    for topic in found.problems:
        by_topic.labels(topic).set(1)
    beats = gauge("heartbeat_timestamp_seconds", "When a part was last heard from", "part")
    with app.database.read() as session:
        for part, at in health.last_beats(session).items():
            beats.labels(part).set(_seconds(at))
    failing = gauge("source_failing", "1 if its last request failed", "source")
    answered = gauge("source_success_timestamp_seconds", "When it last answered", "source")
    backlog = gauge("source_backlog", "Polls and questions that are due", "source")
    lasting = gauge("source_failing_seconds", "How long any poll of it has been failing", "source")
    for source in found.sources:
        now = app.clock.now()
        lasting.labels(source.name).set((now - (source.failing_since or now)).total_seconds())
        failing.labels(source.name).set(source.failing)
        answered.labels(source.name).set(_seconds(source.last_success))
        backlog.labels(source.name).set(source.backlog)
    return Response(generate_latest(registry), media_type=CONTENT_TYPE_LATEST)


def _is_from_this_machine(request: Request) -> bool:
    """A proxy on this machine connects from here too, so a request with any sign of one is not.

    The signs are a header that proxies add, the site's public name, or nginx's HTTP/1.0.
    """
    here = {"127.0.0.1", "::1", "localhost", *(request.scope.get("server") or ())[:1]}
    is_relayed = request.scope["http_version"] == "1.0" or any(
        name.startswith(_PROXY_HEADERS) for name in request.headers
    )
    is_local = request.client is not None and request.client.host in here
    return is_local and request.url.hostname in here and not is_relayed


def _seconds(moment: datetime | None) -> float:
    return moment.timestamp() if moment else 0
