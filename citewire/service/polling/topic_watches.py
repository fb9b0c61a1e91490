"""Leads a topic to its sources.

The words are matched on this machine, so a service is asked only for a public category or journal.
They reach Europe PMC only where `privacy` lets them.
"""

from collections.abc import Sequence

from sqlmodel import Session

from citewire.model import fields
from citewire.model.interests import Interest
from citewire.service import privacy
from citewire.service.installation import Installation
from citewire.service.polling import category_words
from citewire.service.polling.journal_watches import MOST_SEARCHES, journal_watches, pubmed_watches
from citewire.store.watches import Watch


def asked_for(interests: Sequence[Interest]) -> list[Interest]:
    """Return the interests that have words, unless they are muted."""
    return [interest for interest in interests if interest.words and interest.strength]


def categories_of(session: Session, topic: Interest) -> list[str]:
    """Return the topic's categories on arXiv, bioRxiv and medRxiv."""
    of_fields = (code for field in fields.of_topic(topic.words) for code in field.categories)
    by_words = category_words.categories_for(session, [topic.words])
    return list(dict.fromkeys([*of_fields, *topic.categories, *by_words]))


def beyond_categories(
    app: Installation, session: Session, topics: Sequence[Interest], *, confirmed: bool
) -> list[Watch]:
    """Return the journals of the topics' fields, and the searches of PubMed that are allowed.

    Anyone can make any number of guests, so only a `confirmed` subscriber adds searches.
    """
    issns = [issn for t in topics for field in fields.of_topic(t.words) for issn in field.journals]
    queries = privacy.searchable_topics(topics) if confirmed else []
    searches = [watch for query in queries for watch in pubmed_watches(app, query)]
    return [*journal_watches(app, session, issns), *searches[:MOST_SEARCHES]]
