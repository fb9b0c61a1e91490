"""Matches a typed name with DBLP's names, and builds the regular expressions that fetch them.

The expressions use only what XPath, RE2 and Rust have in common. They may match too much:
`exact` and `near` filter the results.
"""

import re
from collections import defaultdict
from collections.abc import Iterable

from rapidfuzz.distance import OSA

from citewire.model import names
from citewire.model.errors import InputError
from citewire.model.people import Person

_MAX_LENGTH = 100
_MAX_NEAR_MATCHES = 20
_MAX_TYPOS = 2
_SHORTEST_WITH_TYPOS = 5  # Below that, nearly every short name is near.
_GAP = "[ -/:-@_`’]*"


class Spelling:
    def __init__(self, typed: str) -> None:
        self.name = names.tidy(typed)
        self._key = names.search_key(self.name)
        if not self._key or len(self.name) > _MAX_LENGTH:
            raise InputError(
                f"A name needs a letter, and may have at most {_MAX_LENGTH} characters. "
                "Write it as on a paper, such as Ada Lovelace."
            )
        self._number = self.name.removeprefix(names.without_number(self.name)).strip()
        # DBLP spells names in Latin-1. Latin Extended-A and whatever was typed are a margin.
        self._accented: dict[str, str] = defaultdict(str)
        for letter in sorted({*map(chr, range(0xC0, 0x180)), *self.name}):
            if letter.isalpha() and not letter.isascii():
                self._accented[names.search_key(letter)] += letter

    @property
    def initials(self) -> list[str]:
        """The characters with which the name may start."""
        first = self._key[0]
        accented = (letters for key, letters in self._accented.items() if key.startswith(first))
        return sorted({first, first.upper(), *"".join(accented)})

    @property
    def pattern(self) -> str:
        """Matches the name in every spelling, with any namesake number unless one was typed."""
        number = self._number if self._number.isascii() else ""
        return f"^{''.join(self._letters())}{number or '([0-9]{4})?'}$"

    @property
    def near_pattern(self) -> str:
        """Also matches the name with one stretch of three letters mistyped."""
        letters = self._letters()
        if len(self._key) < _SHORTEST_WITH_TYPOS:
            return f"^{''.join(letters)}([0-9]{{4}})?$"
        # Stretches overlap by a letter, so that any two swapped neighbours fall within one.
        step = max(2, len(letters) // 12)
        alternatives = (
            "".join([*letters[:at], f"(.{_GAP}){{1,{step + 2}}}", *letters[at + step + 1 :]])
            for at in range(0, len(letters) - 1, step)
        )
        return f"^({'|'.join(alternatives)})([0-9]{{4}})?$"

    def exact(self, people: Iterable[Person]) -> list[Person]:
        """Return the people who have this name, those with the typed spelling first."""
        typed = names.exact_key(names.without_number(self.name))
        matches = [
            person
            for person in people
            if any(
                names.search_key(name) == self._key and name.endswith(self._number)
                for name in (person.name, *person.aliases)
            )
        ]
        return sorted(
            matches, key=lambda p: (names.exact_key(names.without_number(p.name)) != typed, p.name)
        )

    def near(self, people: Iterable[Person]) -> list[Person]:
        """Return the few people whose names are closest."""

        def typos(person: Person) -> int:
            keys = map(names.search_key, (person.name, *person.aliases))
            return min(OSA.distance(self._key, key) for key in keys)

        close = [person for person in people if typos(person) <= _MAX_TYPOS]
        return sorted(close, key=lambda p: (typos(p), p.name))[:_MAX_NEAR_MATCHES]

    def _letters(self) -> list[str]:
        """Return a regular expression for each letter of the name, which matches its variants."""
        expressions = []
        for letter in re.findall("ss|th|.", self._key):
            expression = _GAP.join(f"[{c}{self._accented.get(c, '')}]" for c in letter)
            if len(letter) > 1:
                expression = f"({expression}|[{self._accented[letter]}])"
            if letter in ("a", "o", "u"):
                expression += f"[e{self._accented['e']}]*"
            expressions.append(expression + _GAP)
        return expressions
