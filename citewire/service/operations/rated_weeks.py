"""Rebuilds what was known before each week in which subscribers rated papers, for a replay."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta

from sqlmodel import Session

from citewire.evaluation.replay import Period, Reader, Replay, as_of, not_citing
from citewire.index.index import Index
from citewire.model.readers import ListedReader
from citewire.model.schedule import midnight, monday_of
from citewire.ranking.profile import Profile
from citewire.service.indexing import indexing
from citewire.service.installation import Installation
from citewire.service.subscribers.profile import profiles_of
from citewire.store import arrivals, catalog, feedback, subscribers
from citewire.store.feedback import Verdict
from citewire.store.tables.subscribers import SubscriberRow

_WEEK = timedelta(weeks=1)
_BACKGROUND = 8000
"""So many of the latest papers stand for the rest of the catalog, which bounds time and memory."""

_Ratings = Mapping[int, Mapping[str, Verdict]]


def rated_weeks(
    app: Installation, periods: Sequence[Period], progress: Callable[[str], None]
) -> Iterator[Replay]:
    """Yields the weeks in order. With `periods`, only those whose Monday lies in one of them."""
    index = indexing.recent(app, app.clock.now()).index
    with app.database.read() as session:
        everyone = {row.id: row for row in subscribers.confirmed(session)}
        ratings = feedback.of_each(session, everyone)
    for monday, people in sorted(_by_week(index, ratings).items()):
        if not periods or any(p.start <= str(monday) < p.end for p in periods):
            progress(f"the week from {monday}")
            with app.database.read() as session:
                rows = [everyone[int(person.name)] for person in people]
                profiles = _profiles_before(session, index, monday, rows, ratings)
                week = _replay(session, index, monday, zip(people, profiles, strict=True))
            if week.readers:
                yield week


def _by_week(index: Index, ratings: _Ratings) -> dict[date, list[ListedReader]]:
    """Returns, by Monday, the people who both liked and disliked something in that week."""
    weeks = defaultdict(list)
    for number, theirs in ratings.items():
        said: defaultdict[date, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
        rows = index.rows(theirs)
        for key in (index.ids[row] for row in rows[index.public[rows]]):
            verdict = theirs[key]
            if verdict.relevant or verdict.is_against_subject:
                said[monday_of(verdict.given_at)][verdict.relevant].append(key)
        for monday, (disliked, liked) in said.items():
            if liked and disliked:
                person = ListedReader(str(number), relevant=(*liked,), irrelevant=(*disliked,))
                weeks[monday].append(person)
    return weeks


def _profiles_before(
    session: Session, index: Index, monday: date, rows: Sequence[SubscriberRow], ratings: _Ratings
) -> Iterator[Profile]:
    """Yields today's profiles, without the papers that were rated or that appeared from then on.

    Libraries do not record when a paper was added. One that is rated later is left out, since its
    owner may have added it because they liked it.
    """
    start = midnight(monday)
    profiles = profiles_of(session, index, rows, (), exclude_sent=False, rated_before=start)
    unborn = arrivals.appeared_from(session, start, set().union(*map(_describing, profiles)))
    for row, profile in zip(rows, profiles, strict=True):
        later = {key for key, verdict in ratings[row.id].items() if verdict.given_at >= start}
        yield _without(later | unborn, profile)


def _describing(profile: Profile) -> set[str]:
    """Returns its papers apart from the rated ones."""
    return {*profile.own, *profile.liked, *(key for i in profile.interests for key in i.papers)}


def _without(hidden: Collection[str], profile: Profile) -> Profile:
    def kept(keys: Sequence[str]) -> tuple[str, ...]:
        return tuple(key for key in keys if key not in hidden)

    interests = (replace(one, papers=kept(one.papers)) for one in profile.interests)
    return replace(
        profile,
        own=kept(profile.own),
        liked=kept(profile.liked),
        interests=[one for one in interests if one.papers or one.words],
    )


def _replay(
    session: Session, index: Index, monday: date, people: Iterable[tuple[ListedReader, Profile]]
) -> Replay:
    """The arrivals are the week's new papers and the rated ones. Nothing later is in the replay."""
    start, end = midnight(monday), midnight(monday + _WEEK)
    readers = [
        Reader(profile, frozenset(person.relevant), person)
        for person, profile in people
        if len(index.rows(profile.wanted))  # The peer needs a paper to start from.
    ]
    rated = {k for r in readers if r.source for k in (*r.source.relevant, *r.source.irrelevant)}
    profiles = [reader.profile for reader in readers]
    theirs = {k for p in profiles for k in (*_describing(p), *p.relevant, *p.irrelevant)}
    rows = index.rows(theirs)
    linked = {*index.references[rows].indices.tolist(), *index.cited_by[rows].indices.tolist()}
    near = {index.ids[row] for row in linked if row < len(index)}
    near -= arrivals.appeared_from(session, start, near)
    latest = arrivals.latest_before(session, end, _BACKGROUND)
    new = rated | arrivals.appeared_from(session, start, latest)
    papers = catalog.papers(session, sorted({*rated, *theirs, *near, *latest}))
    # Reference lists are today's. People go on to cite what they liked, also in new versions.
    cited = {key for paper in papers.values() for key in paper.references or ()}
    unseen = arrivals.appeared_from(session, start, cited)
    unseen.update(same for _, same in catalog.identifiers_of(session, rated))
    then = [as_of(not_citing(unseen, paper), str(monday + _WEEK)) for paper in papers.values()]
    return Replay([p for p in then if p.id not in new], [p for p in then if p.id in new], readers)
