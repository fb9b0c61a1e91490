"""Adding a subscriber: a guest is described by papers, and is then given an address."""

from dataclasses import replace

from sqlmodel import Session

from citewire.model.errors import InputError
from citewire.model.records import Origin
from citewire.model.schedule import Schedule
from citewire.model.subscription import Applicant, Role
from citewire.service.catalog import uploads
from citewire.service.catalog.ingest import ingest, queue_enrichment
from citewire.service.installation import Installation
from citewire.service.polling import plan
from citewire.service.subscribers import interests
from citewire.store import (
    alerts,
    catalog,
    due,
    feedback,
    invitations,
    libraries,
    people,
    subscribers,
)
from citewire.store.tables.polling import Need
from citewire.store.tables.subscribers import SubscriberRow


def subscribe(
    app: Installation, applicant: Applicant, email: str, *, replace_papers: bool = False
) -> SubscriberRow:
    """Adds a subscriber for the operator, without asking the address for confirmation.

    If they exist, the papers are added to theirs, or with `replace_papers` take the place of those
    in the same role. Their pause and settings stay. Someone who has unsubscribed is refused.
    """
    with app.database.write() as session:
        subscriber = enrol(app, session, applicant, email, replace_papers=replace_papers)
    plan.plan(app, subscriber)
    return subscriber


def enrol(
    app: Installation,
    session: Session,
    applicant: Applicant,
    email: str,
    *,
    replace_papers: bool = False,
) -> SubscriberRow:
    """Does what `subscribe` does inside a transaction. The caller then plans the watches."""
    known = subscribers.by_email(session, email)
    refuse_if_unsubscribed(app, known)
    if not known or replace_papers:
        refuse_if_nothing_is_wanted(applicant)
    if applicant.person and applicant.papers:
        # The operator is trusted, so a DBLP page enters the catalog as an import would.
        ingest(app, session, applicant.papers, Origin.IMPORT)
        people.describe(session, [applicant.person])
        applicant = replace(applicant, papers=())
    guest = subscribers.add(session, app.clock.now())
    describe(app, session, guest, applicant)
    if known and replace_papers:
        if applicant.person or applicant.papers or applicant.screening:
            libraries.remove_replaced(session, known.id, applicant.role, guest.id)
        known.names = guest.names or known.names
    row = admit(app, session, guest, email)
    if known and replace_papers:
        session.flush()
        uploads.drop_removed(session, row.id)
    return row


def refuse_if_nothing_is_wanted(applicant: Applicant) -> None:
    """Raises an error if a new reader gives only a table in which every paper is rejected."""
    if (screening := applicant.screening) and not (screening.relevant or applicant.interests):
        raise InputError(
            f"The file marks no paper as relevant ({screening}), so there is nothing to start "
            "from. Mark the papers to keep with yes, 1 or included, or begin with a file of them."
        )


def refuse_if_unsubscribed(app: Installation, row: SubscriberRow | None) -> None:
    """Raises an error that says how the person can return, if they have unsubscribed."""
    if row and row.has_unsubscribed:
        raise InputError(
            f"{row.email} unsubscribed on {row.unsubscribed_at:%Y-%m-%d}, and only they can undo "
            f"that. To return, they can sign up again at {app.settings.site}/ with that address."
        )


def extend(app: Installation, subscriber_id: int, applicant: Applicant) -> None:
    """Adds papers to an existing subscriber."""
    with app.database.write() as session:
        row = subscribers.lock(session, subscriber_id)
        describe(app, session, row, applicant)
        _look_up_rejected(app, session, row.id)
    plan.plan(app, row)


def describe(app: Installation, session: Session, row: SubscriberRow, applicant: Applicant) -> None:
    """Add an applicant's list, papers, topics and names to what describes a subscriber."""
    row.names = list(dict.fromkeys([*row.names, *applicant.names]))
    interests.adopt(row, applicant.interests)
    held = {entry.key: entry.role for entry in libraries.entries(session, row.id)}
    papers = uploads.add_entries(app, session, row.id, applicant.papers)
    if person := applicant.person:
        libraries.add_list(session, row.id, person.key, applicant.role)
        if not person.pid and applicant.role is Role.OWN:
            # Keep them in the library: once DBLP gives them pids, the name no longer finds them.
            papers += catalog.written_by(session, [person.key])
    # An own paper that is also liked stays own, and a disambiguation page unticks nothing.
    key_of = catalog.keys(session, papers)
    if not applicant.ticked:
        papers = [paper for paper in papers if key_of[paper] not in held]
    elif applicant.role is Role.LIKED:
        papers = [paper for paper in papers if held.get(key_of[paper]) is not Role.OWN]
    libraries.add_papers(session, row.id, papers, applicant.role, ticked=applicant.ticked)
    if screening := applicant.screening:
        rated = [*screening.irrelevant, *screening.relevant]
        keys = uploads.add_entries(app, session, row.id, rated)
        ratings = {key: n >= len(screening.irrelevant) for n, key in enumerate(keys)}
        feedback.record_all(session, row.id, ratings, app.clock.now())


def admit(app: Installation, session: Session, guest: SubscriberRow, email: str) -> SubscriberRow:
    """Gives a guest an address, and returns the subscriber.

    If the address has an account, the guest's papers and ratings are added to it, and its settings
    stay. A pause ends only for someone who had unsubscribed and now returns.
    """
    now = app.clock.now()
    row = subscribers.by_email(session, email) or guest
    is_new = row is guest or subscribers.is_blank(session, row)
    if row is guest:
        weekly = Schedule(weekday=now.weekday(), hour=now.hour)
        row.preferences = replace(row.preferences, schedule=weekly)
    else:
        libraries.add_from(session, guest.id, row.id)
        row.names = list(dict.fromkeys([*row.names, *guest.names]))
        interests.adopt(row, guest.preferences.interests)
        ratings = {key: said.relevant for key, said in feedback.of(session, guest.id).items()}
        feedback.record_all(session, row.id, ratings, now)
        session.delete(guest)
    if is_new or row.unsubscribed_at:
        paused = row.preferences.paused and not row.has_unsubscribed
        row.email, row.subscribed_at = email, now
        row.unsubscribed_at = row.seen_version = row.preview = row.waiting_since = None
        row.preferences = replace(row.preferences, paused=paused)
        due.finish(row, None if paused else now)
        for alert in alerts.rows_of(session, row.id):  # Nothing is owed for the time away.
            alerts.start(session, row, alert, now)
        invitations.accept(session, row)
    _look_up_rejected(app, session, row.id)
    return row


def _look_up_rejected(app: Installation, session: Session, subscriber_id: int) -> None:
    """Fetches the text of papers that are rated irrelevant by id alone, so that they can count."""
    ratings = feedback.of(session, subscriber_id)
    bare = [[key] for key, said in ratings.items() if not (said.relevant or said.title)]
    queue_enrichment(app, session, bare, Need.CONTEXT)
