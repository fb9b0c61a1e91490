"""One function for each kind of watch, which asks the source and says when to ask again."""

from collections.abc import Callable

from citewire.model.records import Origin
from citewire.service.installation import Installation
from citewire.service.polling.fetch import (
    arxiv,
    biorxiv,
    crossref,
    dblp,
    europe_pmc,
    feeds,
    hugging_face,
    people,
)
from citewire.service.polling.fetch.result import PollResult
from citewire.store.tables.polling import WatchKind, WatchRow


def _probe(app: Installation, watch: WatchRow) -> PollResult:
    """Make a small request to see whether a source is reachable, before anyone has subscribed."""
    if watch.source == app.clients.arxiv.source.name:
        app.clients.arxiv.feed("cs.DL", None)
    else:
        app.clients.dblp.person("00/0")
    return PollResult(Origin.ARXIV, None)


FETCHERS: dict[WatchKind, Callable[[Installation, WatchRow], PollResult]] = {
    WatchKind.PROBE: _probe,
    WatchKind.PERSON: people.person,
    WatchKind.SEARCH: people.search,
    WatchKind.AUTHOR: people.author,
    WatchKind.VENUE: dblp.venue,
    WatchKind.CATEGORY_WORDS: arxiv.all_categories,
    WatchKind.CATEGORY: arxiv.category,
    WatchKind.HARVEST: arxiv.harvest,
    WatchKind.HISTORY: arxiv.history,
    WatchKind.FEED: feeds.feed,
    WatchKind.BIORXIV: biorxiv.category,
    WatchKind.PREPRINT: biorxiv.preprint,
    WatchKind.JOURNAL: crossref.journal,
    WatchKind.JOURNAL_LIST: crossref.journal_list,
    WatchKind.RETRACTIONS: crossref.retracted,
    WatchKind.PUBMED: europe_pmc.search,
    WatchKind.VOTES: hugging_face.votes,
}
