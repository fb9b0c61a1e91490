"""The sign-up pages, from the home page to a confirmed subscription."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal

from fastapi import APIRouter, Form, Response

from citewire.daemon.web import cards
from citewire.daemon.web.discovery.concurrency import BROWSING
from citewire.daemon.web.feedback import VERDICTS
from citewire.daemon.web.guards import limited
from citewire.daemon.web.navigation import LONGEST_LINK, Back, Location
from citewire.daemon.web.outcomes import to_confirmation
from citewire.daemon.web.pages import WAKES, App, Text, page, redirect
from citewire.daemon.web.sessions import Account, MaybeSignedIn, SignedIn, check_form_key, sign_in
from citewire.daemon.web.upload_report import UploadReport, report_for
from citewire.daemon.web.uploads import LongForm, Uploads, application_from, texts
from citewire.display.links import BadLinkError
from citewire.model import names
from citewire.model.errors import InputError
from citewire.model.people import Person
from citewire.model.subscription import Role
from citewire.service.digests.guest_preview import guest_preview
from citewire.service.encryption import seal, unseal
from citewire.service.installation import Installation
from citewire.service.operations import status
from citewire.service.polling import lookup
from citewire.service.polling.namesakes import Found
from citewire.service.signup import applicants, signup
from citewire.service.signup.start import from_anything, from_topics
from citewire.service.subscribers import feedback, joining, subscribe
from citewire.store.tables.subscribers import SubscriberRow

router = APIRouter()


@dataclass(frozen=True, slots=True)
class _MixedPage:
    """The question after a sign-up from a disambiguation page."""

    name: str
    namesakes: tuple[Person, ...]
    """Those whom only the uploaded file names. The catalog has the others."""
    hidden: dict[str, str]
    """The fields of the form that goes on with a namesake."""


@router.get("/")
def home(app: App, account: MaybeSignedIn) -> Response:
    if not account:
        return _home(app, None, {})
    return redirect(app, "/start" if joining.is_blank(app, account.subscriber) else "/today")


@router.get("/start")
def start_again(app: App, account: MaybeSignedIn, other: bool = False) -> Response:
    """The sign-up form, also for someone who is signed in. `other` opens the other ways."""
    return _home(app, account, {}, other=other)


@router.get("/names", dependencies=[limited("suggest", times=50)])
def suggest(app: App, typed: str = "") -> list[str]:
    return lookup.suggest(app, typed)


@router.get("/names/queue")
def search_queue(app: App, who: str = "") -> Response:
    return page(app, "search_queue", who=who, place=lookup.place_in_queue(app, who))


@router.post("/start", dependencies=[limited("look-up"), *WAKES])
def start(
    app: App,
    files: Uploads,
    account: MaybeSignedIn,
    who: Text = "",
    papers: Text = "",
    name: Text = "",
    role: Annotated[Role, Form()] = Role.OWN,
    kind: Annotated[Literal["", "person", "topic"], Form()] = "",
) -> Response:
    """Begin a sign-up. `kind` says whether `who` is a name or a topic, and is guessed if empty."""
    application: applicants.Application | Found
    try:
        if kind == "topic":
            application = from_topics(app, who)
        elif kind or role is Role.LIKED or not who.strip():
            application = application_from(app, who, papers, files, role)
        else:
            application = from_anything(app, who, role)
        if isinstance(application, applicants.Application):
            subscribe.refuse_if_nothing_is_wanted(application.applicant)
    except InputError as error:
        typed = {"who": who, "papers": papers, "name": name, "role": role}
        return _home(app, account, typed, str(error), by_file=bool(files))
    hidden = {"role": role.value, "name": name, "kind": kind}
    if isinstance(application, Found):
        choice = {"action": "/start", "hidden": hidden}
        return page(app, "choose", account=account, found=application, who=who, **choice)
    applicant = application.applicant
    if names.fold(name):
        applicant = replace(applicant, names=(names.tidy(name[:200]), *applicant.names))
    token = signup.begin(app, applicant)
    if mixed := application.mixed_page:
        known = {one.key for one in applicants.namesakes_of(app, mixed.name)}
        others = tuple(one for one in application.namesakes if one.key not in known)
        question = seal(app, token, _MixedPage(mixed.name, others, hidden))
        if len(link := f"/start/{token}/mixed?question={question}") > LONGEST_LINK:
            return ask_which(app, account, token, question)  # A reload leaves an unused guest.
        return redirect(app, link)
    doubtful = applicants.seems_not_own(applicant, [name] if names.fold(name) else [])
    report = UploadReport.of(application, is_doubtful=doubtful).sealed(app, token)
    return redirect(app, Location(f"/start/{token}", {}, 1).link(report=report))


@router.get("/start/{token}/mixed")
def ask_which(app: App, account: MaybeSignedIn, token: str, question: str = "") -> Response:
    if not (mixed := unseal(app, token, question, _MixedPage)):
        return redirect(app, f"/start/{token}")
    namesakes = [*applicants.namesakes_of(app, mixed.name), *mixed.namesakes]
    return page(app, "mixed", account=account, token=token, mixed=mixed, namesakes=namesakes)


@router.get("/start/{token}", dependencies=BROWSING)
def visit(
    app: App, account: MaybeSignedIn, token: str, report: str = "", email: str = ""
) -> Response:
    typed = unseal(app, token, email, str) or ""
    return _visit(app, account, token, report=report_for(app, token, report), email=typed)


@router.post("/start/{token}", dependencies=[limited("sign-up"), *WAKES])
def proceed(app: App, account: MaybeSignedIn, token: str, form: LongForm) -> Response:
    """Save the checkboxes, then update the preview, subscribe or mail a confirmation link."""
    signup.tick(app, token, texts(form, "shown"), texts(form, "paper"))
    signup.search_pubmed(app, token, allowed="pubmed" in form)
    email = "".join(texts(form, "email"))
    if "update" in form:
        typed = email and seal(app, token, email[:300])
        return redirect(app, Location(f"/start/{token}", {}, 1).link(email=typed))
    try:
        if account and _is_for(account):
            check_form_key(form, account.form_key)
            return _welcome(app, signup.add_to_account(app, token, str(account.subscriber.email)))
        email, is_sent = signup.request_confirmation(app, token, email)
    except BadLinkError:
        raise
    except InputError as error:
        return _visit(app, account, token, 400, email=email, error=str(error))
    return to_confirmation(app, email, "Open it to confirm.", is_sent=is_sent)


@router.post("/start/{token}/rate/{verdict}", dependencies=[limited("card", times=100)])
def rate(
    app: App, back: Back, token: str, verdict: Literal["relevant", "irrelevant", "undo"], paper: str
) -> Response:
    feedback.rate(app, signup.guest(app, token), paper, VERDICTS[verdict])
    return back.response(f"/start/{token}")


@router.post("/start/{token}/liked", dependencies=[limited("sign-up"), *WAKES])
def mark_as_liked(app: App, token: str, form: LongForm) -> Response:
    signup.mark_as_liked(app, token, texts(form, "paper"))
    return redirect(app, f"/start/{token}")


@router.get("/confirm/{token}")
def ask_to_confirm(app: App, token: str) -> Response:
    email = signup.pending_address(app, token)
    return page(app, "confirm", title="Confirm your subscription", email=email)


@router.post("/confirm/{token}", dependencies=WAKES)
def confirm(app: App, token: str) -> Response:
    subscriber = signup.confirm(app, token)
    return sign_in(app, _welcome(app, subscriber), subscriber)


@router.get("/welcome")
def welcome(account: SignedIn, again: bool = False) -> Response:
    """`again` is set for someone who had an account, to which the papers were added."""
    return page(account.app, "welcome", account=account, subscriber=account.subscriber, again=again)


def _welcome(app: Installation, subscriber: SubscriberRow) -> Response:
    had_digests = subscriber.seen_version is not None
    return redirect(app, "/welcome" + "?again=true" * had_digests)


def _is_for(account: Account) -> bool:
    """Return whether the sign-up is for this account. On an open site, it may be another's."""
    return account.app.settings.members_only or joining.is_blank(account.app, account.subscriber)


def _home(
    app: Installation,
    account: Account | None,
    typed: dict[str, str],
    error: str | None = None,
    *,
    by_file: bool = False,
    other: bool = False,
) -> Response:
    return page(
        app,
        "home",
        400 if error else 200,
        account=account,
        typed=typed,
        error=error,
        by_file=by_file,
        other=other,
        offline=app.settings.offline,
        unreachable=status.unreachable(app),
    )


def _visit(
    app: Installation, account: Account | None, token: str, code: int = 200, **values: object
) -> Response:
    defaults = {"email": "", "error": None, "report": UploadReport()}
    seen, preview = signup.visit(app, token), guest_preview(app, token)
    buttons = cards.for_guest(token, {rated.paper.id: rated.relevant for rated in preview.rated})
    trouble = [] if app.settings.offline else status.unreachable(app)
    return page(
        app,
        "visit",
        code,
        token=token,
        account=account,
        is_for_account=account and _is_for(account),
        visit=seen,
        preview=preview,
        cards=buttons,
        unreachable=trouble,
        **defaults | values,
    )
