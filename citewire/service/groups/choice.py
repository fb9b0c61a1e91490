"""Chooses the papers of a group's digest. Nothing is stored here."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from sqlmodel import Session

from citewire.index.index import Index
from citewire.model.alerts import Alert
from citewire.model.digest import Digest, Item
from citewire.model.paper import Paper
from citewire.model.schedule import period
from citewire.model.text import with_and
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Ranker
from citewire.ranking.selection.group import share_places, wishes_of
from citewire.service import privacy
from citewire.service.alerts.owed import in_order, owed_to_group
from citewire.service.indexing import indexing
from citewire.service.indexing.live_index import as_indexed, recommendable
from citewire.service.installation import Installation
from citewire.service.polling import readiness
from citewire.service.recommendations.recommend import (
    Candidates,
    Reader,
    Recommendations,
    recommend,
)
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
        hit_keys = [key for one in owing for key in one.keys]
        kept_out = {*sent, *(key for one in owing for key in one.kept_out_of_digest)}
        voters = _voters(session, index, group, keys, [row.alert for row in rows], kept_out)
        # The ranker must know the hits too, to put them in order.
        within = [*{*keys, *recommendable(index, hit_keys)}]
        candidates = Candidates.in_catalog(app, session, indexed, keys, within)
        readers = [replace(voter.reader, scored=hit_keys) for voter in voters]
        found = recommend(candidates, readers, reasons=False) if voters else []
        items = _by_vote(index, voters, found, group.preferences.length)
        listed = in_order(owing, _best_scores(found), {item.paper.id for item in items})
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
    session: Session,
    index: Index,
    group: GroupRow,
    keys: Sequence[str],
    mutes: Sequence[Alert],
    excluded: Collection[str],
) -> list[_Voter]:
    voters, length = [], group.preferences.length
    called = display_names(row for row, _ in groups.members(session, group.id))
    members = groups.subscribed(session, group.id)
    profiles = profiles_of(session, index, [row for row, _ in members], keys, exclude_sent=False)
    theirs = alerts.of_each(session, [row.id for row, _ in members])
    for (row, member), profile in zip(members, profiles, strict=True):
        profile = replace(profile, excluded={*profile.excluded, *excluded})
        reader = Reader(profile, [*theirs[row.id], *mutes], length)
        voters.append(_Voter(called[row.id], reader, member.shares_reasons))
    for topic in group.preferences.interests:
        profile = Profile(None, (), excluded=excluded, interests=[topic])
        voters.append(_Voter(f"the topic “{topic.words}”", Reader(profile, mutes, length)))
    return voters


def _by_vote(
    index: Index, voters: Sequence[_Voter], found: Sequence[Recommendations], length: int
) -> tuple[Item, ...]:
    """Returns the papers that win a vote in which each voter asks for their own best ones."""
    if not voters:
        return ()
    wishes = [{i.paper.id: i for i in wishes_of(one.items, one.runners_up)} for one in found]
    wanted = {
        wishes[numbers[0]][key].paper: [voters[number] for number in numbers]
        for key, numbers in share_places(list(map(list, wishes)), length).items()
    }
    return tuple(_items(index, found[0].ranker, wanted))


def _best_scores(found: Sequence[Recommendations]) -> dict[str, float]:
    """Returns the highest score that any voter gives each hit."""
    best: dict[str, float] = {}
    for key, score in (pair for one in found for pair in one.scores.items()):
        best[key] = max(score, best.get(key, score))
    return best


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
