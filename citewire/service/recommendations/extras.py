"""The optional parts at the end of a digest: a classic paper, and a person to meet."""

from collections.abc import Collection
from dataclasses import replace

from citewire.discovery.classics import classics
from citewire.model import rules
from citewire.model.digest import Introduction, Item
from citewire.model.names import without_number
from citewire.model.people import Author
from citewire.ranking.profile import Profile
from citewire.service.discovery import people
from citewire.service.discovery.search_scope import Catalog
from citewire.store import digests
from citewire.store.tables.subscribers import SubscriberRow


def classic_for(
    catalog: Catalog, row: SubscriberRow, profile: Profile, arrivals: Collection[str]
) -> Item | None:
    """Return a classic that was never sent, and that is not among this digest's new papers."""
    if not row.preferences.classic:
        return None
    profile = replace(profile, excluded={*profile.excluded, *arrivals})
    found = list(classics(catalog.literature, profile))
    papers = catalog.papers(classic.id for classic in found)
    traits = {key: rules.Traits(paper) for key, paper in papers.items()}
    muted = rules.apply(row.preferences.rules, traits).muted
    return next((Item(papers[c.id], c.score, c.why) for c in found if c.id not in muted), None)


def person_for(catalog: Catalog, row: SubscriberRow) -> Introduction | None:
    """Return someone whom the subscriber does not follow, and whom no digest has suggested."""
    if not row.preferences.person:
        return None
    met = digests.introduced(catalog.session, row.id)
    barred = {key for a in met for key in (a.key, Author(without_number(a.name)).key)}
    followed = [rule for rule in row.preferences.rules if rule.follow]
    found = people.for_subscriber(catalog, row, 1 + len(followed), barred)
    return next((p for p in found if not people.is_named(p.author, followed)), None)
