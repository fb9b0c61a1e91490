"""A journal, and the ways in which people write its name."""

import re
from dataclasses import dataclass

from citewire.model import names

_MINOR_WORDS = frozenset({"the", "of", "and", "for", "in", "on", "de", "la", "et", "fur", "und"})


@dataclass(frozen=True, slots=True)
class Journal:
    name: str
    issns: tuple[str, ...]
    """Print and electronic, sorted. The first stands for the journal."""
    publisher: str = ""
    recent_papers: int = 0
    """How many it has registered in the last three calendar years."""

    @property
    def label(self) -> str:
        """The name with the publisher, which tells namesakes apart."""
        return f"{self.name} ({self.publisher})" if self.publisher else self.name


def main_words(name: str) -> list[str]:
    """Return a name's folded words, without those that abbreviations leave out."""
    return [word for word in names.fold(name).split() if word not in _MINOR_WORDS]


def initials(name: str) -> str:
    """Return the first letter of each main word, such as `nejm`."""
    return "".join(word[0] for word in main_words(name))


def abbreviates(short: str, name: str) -> bool:
    """Whether each main word of the name is shortened in turn, as in `Natl Med J` or `Nat Med`."""
    parts, words = main_words(short), main_words(name)
    return len(parts) == len(words) > 1 and all(map(_shortens, parts, words))


def _shortens(part: str, word: str) -> bool:
    """Whether the part is the word's start, perhaps followed by its last letter."""
    contracted = len(part) > 3 and re.fullmatch(f"{part[:-1]}.+{part[-1]}", word)
    return word.startswith(part) or bool(contracted)
