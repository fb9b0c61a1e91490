"""Chooses the papers of a group's digest. Nothing is stored here."""

from collections.abc import Mapping, Sequence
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
from citewire.service.groups.membership import name_of
from citewire.service.indexing import indexing
from citewire.service.indexing.live_index import as_indexed
from citewire.service.installation import Installation
from citewire.service.polling import readiness
from citewire.service.recommendations.recommend import Candidates, Reader, recommend
from citewire.service.subscribers.profile import profiles_of
from citewire.store import alerts, arrivals, groups
from citewire.store.tables.groups import GroupRow

_MOST_NAMED = 6


@dataclass(frozen=True, slots=True, eq=False)
class _Voter:
    """A member, or one of the group's own topics, which counts like a member."""

    name: str
    reader: Reader
    shares_reasons: bool = False


def choose(app: Installation, group: GroupRow, since: str | None) -> tuple[Digest, int | None]:
    """Returns the digest, and the catalog version that it covers."""
    now, seen = app.clock.now(), group.seen_version
    indexed = indexing.recent(app, now if seen is None or since else _needed_time(app, group))
    index, version = indexed.index, indexed.edition.version
    with app.database.read() as session:
        if seen is None:
            keys = arrivals.latest(session, now, version)
        else:
            keys = arrivals.after(session, seen, version)
        if since:
            keys = list(dict.fromkeys([*keys, *arrivals.dated_from(session, since)]))
        keys = as_indexed(session, index, keys)
        voters = _voters(session, index, group, keys)
        candidates = Candidates.in_catalog(app, session, indexed, keys)
        items = _by_vote(candidates, voters, group.preferences.length)
        members = () if app.settings.offline else groups.subscribed(session, group.id)
        down = {name for row, _ in members for name in readiness.unavailable(session, row)}
        digest = Digest(period(group.due_at, now), now, items, len(keys), tuple(sorted(down)))
        # Until a first digest has had papers, the next one starts from the latest arrivals too.
        return digest, None if seen is None and not digest.items else version


def _needed_time(app: Installation, group: GroupRow) -> datetime:
    """Returns the time up to which the index must be complete.

    That is when the digest fell due, or when a member's source last answered, if that is later.
    """
    now = app.clock.now()
    with app.database.read() as session:
        members = [row.id for row, _ in groups.subscribed(session, group.id)]
        polled = readiness.last_answers(session, members, now)
    return max([min(group.due_at or now, now), *polled.values()])


def _voters(session: Session, index: Index, group: GroupRow, keys: Sequence[str]) -> list[_Voter]:
    sent, length = groups.already_sent(session, group.id), group.preferences.length
    voters = []
    members = groups.subscribed(session, group.id)
    profiles = profiles_of(session, index, [row for row, _ in members], keys, exclude_sent=False)
    theirs = alerts.of_each(session, [row.id for row, _ in members])
    for (row, member), profile in zip(members, profiles, strict=True):
        profile = replace(profile, excluded={*profile.excluded, *sent})
        reader = Reader(profile, theirs[row.id], length)
        voters.append(_Voter(name_of(row), reader, member.shares_reasons))
    for topic in group.preferences.interests:
        profile = Profile(None, (), excluded=sent, interests=[topic])
        voters.append(_Voter(f"the topic “{topic.words}”", Reader(profile, (), length)))
    return voters


def _by_vote(candidates: Candidates, voters: Sequence[_Voter], length: int) -> tuple[Item, ...]:
    """Returns the papers that win a vote in which each voter asks for their own best ones."""
    if not voters:
        return ()
    found = recommend(candidates, [voter.reader for voter in voters], reasons=False)
    wishes = [{i.paper.id: i for i in wishes_of(one.items, one.runners_up)} for one in found]
    wanted = {
        wishes[numbers[0]][key].paper: [voters[number] for number in numbers]
        for key, numbers in share_places(list(map(list, wishes)), length).items()
    }
    return tuple(_items(candidates.index, found[0].ranker, wanted))


def _items(index: Index, ranker: Ranker, wanted: Mapping[Paper, Sequence[_Voter]]) -> list[Item]:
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

    return [Item(paper, len(voters), why(paper, voters)) for paper, voters in wanted.items()]


def _listed(names: list[str]) -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1} others"]
    return with_and(names)
