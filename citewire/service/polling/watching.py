"""Chooses the lists, categories and venues to watch for a subscriber."""

import re
from collections.abc import Iterable, Sequence

from citewire.formats.dblp_records import is_stream
from citewire.model import arxiv_categories
from citewire.model.alerts import Alert, wanted_by
from citewire.model.paper import Paper
from citewire.model.people import NAME_ONLY
from citewire.model.person_ids import author_id
from citewire.model.query import Field
from citewire.service.installation import Installation
from citewire.service.polling.fetch.people import source_of
from citewire.service.polling.seeds import leading
from citewire.sources import biorxiv
from citewire.store.tables.polling import WatchKind
from citewire.store.tables.subscribers import SubscriberRow
from citewire.store.watches import Watch

_CATEGORY = re.compile(r"([a-z]+(?:-[a-z]+)?)(?:(\.[a-z]{2})|(\.[a-z-]+))?")
_VOTED_CATEGORIES = frozenset({"cs.AI", "cs.CL", "cs.CV", "cs.LG"})
"""The categories that Hugging Face's Daily Papers cover."""
_MOST_CATEGORIES = 6
_MOST_VENUES = 10
_MOST_PREPRINT_LOOKUPS = 10


def watches_for(
    app: Installation,
    subscriber: SubscriberRow,
    lists: Iterable[str],
    seeds: Sequence[Paper],
    on_arxiv: Sequence[Paper],
    by_words: Sequence[str] | None,
    alerts: Sequence[Alert],
) -> list[Watch]:
    """Return all that should be polled for the subscriber.

    `lists` are the keys of the people whose publications describe them, `seeds` their newest
    papers, and `on_arxiv` the arXiv papers whose categories to watch. `by_words` are the categories
    for their topics and titles, or None if they have neither.
    """
    dblp = app.clients.dblp.source.name
    on_biorxiv = [p for p in seeds if any(map(biorxiv.is_preprint, p.identifiers))]
    votes = ((paper, paper.categories[:2]) for paper in (*on_arxiv, *on_biorxiv))
    categories = leading(votes, _MOST_CATEGORIES)
    categories += _categories_of(alerts)
    categories += by_words or ()
    venues = leading(((p, [p.stream]) for p in seeds if p.stream), _MOST_VENUES)
    venues += filter(is_stream, map(str.lower, wanted_by(alerts, Field.VENUE)))
    watched = [
        *(
            Watch(WatchKind.PERSON, key, source_of(app, key))
            for key in lists
            if not key.startswith(NAME_ONLY)
        ),
        *([] if by_words is None else [category_words_watch(app)]),
        *category_watches(app, categories),
        *_preprint_watches(app, on_biorxiv),
    ]
    if subscriber.email:  # These bring nothing in time for a guest's preview.
        watched += (Watch(WatchKind.VENUE, venue, dblp) for venue in venues)
        authors = filter(_names_someone, wanted_by(alerts, Field.AUTHOR))
        watched += (Watch(WatchKind.AUTHOR, author, source_of(app, author)) for author in authors)
        watched += background_watches(app, categories)
    return watched


def category_watches(app: Installation, categories: Iterable[str]) -> list[Watch]:
    """Return the watches that bring the new papers of these categories, on whichever server."""
    arxiv, watched = app.clients.arxiv.source.name, []
    for category in sorted(categories):
        if biorxiv.is_category(category):
            watched.append(Watch(WatchKind.BIORXIV, category, app.clients.biorxiv.source.name))
        else:
            watched += (Watch(k, category, arxiv) for k in (WatchKind.CATEGORY, WatchKind.HARVEST))
    return watched


def background_watches(app: Installation, categories: Sequence[str]) -> list[Watch]:
    """Return the watches that help to rank these categories' papers: their past, and votes."""
    of_arxiv = (category for category in categories if not biorxiv.is_category(category))
    watched = [Watch(WatchKind.HISTORY, code, app.clients.arxiv.source.name) for code in of_arxiv]
    if not _VOTED_CATEGORIES.isdisjoint(categories):
        watched.append(Watch(WatchKind.VOTES, "Daily Papers", app.clients.hugging_face.source.name))
    return watched


def category_words_watch(app: Installation) -> Watch:
    return Watch(WatchKind.CATEGORY_WORDS, "all categories", app.clients.arxiv.source.name)


def _categories_of(alerts: Sequence[Alert]) -> list[str]:
    """Return the categories that the alerts ask for. A server may have some that our list lacks."""
    known = arxiv_categories.names()
    return [
        code
        for typed in wanted_by(alerts, Field.CATEGORY)
        for code in arxiv_categories.meant_by(typed, known) or _as_code(typed)
    ]


def _as_code(typed: str) -> list[str]:
    """Return the category in its server's spelling, or nothing if none could have such a name."""
    parts = _CATEGORY.fullmatch(typed.lower())
    return [parts[1] + (parts[2] or "").upper() + (parts[3] or "")] if parts else []


def _names_someone(author: str) -> bool:
    """A family name alone, or the start of a name, means too many people to ask a source for."""
    return bool(author_id(author)) or (" " in author and "*" not in author)


def _preprint_watches(app: Installation, on_biorxiv: Sequence[Paper]) -> list[Watch]:
    """Return a watch for each of the newest preprints whose category is still unknown."""
    unknown = (paper for paper in on_biorxiv[:_MOST_PREPRINT_LOOKUPS] if not paper.categories)
    dois = (min(filter(biorxiv.is_preprint, paper.identifiers)) for paper in unknown)
    return [Watch(WatchKind.PREPRINT, doi, app.clients.biorxiv.source.name) for doi in dois]
