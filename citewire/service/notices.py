"""Mail that anyone can cause by typing an address, and that is rationed for that reason."""

from datetime import timedelta

from sqlmodel import Session

from citewire.mail.addresses import on_the_wire
from citewire.service import deliver
from citewire.service.installation import Installation
from citewire.store import outbox

_MOST = 5
_WITHIN = timedelta(hours=6)


def send(app: Installation, session: Session, kind: str, to: str, link: str) -> None:
    """Past the ration nothing is sent, and the visitor is not told: that would reveal the rest."""
    now = app.clock.now()
    if outbox.count_notices(session, on_the_wire(to), now - _WITHIN) < _MOST:
        deliver.enqueue(app, session, app.composer.notice(kind, to, now, link))
