"""Leads a draft to its categories. Its words are matched on this machine, and never leave it."""

from collections.abc import Sequence

from sqlmodel import Session

from citewire.service.installation import Installation
from citewire.service.polling import category_words
from citewire.service.polling.seeds import leading
from citewire.service.polling.watching import (
    background_watches,
    category_watches,
    category_words_watch,
)
from citewire.store import catalog, drafts
from citewire.store.tables.drafts import DraftRow
from citewire.store.watches import Watch

_MOST_CITED_CATEGORIES = 3


def for_drafts(
    app: Installation, session: Session, rows: Sequence[DraftRow]
) -> tuple[list[Watch], bool]:
    """Return the watches for the categories of the drafts' words and references.

    With them comes whether that is final. It is not while word counts or references are awaited.
    """
    if not rows:
        return [], True
    cited, categories, is_final = drafts.cited_keys(session, rows), list[str](), True
    for row in rows:
        texts = [row.content.title, row.content.summary]
        by_words = category_words.categories_for(session, texts)
        papers = catalog.papers(session, cited[row.collection_id]).values()
        by_references = leading(((p, p.categories[:2]) for p in papers), _MOST_CITED_CATEGORIES)
        categories += [*by_words, *by_references]
        is_final &= bool(by_words) and not drafts.awaited(session, row.collection_id)
    watched = [*category_watches(app, categories), *background_watches(app, categories)]
    return [category_words_watch(app), *watched], is_final
