"""Exports all the data that is stored about a subscriber."""

from dataclasses import asdict
from datetime import datetime
from typing import Any

from sqlmodel import Session

from citewire.display.links import Purpose
from citewire.mail import addresses
from citewire.model.alerts import Hit
from citewire.model.digest import Digest, Item
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.service.installation import Installation
from citewire.service.subscribers import interests, library, zotero
from citewire.store import (
    alerts,
    catalog,
    chat,
    close_papers,
    decisions,
    digests,
    drafts,
    feedback,
    group_invitations,
    groups,
    identities,
    invitations,
    notes,
    paper_requests,
    retractions,
    saved,
    sessions,
    shares,
    subscribers,
    tokens,
)
from citewire.store.tables.drafts import DraftRow
from citewire.store.tables.groups import GroupRow, MemberRow
from citewire.store.tables.saved import ShareRow
from citewire.store.tables.subscribers import SubscriberRow


def subscriber_at(app: Installation, typed: str) -> SubscriberRow:
    email = addresses.normalise(typed)
    with app.database.read() as session:
        if subscriber := subscribers.by_email(session, email):
            return subscriber
    raise InputError(f"{email} has not subscribed. Add them with: citewire subscribe")


def export(app: Installation, subscriber: SubscriberRow) -> dict[str, Any]:
    """Return all that is `stored`, with the interests that are found in their papers."""
    with app.database.read() as session:
        found = interests.found(app, session, subscriber)
    return stored(app, subscriber) | {"interests": list(map(asdict, found))}


def stored(app: Installation, subscriber: SubscriberRow) -> dict[str, Any]:
    """Return the subscriber's data, ready for JSON. Lists run from oldest to newest."""
    with app.database.read() as session:
        papers = library.read(session, subscriber.id)
        sent = digests.of(session, subscriber.id, all_hits=True)
        zotero_link = zotero.exported(session, subscriber.id)
        sent_earlier = digests.papers_of_deleted(session, subscriber.id)
        verdicts = feedback.of(session, subscriber.id)
        collections = [
            {
                "name": c.name,
                "is_interest": c.is_interest,
                "papers": _saved(session, c.id),
                "decisions": _decisions(session, c.id),
                "draft": _draft(session, drafts.of(session, c.id)),
            }
            for c in saved.collections(session, subscriber.id)
        ]
        memberships, hook = _groups(app, session, subscriber.id), chat.hook_of(session, subscriber)
        to_groups = _group_invitations(session, subscriber)
        api_tokens = [
            {"name": token.name, "created_at": token.created_at.isoformat()}
            for token in tokens.of(session, subscriber.id)
        ]
        shared = _notes_and_shares(session, subscriber.id)
        their_alerts = alerts.of(session, subscriber.id)
        requests = [
            {"id": row.identifier, "note": row.note, "at": row.requested_at.isoformat()}
            for row in paper_requests.of(session, subscriber.id)
        ]
        retracted = retractions.reported(session, [subscriber.id])[subscriber.id]
        sign_ins = [row.started_at.isoformat() for row in sessions.of(session, subscriber.id)]
        linked = [
            {"issuer": row.issuer, "subject": row.subject, "email": row.email}
            for row in identities.of(session, subscriber.id)
        ]
        invited = [
            {"email": row.email, "name": row.name, "at": row.invited_at.isoformat()}
            for row in invitations.of(session, subscriber.id)
        ]
    moments = {
        "subscribed_at": subscriber.subscribed_at,
        "unsubscribed_at": subscriber.unsubscribed_at,
        "next_digest_at": subscriber.next_digest_at,
    }
    return {
        "email": subscriber.email,
        "names": subscriber.names,
        **{name: moment and moment.isoformat() for name, moment in moments.items()},
        "stop_reason": subscriber.stop_reason if subscriber.is_stopped else None,
        "bounced_digests": subscriber.bounced_digests,
        "feed": app.links.feed(subscriber.feed_key),
        "preferences": asdict(subscriber.preferences),
        "alerts": list(map(asdict, their_alerts)),
        "publication_lists": [
            {"name": person.name, "pid": person.pid, "role": role} for person, role in papers.lists
        ],
        "papers": [
            {
                "id": entry.key,
                "title": entry.title,
                "role": entry.role,
                "counts": entry.ticked,
                "matched": entry.matched,
            }
            for entry in reversed(papers.entries)
        ],
        "digests": [
            {"link": app.links.to(Purpose.DIGEST, subscriber.uid, d.period), **as_json(d)}
            for d in reversed(sent)
        ],
        "papers_of_deleted_digests": sent_earlier,
        "feedback": [_rating(key, verdict) for key, verdict in verdicts.items()],
        "collections": collections,
        **shared,
        "requested_papers": requests,
        "reported_retractions": retracted,
        "zotero": zotero_link,
        "groups": memberships,
        "group_invitations": to_groups,
        "chat": hook and {"service": hook.service, "error": hook.error},
        "api_tokens": api_tokens,
        "sign_ins": sign_ins,
        "identities": linked,
        "invitations": invited,
    }


def as_json(digest: Digest) -> dict[str, Any]:
    return {
        "period": digest.period,
        "created_at": digest.created_at.isoformat(),
        "considered": digest.considered,
        "unavailable": digest.unavailable,
        "papers": list(map(_item, digest.items)),
        "collections": [
            {"name": one.name, "papers": list(map(_item, one.items))} for one in digest.collections
        ],
        "alerts": [
            {"name": alert.name, "papers": list(map(_hit, alert.hits))} for alert in digest.alerts
        ],
        "alerts_only": digest.alerts_only,
        "runners_up": list(map(_item, digest.runners_up)),
        "classic": digest.classic and _item(digest.classic),
        "much_read": digest.much_read and _item(digest.much_read),
        "person": digest.person and {**asdict(digest.person.author), "why": digest.person.why},
    }


def _groups(app: Installation, session: Session, subscriber_id: int) -> list[dict[str, Any]]:
    """Of a group's reading list, only the subscriber's own part is theirs to take."""

    def exported(group: GroupRow, member: MemberRow) -> dict[str, Any]:
        listed = groups.reading_list(session, group.id).id
        adders, added = groups.who_added(session, listed), saved.keys(session, [listed])
        said = {key: n for n, key in notes.by(session, subscriber_id) if n.collection_id == listed}
        return {
            "name": group.name,
            "is_owner": member.is_owner,
            "joined_at": member.joined_at.isoformat(),
            "shares_reasons": member.shares_reasons,
            "calendar": app.links.calendar(member.calendar_key),
            "recommended": [
                {
                    "id": key,
                    "note": said[key].text if key in said else "",
                    "at": (said[key].written_at if key in said else added[key]).isoformat(),
                }
                for key in reversed(added)
                if key in said or adders.get(key) == subscriber_id
            ],
            "presents": [
                {"id": key, "day": row.day and row.day.isoformat(), "time": row.time}
                for key, row in groups.meetings(session, group.id).items()
                if row.presenter_id == subscriber_id
            ],
        }

    return [exported(*pair) for pair in groups.of(session, subscriber_id)]


def _group_invitations(session: Session, subscriber: SubscriberRow) -> list[dict[str, Any]]:
    """The sender is not told the answer, which would show that the address has an account."""
    return [
        {
            "group": name,
            "to": row.email,
            "at": row.invited_at.isoformat(),
            "state": row.state if row.email == subscriber.email else None,
        }
        for row, name in group_invitations.involving(session, subscriber)
    ]


def _draft(session: Session, row: DraftRow | None) -> dict[str, Any] | None:
    if not row:
        return None
    return {
        **asdict(row.content),
        "authors": [author.name for author in row.content.authors],
        "references": list(map(_paper, row.content.references)),
        "is_watched": row.is_watched,
        "changed_at": row.changed_at.isoformat(),
        "close_papers": [
            {"id": one.identifier, "at": one.found_at.isoformat(), **asdict(one.comparison)}
            for one in reversed(close_papers.rows_of(session, row.collection_id))
        ],
    }


def _notes_and_shares(session: Session, subscriber_id: int) -> dict[str, list[dict[str, Any]]]:
    """A collection that the subscriber can no longer open is not named."""
    grants = shares.grants_to(session, subscriber_id)
    names = {grant.collection.id: grant.collection.name for grant in grants}
    own = [row.id for row in saved.collections(session, subscriber_id)]

    def paper(collection_id: int, key: str, at: datetime) -> dict[str, str | None]:
        return {"collection": names.get(collection_id), "id": key, "at": at.isoformat()}

    def rights(collection_id: int, given: ShareRow | shares.Grant) -> dict[str, object]:
        allowed = {"may_add": given.may_add, "shows_draft": given.shows_draft}
        return {"collection": names[collection_id], **allowed}

    return {
        "notes": [
            {**paper(n.collection_id, key, n.written_at), "text": n.text, "is_shown": n.is_shown}
            for n, key in notes.by(session, subscriber_id)
        ],
        "shares": [
            {**rights(number, share), "email": share.email, "group": group}
            for number in own
            for share, group in shares.with_group_names(session, number)
        ],
        "shared_with_you": [
            rights(g.collection.id, g) for g in grants if g.collection.id not in own
        ],
        "added_to_shared": [
            paper(row.collection_id, row.identifier, row.saved_at)
            for row in saved.added_by(session, subscriber_id)
        ],
    }


def _rating(key: str, verdict: feedback.Verdict) -> dict[str, Any]:
    return {
        "id": key,
        "title": verdict.title,
        "relevant": verdict.relevant,
        "correction": verdict.correction and asdict(verdict.correction),
        "at": verdict.given_at.isoformat(),
    }


def _saved(session: Session, collection_id: int) -> list[dict[str, str]]:
    moments = saved.keys(session, [collection_id])
    return [{"id": key, "at": moments[key].isoformat()} for key in reversed(moments)]


def _decisions(session: Session, collection_id: int) -> list[dict[str, Any]]:
    decided = decisions.of(session, collection_id)
    papers = catalog.papers(session, decided)
    return [
        {"id": key, "title": papers[key].title, "relevant": relevant, "at": at.isoformat()}
        for key, (relevant, at, _) in sorted(decided.items(), key=lambda pair: pair[1].made_at)
    ]


def _paper(paper: Paper) -> dict[str, Any]:
    authors = [author.name for author in paper.authors]
    return {"id": paper.id, "title": paper.title, "authors": authors, "date": paper.date}


def _hit(hit: Hit) -> dict[str, Any]:
    return {**_paper(hit.paper), "cites": list(map(asdict, hit.cites))}


def _item(item: Item) -> dict[str, Any]:
    return {
        **_paper(item.paper),
        "score": item.score,
        "why": item.why,
        "interest": item.interest,
        "marks": item.marks,
        "shares": dict(item.shares),
        "behind": item.behind,
        "machine_written_summary": item.summary,
    }
