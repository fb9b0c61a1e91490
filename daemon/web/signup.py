"""From the first page to a confirmed subscription."""

from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Form, Response, UploadFile

from citewire.daemon.web.pages import WAKES, App, notice, page, redirect
from citewire.daemon.web.uploads import LongForm, texts
from citewire.mail.links import BadLinkError
from citewire.model import names
from citewire.model.errors import InputError
from citewire.model.subscription import Role
from citewire.service import applicants, lookup, signup, status
from citewire.service.installation import Installation

router = APIRouter()
_Text = Annotated[str, Form()]


@router.get("/")
def home(app: App) -> Response:
    return _home(app, {})


@router.get("/names")
def suggest(app: App, typed: str = "") -> list[str]:
    return lookup.suggest(app, typed)


@router.post("/start", dependencies=WAKES)
def start(
    app: App,
    who: _Text = "",
    papers: _Text = "",
    name: _Text = "",
    role: Annotated[Role, Form()] = Role.OWN,
    file: UploadFile | None = None,
) -> Response:
    try:
        if file and file.filename:
            application = applicants.from_file(file.file, file.filename, role)
        elif papers.strip() or applicants.names_papers(who):
            application = applicants.from_text(papers.strip() or who, role)
        elif (found := lookup.find(app, who)).certain:
            application = applicants.from_person(app, found.people[0], role, fetch=False)
        else:
            return page(app, "choose", found=found, who=who, role=role, name=name)
    except InputError as error:
        typed = {"who": who, "papers": papers, "name": name, "role": role}
        return _home(app, typed, str(error), by_file=bool(file))
    applicant = application.applicant
    if names.fold(name):
        applicant = replace(applicant, names=(names.tidy(name[:200]), *applicant.names))
    token = signup.begin(app, applicant)
    if application.mixed_page:
        return page(app, "mixed", application=application, token=token, role=role, name=name)
    if application.problems:
        return _visit(app, token, problems=application.problems)
    return redirect(app, f"/start/{token}")


@router.get("/start/{token}")
def visit(app: App, token: str) -> Response:
    return _visit(app, token)


@router.post("/start/{token}", dependencies=WAKES)
def proceed(app: App, token: str, form: LongForm) -> Response:
    """One form holds the boxes and the address, so that neither button loses the other's input."""
    signup.tick(app, token, texts(form, "shown"), texts(form, "paper"))
    email = "".join(texts(form, "email"))
    if "update" in form:
        return _visit(app, token, email=email) if email else redirect(app, f"/start/{token}")
    try:
        email = signup.request_confirmation(app, token, email)
    except BadLinkError:
        raise
    except InputError as error:
        return _visit(app, token, 400, email=email, error=str(error))
    return page(app, "check_mail", email=email, by_maildir=not app.settings.smtp_url)


@router.get("/confirm/{token}")
def ask_to_confirm(app: App, token: str) -> Response:
    try:
        return page(app, "confirm", email=signup.pending_address(app, token))
    except signup.AlreadyConfirmedError as done:
        return notice(app, "You are subscribed", str(done))


@router.post("/confirm/{token}", dependencies=WAKES)
def confirm(app: App, token: str) -> Response:
    try:
        subscriber = signup.confirm(app, token)
    except signup.AlreadyConfirmedError as done:
        return notice(app, "You are subscribed", str(done))
    return page(app, "welcome", subscriber=subscriber, by_maildir=not app.settings.smtp_url)


def _home(
    app: Installation, typed: dict[str, str], error: str | None = None, *, by_file: bool = False
) -> Response:
    return page(
        app,
        "home",
        400 if error else 200,
        typed=typed,
        error=error,
        by_file=by_file,
        offline=app.settings.offline,
        unreachable=status.unreachable(app),
    )


def _visit(app: Installation, token: str, code: int = 200, **values: object) -> Response:
    defaults = {"email": "", "error": None, "problems": ()}
    seen = signup.visit(app, token)
    trouble = [] if app.settings.offline else status.unreachable(app)
    return page(
        app, "visit", code, token=token, visit=seen, unreachable=trouble, **defaults | values
    )
