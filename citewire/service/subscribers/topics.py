"""Turns a topic, typed in a few words, into an interest with the arXiv categories to watch."""

from collections.abc import Iterable

from citewire.discovery import search
from citewire.model import arxiv_categories, identifiers, names, query
from citewire.model.errors import InputError
from citewire.model.interests import Interest
from citewire.model.paper import Paper
from citewire.model.text import one_line
from citewire.service.indexing.live_index import published_index
from citewire.service.installation import Installation
from citewire.service.polling import category_words
from citewire.store import catalog

LONGEST = 300
LONGEST_NAME = 80
_SAMPLE = 50
_FEWEST_PAPERS = 3


def interests_for(app: Installation, topics: Iterable[str]) -> tuple[Interest, ...]:
    """Return an interest for each distinct topic."""
    distinct = {names.fold(topic): _checked(topic) for topic in topics}
    return tuple(
        Interest(_name(words), words=words, categories=categories_for(app, words))
        for words in distinct.values()
    )


def categories_for(app: Installation, words: str) -> tuple[str, ...]:
    """Return the categories of the catalog's papers on the topic, and those named after it."""
    papers = papers_on(app, words)
    usual = arxiv_categories.usual(papers) if len(papers) >= _FEWEST_PAPERS else []
    wanted = category_words.stems(words)
    named = [
        code
        for code, name in arxiv_categories.names().items()
        if any(_names_topic(category_words.stems(part), wanted) for part in name.split(" and "))
        and not any(other.startswith(f"{code}.") for other in arxiv_categories.names())
    ]
    return tuple(dict.fromkeys([*usual, *named[:2]]))


def papers_on(app: Installation, words: str) -> list[Paper]:
    """Return a sample of the catalog's papers whose title or abstract has all of the words."""
    with app.database.read() as session:
        index = published_index(app, session)
        found = search.by_words(index, words, index.public, _SAMPLE, authors=False)
        ids = [index.ids[row] for row in found.rows[found.has_every_word]]
        return list(catalog.papers(session, ids).values())


def is_query(text: str) -> bool:
    """Return whether the text would lose its meaning as a topic. Quotes alone do no harm."""
    unquoted = text[: query.LONGEST].translate(dict.fromkeys(map(ord, query.QUOTES)))
    return not query.is_plain(unquoted)


def refuse_unless_words(text: str) -> None:
    """Raise an error for an id or a query, which as a topic would match only by accident."""
    if identifiers.address(identifiers.canonical(text[: identifiers.LONGEST])):
        raise InputError("That is a paper's id, not a topic. Give it as a paper that you like.")
    if is_query(text):
        mistake = ""
        try:
            query.parse(text)
        except InputError as error:
            mistake = f" Correct it first: {error}"
        raise InputError(
            "That is a query, and a topic takes plain words. Subscribers can add it as an alert, "
            f"which brings exactly the papers that fit.{mistake}"
        )


def _checked(typed: str) -> str:
    refuse_unless_words(typed)
    words = one_line(typed[: 2 * LONGEST])
    if len(typed.strip()) > LONGEST or not category_words.stems(words):
        raise InputError(
            f"Describe the topic in a few words, such as “protein folding”. "
            f"It can have up to {LONGEST} characters."
        )
    return words


def _name(words: str) -> str:
    name = words if len(words) <= LONGEST_NAME else words[:LONGEST_NAME].rsplit(" ", 1)[0]
    return name[0].upper() + name[1:] if name.split()[0].islower() else name


def _names_topic(name: set[str], topic: set[str]) -> bool:
    """One shared word, such as "control", says little unless it is the whole topic."""
    return bool(name) and (name == topic or (len(name) > 1 and name <= topic))
