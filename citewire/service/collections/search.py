"""Searches saved papers by their titles and notes. No note ever enters the index."""

from collections.abc import Callable

from citewire.model.errors import InputError
from citewire.model.names import fold
from citewire.model.paper import Paper
from citewire.model.text import prefix_search
from citewire.service.collections import access, notes
from citewire.service.collections.paper_states import PaperStates
from citewire.service.installation import Installation
from citewire.store import catalog, saved
from citewire.store import notes as stored_notes

LONGEST = 200


def papers(
    app: Installation,
    subscriber_id: int,
    words: str,
    collection_id: int | None = None,
    *,
    offset: int = 0,
    limit: int,
) -> tuple[list[Paper], int]:
    """Returns some of the papers whose title and notes have the words, and how many there are.

    Without a collection, it searches all that the subscriber can read. The latest saved come first.
    """
    fits = _test_for(words)
    with app.database.read() as session:
        chosen = access.one_or_every(session, subscriber_id, collection_id)
        by_paper = notes.on_saved(session, subscriber_id, chosen)
        keys = [
            key
            for key, title in saved.titles(session, chosen, subscriber_id).items()
            if fits(" ".join([title, *(note.text for note in by_paper.get(key, ()))]))
        ]
        shown = catalog.papers(session, keys[offset : offset + limit])
    return [shown[key] for key in keys if key in shown], len(keys)


def noted(
    app: Installation,
    subscriber_id: int,
    words: str,
    collection_id: int | None = None,
    *,
    offset: int = 0,
    limit: int,
) -> tuple[list[tuple[Paper, notes.Note]], int]:
    """Returns some of the notes that have the words, the latest first, and how many there are."""
    fits = _test_for(words)
    with app.database.read() as session:
        chosen = access.one_or_every(session, subscriber_id, collection_id)
        by_paper = notes.on_saved(session, subscriber_id, chosen)
        found = [(key, n) for key, some in by_paper.items() for n in some if fits(n.text)]
        found.sort(key=lambda pair: (pair[1].written_at, pair[0]), reverse=True)
        part = found[offset : offset + limit]
        shown = catalog.papers(session, [key for key, _ in part])
    return [(shown[key], note) for key, note in part], len(found)


def count_noted(app: Installation, subscriber_id: int, states: PaperStates, words: str) -> int:
    """Returns how many saved papers have the words in the notes that the subscriber can read."""
    if len(words) > LONGEST or not (theirs := states.readable):
        return 0
    fits = _test_for(words)
    with app.database.read() as session:
        # Every search of the catalog asks, and few have their words in any note.
        if not fits(" ".join(stored_notes.texts(session, subscriber_id, theirs))):
            return 0
        by_paper = notes.on_saved(session, subscriber_id, theirs)
    return sum(fits(" ".join(note.text for note in some)) for some in by_paper.values())


def _test_for(words: str) -> Callable[[str], bool]:
    if len(words) > LONGEST:
        raise InputError(f"A search of saved papers can have {LONGEST} characters. Shorten it.")
    if fold(words) and words.isascii():
        return prefix_search(words)
    # A mark such as “??” is no word, and Chinese has no spaces to show where one starts.
    starts_words, typed = prefix_search(words) if fold(words) else None, words.split()
    return lambda text: all(t in text for t in typed) or bool(starts_words and starts_words(text))
