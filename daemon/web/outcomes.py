"""The pages that a form leads to once it has acted, so that a reload does not act again.

What they say travels in their address, signed, and nothing is stored.
"""

from fastapi import APIRouter, Request, Response

from citewire.daemon.web.pages import App, notice, page, redirect
from citewire.daemon.web.sessions import MaybeSignedIn, visitor
from citewire.display.links import Purpose
from citewire.service.installation import Installation

router = APIRouter()


def to_notice(app: Installation, title: str, text: str) -> Response:
    return redirect(app, f"/notice/{app.links.sign(Purpose.NOTICE, 'notice', title, text)}")


def to_mailbox(app: Installation, text: str) -> Response:
    """Lead to the page that tells the visitor to open their mail."""
    token = app.links.sign(Purpose.NOTICE, "check_mail", "Check your mail", text)
    return redirect(app, f"/notice/{token}")


def to_confirmation(app: Installation, email: str, then: str, *, is_sent: bool) -> Response:
    """Say that a confirmation link is coming, and `then` what it does, or why none is."""
    if is_sent:
        return to_mailbox(app, f"A link is on its way to {email}. {then}")
    return to_mailbox(
        app,
        f"Several links went to {email} in the last hours, so no other was sent. Use the latest "
        "link, which confirms what was chosen then, or try again in six hours.",
    )


@router.get("/notice/{token}")
def show(app: App, token: str, account: MaybeSignedIn) -> Response:
    template, title, text = app.links.read(Purpose.NOTICE, token)
    return page(app, template, account=account, title=title, text=text)


def refusal(request: Request, title: str, text: str, status: int) -> Response:
    """Return the page for a request that was refused, under the header that its visitor has."""
    app = request.app.state.app
    return notice(app, title, text, status, account=visitor(app, request))


def already_confirmed(request: Request, error: Exception) -> Response:
    app = request.app.state.app
    return page(app, "confirmed", account=visitor(app, request), text=str(error))
