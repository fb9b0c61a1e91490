"""Chooses the papers of a group's digest. Nothing is stored here.

Members vote before the group's alerts and mutes apply, and only their votes are used. Otherwise the
owner could put any subject before a member's private profile, and read off the answer.
"""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from sqlmodel import Session

from citewire.index.index import Index
from citewire.model.digest import Digest, Item
from citewire.model.paper import Paper
from citewire.model.schedule import period
from citewire.model.text import with_and
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Ranker
from citewire.ranking.selection.group import share_places, wishes_of
from citewire.service import privacy
from citewire.service.alerts.matching import AlertMatcher, Owner
from citewire.service.alerts.owed import in_order, owed_to_group
from citewire.service.indexing import indexing
from citewire.service.indexing.live_index import as_indexed, recommendable
from citewire.service.installation import Installation
from citewire.service.polling import readiness
from citewire.service.recommendations.recommend import Candidates, Reader, recommend
from citewire.service.subscribers.display_names import display_names
from citewire.service.subscribers.profile import profiles_of
from citewire.store import alerts, arrivals, groups, hits
from citewire.store.tables.groups import GroupRow

_MOST_NAMED = 6


@dataclass(frozen=True, slots=True, eq=False)
class _Voter:
    """A member, or one of the group's own topics, which counts like a member."""

    name: str
    reader: Reader
    shares_reasons: bool = False


@dataclass(frozen=True, slots=True)
class Choice:
    """A digest that is not stored yet, and the catalog versions that it covers."""

    digest: Digest
    version: int | None
    """None while no digest has had papers, so that the next starts from the latest arrivals."""
    alert_versions: Mapping[int, int]
    """By alert id."""
    members: Mapping[int, bool]
    """The ids of those whom its reasons may name, and whether each shared their reasons."""


def choose(app: Installation, group: GroupRow, since: str | None) -> Choice:
    now, seen = app.clock.now(), group.seen_version
    indexed = indexing.recent(app, now if seen is None or since else _needed_time(app, group))
    index, version = indexed.index, indexed.edition.version
    with app.database.read() as session:
        older = [] if seen is not None else arrivals.latest(session, now, version, for_alerts=True)
        older += arrivals.dated_from(session, since, for_alerts=True) if since else []
        new = [] if seen is None else arrivals.after(session, seen, version)
        keys = recommendable(index, as_indexed(session, index, [*dict.fromkeys([*new, *older])]))
        rows, sent = alerts.rows_of(session, group), groups.already_sent(session, group.id)
        owing = owed_to_group(session, indexed, rows, sent, as_indexed(session, index, older))
        muted = AlertMatcher(index, index.rows(keys)).muted(Owner([r.alert for r in rows], own=()))
        kept_out = muted.union(*(one.kept_out_of_digest for one in owing))
        voters = _voters(session, index, group, keys, sent)
        candidates = Candidates.in_catalog(app, session, indexed, keys)
        found = recommend(candidates, [v.reader for v in voters], reasons=False) if voters else []
        wishes = [[item.paper for item in wishes_of(one.items, one.runners_up)] for one in found]
        winners = _by_vote(voters, wishes, kept_out, group.preferences.length)
        items = _items(index, found[0].ranker, winners) if winners else ()
        votes = Counter(paper.id for theirs in wishes for paper in theirs)
        listed = in_order(owing, votes, {item.paper.id for item in items})
        members = groups.subscribed(session, group.id)
        polled = () if app.settings.offline else members
        down = {name for row, _ in polled for name in readiness.unavailable(session, row)}
        digest = Digest(
            period=period(group.due_at, now),
            created_at=now,
            items=items,
            considered=len(keys),
            unavailable=tuple(sorted(down)),
            alerts=hits.read(session, [listed])[0],
            stopped_alerts=tuple(one.row.name for one in owing if one.is_refused),
        )
    complete = {one.row.id: version for one in owing if one.is_complete}
    sharing = {row.id: member.shares_reasons for row, member in members}
    return Choice(digest, None if seen is None and digest.is_empty else version, complete, sharing)


def _needed_time(app: Installation, group: GroupRow) -> datetime:
    """Returns the time up to which the index must be complete.

    That is when the digest fell due, or when a member's source last answered, if that is later.
    """
    now = app.clock.now()
    with app.database.read() as session:
        members = [row.id for row, _ in groups.subscribed(session, group.id)]
        polled = readiness.last_answers(session, members, now)
    return max([min(group.due_at or now, now), *polled.values()])


def _voters(
    session: Session, index: Index, group: GroupRow, keys: Sequence[str], sent: Collection[str]
) -> list[_Voter]:
    voters, length = [], group.preferences.length
    called = display_names(row for row, _ in groups.members(session, group.id))
    members = groups.subscribed(session, group.id)
    profiles = profiles_of(session, index, [row for row, _ in members], keys, exclude_sent=False)
    theirs = alerts.of_each(session, [row.id for row, _ in members])
    for (row, member), profile in zip(members, profiles, strict=True):
        profile = replace(profile, excluded={*profile.excluded, *sent})
        reader = Reader(profile, theirs[row.id], length)
        voters.append(_Voter(called[row.id], reader, member.shares_reasons))
    for topic in group.preferences.interests:
        profile = Profile(None, (), excluded=sent, interests=[topic])
        voters.append(_Voter(f"the topic “{topic.words}”", Reader(profile, (), length)))
    return voters


def _by_vote(
    voters: Sequence[_Voter], wishes: Sequence[Sequence[Paper]], kept_out: set[str], length: int
) -> dict[Paper, list[_Voter]]:
    """Returns the papers that win the vote, each with those who have asked for it."""
    papers = {p.id: p for theirs in wishes for p in theirs if kept_out.isdisjoint(p.identifiers)}
    ballots = [[paper.id for paper in theirs if paper.id in papers] for theirs in wishes]
    won = share_places(ballots, length)
    return {papers[key]: [voters[number] for number in numbers] for key, numbers in won.items()}


def _items(
    index: Index, ranker: Ranker, wanted: Mapping[Paper, Sequence[_Voter]]
) -> tuple[Item, ...]:
    """Says for whom each paper is, with the reason of the first of them who shares one."""
    sharing = list({v: None for voters in wanted.values() for v in voters if v.shares_reasons})
    keys = [paper.id for paper in wanted]
    shared = privacy.shared_reasons(
        index, ranker, [voter.reader.profile for voter in sharing], keys
    )
    reasons = dict(zip(sharing, shared, strict=True))

    def why(paper: Paper, voters: Sequence[_Voter]) -> str:
        given = (
            f" The reason given to {voter.name}: {reason}"
            for voter in voters
            if (reason := reasons.get(voter, {}).get(paper.id))
        )
        return f"For {_listed([voter.name for voter in voters])}.{next(given, '')}"

    return tuple(Item(paper, len(voters), why(paper, voters)) for paper, voters in wanted.items())


def _listed(names: list[str]) -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1} others"]
    return with_and(names)
