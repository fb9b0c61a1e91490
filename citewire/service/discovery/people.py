"""People to meet, with the reasons in words."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from citewire.discovery import nearby
from citewire.discovery.people import Community, Connection
from citewire.index.index import Index
from citewire.index.subjects.main_subjects import main_subjects
from citewire.index.subjects.subjects import Subject
from citewire.model.alerts import alert_on
from citewire.model.digest import Introduction
from citewire.model.names import without_number
from citewire.model.paper import Paper
from citewire.model.people import Author
from citewire.model.text import with_and
from citewire.ranking.profile import Profile
from citewire.service.discovery.search_scope import Catalog, SearchScope
from citewire.service.subscribers.profile import profile_of
from citewire.store import alerts
from citewire.store.tables.subscribers import SubscriberRow

_EDITIONS_NAMED = 2
_SUBJECTS_NAMED = 3


def introductions(
    scope: SearchScope, profile: Profile, top: int, barred: Collection[str] = ()
) -> list[Introduction]:
    literature = scope.literature
    own, liked = map(literature.index.rows, (profile.own, [*profile.liked, *profile.relevant]))
    if nearby.has_many_people(literature):
        rows = nearby.around_researcher(literature, own, liked)
        community = Community(literature.subset(rows))
        own, liked = rows.searchsorted(own), rows.searchsorted(liked)
    else:
        community = literature.derived(Community)
    found = community.connections(own, liked, top, {*barred, profile.author or ""})
    papers = scope.papers({key for one in found for key in (one.alike[0][0], *one.meetings)})

    def introduction(one: Connection) -> Introduction:
        why = " ".join(_reasons(literature.index, one, papers)) or "Writes on work close to yours."
        return Introduction(one.author, one.score, why, papers[one.alike[0][0]])

    return list(map(introduction, found))


def for_subscriber(
    catalog: Catalog, row: SubscriberRow, top: int, barred: Collection[str] = ()
) -> list[Introduction]:
    """Return people to meet, leaving out muted authors and the subscriber's own spellings."""
    profile = profile_of(catalog.session, catalog.literature.index, row, arrivals=())
    themselves = {Author(without_number(name)).key for name in row.names}
    mutes = [alert for alert in alerts.of(catalog.session, row.id) if alert.is_mute]
    found = introductions(catalog, profile, top + len(mutes), {*barred, *themselves})
    return [person for person in found if not alert_on(person.author, mutes)][:top]


def _reasons(index: Index, connection: Connection, papers: Mapping[str, Paper]) -> Iterator[str]:
    if connection.path:
        coauthor, *between = (without_number(author.name) for author in connection.path)
        links = "".join(f"{name}, who writes with " for name in reversed(between))
        yield f"Writes with {links}your coauthor {coauthor}."
    if connection.meetings:
        editions = [f"{papers[key].venue} {papers[key].year}" for key in connection.meetings]
        if (more := len(editions) - _EDITIONS_NAMED) > 1:
            editions[_EDITIONS_NAMED:] = [f"{more} other conferences"]
        yield f"You both had papers at {with_and(editions)}."
    if subjects := _shared_subjects(index, connection.alike):
        yield f"Subjects in common: {with_and([subject.spelling for subject in subjects])}."


def _shared_subjects(index: Index, pairs: Sequence[tuple[str, str]]) -> list[Subject]:
    """Return main subjects of their papers that the researcher's are about too, none twice."""
    shared: list[Subject] = []
    for pair in pairs:
        theirs, ours = (index.ids.positions[key] for key in pair)
        for subject in main_subjects(index, theirs):
            if index.subjects.of(ours).is_about(subject) and not any(map(subject.overlaps, shared)):
                shared.append(subject)
    return shared[:_SUBJECTS_NAMED]
