"""Makes text from outside safe to show, and searches a short list by the starts of words."""

import re
from collections.abc import Callable, Sequence

from citewire.model.names import fold

# Control codes, line separators, invisible spaces, direction marks and what UTF-8 cannot hold.
_CONTROLS = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u200b\u2060\ufeff\u200e\u200f\u202a-\u202e\u2066-\u2069"
    r"\ud800-\udfff\ufffe\uffff]"
)


def without_controls(text: str) -> str:
    """Return the text with a space for each character that could steer a terminal or a page."""
    return _CONTROLS.sub(" ", text)


def one_line(text: str) -> str:
    """Return the text on one line, with single spaces and no control characters."""
    return " ".join(without_controls(text).split())


def prefix_search(query: str) -> Callable[[str], bool]:
    """Return a test of whether every word of the query starts some word of a text.

    Case, accents and punctuation are ignored. A query without words fits every text.
    """
    starts = [f" {word}" for word in fold(query).split()]

    def fits(text: str) -> bool:
        words = f" {fold(text)}"
        return all(start in words for start in starts)

    return fits


def with_and(parts: Sequence[str]) -> str:
    """Return the parts as a sentence lists them: "A, B and C"."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
