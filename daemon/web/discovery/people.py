"""People to meet."""

from fastapi import APIRouter, Response

from citewire.daemon.web.discovery.concurrency import HEAVY
from citewire.daemon.web.guards import limited
from citewire.daemon.web.pages import WAKES, Text, page, redirect
from citewire.daemon.web.sessions import SignedIn
from citewire.model.alerts import Kind, alert_on
from citewire.service.alerts import following, manage
from citewire.service.discovery import people
from citewire.service.discovery.search_scope import Catalog

router = APIRouter(prefix="/people")

_SHOWN = 15


@router.get("", dependencies=HEAVY)
def show(account: SignedIn) -> Response:
    with account.app.database.read() as session:
        found = people.for_subscriber(Catalog(account.app, session), account.subscriber, _SHOWN)
    alerts = [row.alert for row in manage.listed(account.app, account.id)]
    followed = [person.author for person in found if alert_on(person.author, alerts)]
    return page(account.app, "discovery_people", account=account, people=found, followed=followed)


@router.post("", dependencies=[limited("following"), *WAKES])
def follow(account: SignedIn, who: Text = "") -> Response:
    following.follow(account.app, account.id, Kind.AUTHOR, who)
    return redirect(account.app, "/people")
