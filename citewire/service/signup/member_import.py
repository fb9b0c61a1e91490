"""Subscribes the people in a table, or invites those of whom it gives only the address.

A row that fails is reported, and holds up no other.
"""

from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, cast, get_args

from sqlmodel import Session

from citewire.display.links import Purpose
from citewire.formats.bad_entry import BadEntry
from citewire.formats.members import Member
from citewire.mail import addresses
from citewire.model import names
from citewire.model.errors import InputError, SourceUnavailableError
from citewire.model.subscription import Applicant, Role
from citewire.service.installation import Installation
from citewire.service.polling import lookup, plan, poll
from citewire.service.signup import invitations
from citewire.service.signup.who import SearchQueuedError, application_for
from citewire.service.subscribers import export, subscribe, topics
from citewire.store import libraries, member_imports, outbox, subscribers
from citewire.store.tables.member_imports import MemberImportRow

_Result = Literal["added", "invited", "skipped", "waiting", "failed"]


@dataclass(frozen=True, slots=True)
class Outcome:
    line: int | None
    email: str
    result: _Result
    detail: str = ""
    subscriber_id: int | None = None
    message_id: int | None = None
    """The welcome or the invitation in the outbox."""


def import_members(
    app: Installation, rows: Iterable[Member | BadEntry], added_by: str = ""
) -> Iterator[Outcome]:
    """Adds each row whose address has no account, and queues a welcome that names `added_by`."""
    for outcome in _outcomes(app, rows, added_by, wait=True):
        if outcome.result == "added" and not app.settings.offline:
            deque(poll.match_library(app, export.subscriber_at(app, outcome.email)), maxlen=0)
        with app.database.read() as session:
            [explained] = _with_unknown_ids(session, [outcome])
        yield explained


def begin_import(app: Installation, rows: Sequence[Member | BadEntry], added_by: str) -> None:
    """Imports without waiting. `finish_waiting` adds the rest, and `results` reports."""
    stored, now = [], app.clock.now()
    for row, outcome in zip(rows, _outcomes(app, rows, added_by, wait=False), strict=True):
        stored.append(kept := MemberImportRow(line=row.line, added_by=added_by, created_at=now))
        _note(kept, outcome)
        if isinstance(row, Member) and outcome.result == "waiting":
            kept.who, kept.name, kept.topics = row.who, row.name, list(row.topics)
    with app.database.write() as session:
        member_imports.replace(session, stored)
    finish_waiting(app)  # A worker may have done the searches before these rows were stored.


def finish_waiting(app: Installation) -> None:
    """Adds the waiting people whose searches are done. It is called after each poll."""
    with app.database.read() as session:
        waiting = member_imports.waiting(session)
    for row in waiting:
        if lookup.place_in_queue(app, row.who):
            return  # The rows are in the order of their searches at DBLP.
        member = Member(row.line or 0, row.email, row.who, tuple(row.topics), row.name)
        [outcome] = _outcomes(app, [member], row.added_by, wait=False)
        if outcome.result == "waiting":
            continue
        with app.database.write() as session:
            kept = member_imports.lock(session, row)
            # Another worker may have seen the account that we just made, and noted it as skipped.
            if kept and (kept.result == "waiting" or outcome.result == "added"):
                _note(kept, outcome)


def results(app: Installation) -> list[Outcome]:
    """Returns what has become so far of each row that `begin_import` was last given."""
    with app.database.read() as session:
        outcomes = [
            Outcome(row.line, row.email, cast("_Result", row.result), row.detail, row.subscriber_id)
            for row in member_imports.every(session)
        ]
        return _with_unknown_ids(session, outcomes)


def totals(outcomes: Iterable[Outcome]) -> str:
    """Returns a sentence such as "3 added, 0 skipped, 1 failed."."""
    counts = Counter(outcome.result for outcome in outcomes)
    usual = ("skipped", "failed") if counts["invited"] else ("added", "skipped", "failed")
    shown = (result for result in get_args(_Result) if counts[result] or result in usual)
    return ", ".join(f"{counts[result]:,} {result}" for result in shown) + "."


def _note(row: MemberImportRow, outcome: Outcome) -> None:
    row.email, row.result, row.detail = outcome.email, outcome.result, outcome.detail
    row.subscriber_id, row.who, row.name, row.topics = outcome.subscriber_id, "", "", []


def _with_unknown_ids(session: Session, outcomes: Sequence[Outcome]) -> list[Outcome]:
    """Adds to each new subscriber's outcome the ids of theirs that no source has described."""
    added = [o.subscriber_id for o in outcomes if o.subscriber_id and o.result == "added"]
    singles = libraries.added_singly_by_each(session, added)

    def explained(outcome: Outcome) -> Outcome:
        entries = singles[outcome.subscriber_id or 0] if outcome.result == "added" else []
        if not (unknown := ", ".join(e.key for e in entries if not (e.matched or e.title))):
            return outcome
        advice = f"Not found so far, and so not used: {unknown}. Check for typing mistakes."
        return replace(outcome, detail=f"{outcome.detail} {advice}")

    return list(map(explained, outcomes))


def _outcomes(
    app: Installation, rows: Iterable[Member | BadEntry], added_by: str, *, wait: bool
) -> Iterator[Outcome]:
    added_by = " ".join(added_by.split()) or app.settings.operator_email or ""
    first: dict[str, Outcome] = {}
    for row in rows:
        if isinstance(row, BadEntry):
            yield Outcome(row.line, "", "failed", row.message)
            continue
        try:
            email = addresses.normalise(row.email)
            if earlier := first.get(email):
                detail = f"It is on line {earlier.line} too."
                outcome = Outcome(row.line, email, "skipped", detail, earlier.subscriber_id)
            else:
                outcome = first[email] = _add(app, replace(row, email=email), added_by, wait)
        except (InputError, SourceUnavailableError) as error:
            outcome = Outcome(row.line, row.email, "failed", str(error))
        yield outcome


def _add(app: Installation, member: Member, added_by: str, wait: bool) -> Outcome:
    if not member.who and not member.topics:
        return _invite(app, member, added_by)
    with app.database.read() as session:
        if skipped := _skipped(session, member):
            return skipped
    try:
        applicant, now = _applicant(app, member, wait), app.clock.now()
    except SearchQueuedError:
        detail = f"They will be added once the search for {member.who} is done."
        return Outcome(member.line, member.email, "waiting", detail)
    # The subscriber and their welcome are one transaction, so nobody is added without being told.
    with app.database.write() as session:
        if skipped := _skipped(session, member):
            return skipped
        row = subscribe.enrol(app, session, applicant, member.email)
        link = app.links.to(Purpose.UNSUBSCRIBE, row.uid)
        message = app.composer.notice(
            "welcome", member.email, now, link, _welcome(app, applicant, added_by)
        )
        message_id = outbox.add(session, message, now, row.id)
    plan.plan(app, row)
    detail = f"From {_basis(applicant)}."
    if (person := applicant.person) and person.page:  # The operator can then spot a namesake.
        detail += f" The page is {', '.join(filter(None, [person.page, person.affiliation]))}."
    return Outcome(member.line, member.email, "added", detail, row.id, message_id)


def _invite(app: Installation, member: Member, added_by: str) -> Outcome:
    with app.database.write() as session:
        if skipped := _skipped(session, member):
            return skipped
        message_id = invitations.invite(
            app, session, member.email, names.tidy(member.name), added_by
        )
    if message_id is None:
        detail = "They were invited before. To invite them again, first withdraw that invitation."
        return Outcome(member.line, member.email, "skipped", detail)
    detail = "They get no digest until they accept."
    return Outcome(member.line, member.email, "invited", detail, message_id=message_id)


def _skipped(session: Session, member: Member) -> Outcome | None:
    if not (known := subscribers.by_email(session, member.email)):
        return None
    left = "They have unsubscribed. Only they can return, by signing up on the site."
    detail = left if known.has_unsubscribed else "They have an account, which is unchanged."
    return Outcome(member.line, member.email, "skipped", detail, known.id)


def _applicant(app: Installation, member: Member, wait: bool) -> Applicant:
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
