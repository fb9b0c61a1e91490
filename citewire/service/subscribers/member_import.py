"""Subscribes the people in a table. A row that fails is reported, and holds up no other."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

from citewire.formats.members import Member
from citewire.formats.problem import Problem
from citewire.mail import addresses
from citewire.mail.links import Purpose
from citewire.model import names
from citewire.model.errors import InputError, SourceUnavailableError
from citewire.model.subscription import Applicant, Role
from citewire.service.catalog import plan
from citewire.service.installation import Installation
from citewire.service.subscribers import subscribe, topics
from citewire.service.subscribers.who import SearchQueuedError, application_for
from citewire.store import outbox, subscribers


@dataclass(frozen=True, slots=True)
class Outcome:
    line: int | None
    email: str
    result: Literal["added", "skipped", "waiting", "failed"]
    detail: str = ""
    welcome_id: int | None = None
    """The welcome message in the outbox."""


def import_members(
    app: Installation, rows: Iterable[Member | Problem], added_by: str = "", *, wait: bool = True
) -> Iterator[Outcome]:
    """Adds each row whose address has no account, and queues a welcome that names `added_by`.

    Without `wait`, searches at DBLP are queued, and their rows are left for the next import.
    """
    added_by = " ".join(added_by.split()) or app.settings.operator_email or ""
    first_lines: dict[str, int] = {}
    for row in rows:
        if isinstance(row, Problem):
            yield Outcome(row.line, "", "failed", row.message)
            continue
        try:
            email = addresses.normalise(row.email)
            if email in first_lines:
                yield Outcome(
                    row.line, email, "skipped", f"It is on line {first_lines[email]} too."
                )
                continue
            outcome = _add(app, replace(row, email=email), added_by, wait)
            first_lines[email] = row.line
        except SearchQueuedError as error:
            advice = f"{error} Import the file again in a few minutes."
            outcome = Outcome(row.line, row.email, "waiting", advice)
        except (InputError, SourceUnavailableError) as error:
            outcome = Outcome(row.line, row.email, "failed", str(error))
        yield outcome


def _add(app: Installation, member: Member, added_by: str, wait: bool) -> Outcome:
    with app.database.read() as session:
        known = subscribers.by_email(session, member.email)
    if known:
        left = "They have unsubscribed. Only they can return, by signing up on the site."
        detail = left if known.has_unsubscribed else "They have an account, which is unchanged."
        return Outcome(member.line, member.email, "skipped", detail)
    applicant, now = _applicant(app, member, wait), app.clock.now()
    # The subscriber and their welcome are one transaction, so nobody is added without being told.
    with app.database.write() as session:
        row = subscribe.enrol(app, session, applicant, member.email)
        link = app.links.to(Purpose.UNSUBSCRIBE, row.uid)
        message = app.composer.notice(
            "welcome", member.email, now, link, _welcome(app, applicant, added_by)
        )
        welcome_id = outbox.add(session, message, now, row.id)
    plan.plan(app, row)
    return Outcome(member.line, member.email, "added", f"From {_basis(applicant)}.", welcome_id)


def _applicant(app: Installation, member: Member, wait: bool) -> Applicant:
    if not member.who and not member.topics:
        raise InputError("Fill in who they are, or a topic.")
    interests = topics.interests_for(app, member.topics)
    named = (names.tidy(member.name),) if member.name else ()
    if not member.who:
        return Applicant(Role.LIKED, names=named, interests=interests)
    application = application_for(app, member.who, Role.OWN, fetch=False, wait=wait)
    if application.problems:
        raise InputError(application.problems[0].message)
    found = application.applicant
    return replace(found, names=(*named, *found.names), interests=interests)


def _welcome(app: Installation, applicant: Applicant, added_by: str) -> list[str]:
    site = f"{app.settings.site}/"
    return [
        f"You were added by {added_by or 'the operator of this Citewire'}.",
        f"Papers are chosen for you from {_basis(applicant)}.",
        f"To change that or the day of your digest, sign in with this address at {site}account",
        "If you do not want them, unsubscribe here:",
    ]


def _basis(applicant: Applicant) -> str:
    count = len(applicant.papers)
    papers = f"{count} given paper{'s' * (count != 1)}" if count else None
    if applicant.person:
        papers = f"the publications of {applicant.person.name}"
    return " and ".join(
        filter(None, [papers, *(f"the topic “{i.words}”" for i in applicant.interests)])
    )
