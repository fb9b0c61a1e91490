"""A fictional literature of any size, shaped like a real catalog. The words mean nothing.

python -m benchmarks.generated 100000

Three in ten papers are preprints, as from arXiv: with an abstract, categories and bare names. The
others are as from DBLP: a title, a venue and pids. The last week is mostly preprints.
"""

import random
import sys
from collections import Counter, deque
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import accumulate, product

import numpy as np

from citewire.model.paper import PREPRINT, Paper
from citewire.model.people import Author

LAST_DAY = date(2026, 6, 26)

_DAYS = 20 * 365
_PAPERS_A_COMMUNITY = 2500
_COMMUNITIES_A_FIELD = 10
_REMEMBERED = 400
_SYLLABLES = ["".join(letters) for letters in product("bdfgklmnprtvz", "aiou")]
_FILLERS = "the of and a to in we that for is on with this by as are our , , , . . .".split()  # noqa: SIM905
_WORDS = 400_000
_JARGON = 2000
_DRAWN = 1 << 18


def arrivals(count: int) -> int:
    """How many of the papers are dated in the last week."""
    return min(max(count // 200, 500), 5000, count // 2)


def papers(count: int, *, seed: int = 1) -> Iterator[Paper]:
    """Oldest first. Most of the last week's have their references unknown."""
    chance = random.Random(seed)
    literature = _Literature(max(count // _PAPERS_A_COMMUNITY, 8), chance, _Language(seed))
    known = count - arrivals(count)
    for number in range(count):
        new = number >= known
        # The yearly output grows steadily.
        past = 7 + (_DAYS - 7) * (1 - (number / known) ** 0.6)
        ago = 7 * (count - 1 - number) // (count - known) if new else int(past)
        yield literature.write(number, LAST_DAY - timedelta(ago), new=new)


class _Literature:
    """Papers copy authors and references from recent ones, which gives both a heavy tail."""

    def __init__(self, communities: int, chance: random.Random, language: "_Language") -> None:
        self._chance = chance
        self._language = language
        self._sizes = list(accumulate(chance.lognormvariate(0, 0.6) for _ in range(communities)))
        self._recent = [deque(maxlen=_REMEMBERED) for _ in range(communities)]
        """For each community, the (number, authors, references) of its latest papers."""
        self._people = 0

    def write(self, number: int, day: date, *, new: bool) -> Paper:
        chance = self._chance
        community = chance.choices(range(len(self._sizes)), cum_weights=self._sizes)[0]
        team, cited = self._team(community), self._references(community)
        self._recent[community].append((number, team, cited))
        preprint = chance.random() < (0.8 if new else 0.3)
        field = _word(community // _COMMUNITIES_A_FIELD)
        series = _word(3 * (community // 2) + chance.randrange(3))
        title = self._language.title(community, chance.randint(4, 11))
        length = chance.randint(120, 260)
        return Paper(
            id=f"fictional:{number}",
            title=f"{title.capitalize()} (fictional {number})",
            abstract=self._language.abstract(community, length) if preprint else "",
            authors=tuple(Author(_name(n), None if preprint else f"fictional/{n}") for n in team),
            date=day.isoformat(),
            kind=PREPRINT if preprint else "conference",
            venue=None if preprint else f"Fictional Symposium on {series.title()}",
            references=(
                None if new and chance.random() < 0.8 else tuple(f"fictional:{n}" for n in cited)
            ),
            categories=(f"fiction.{field}",) if preprint else (),
            fresh=new,
        )

    def _earlier(self, community: int) -> tuple[int, tuple[int, ...], tuple[int, ...]] | None:
        """A recent paper: of the community, of one nearby, or now and then of any."""
        chance = self._chance.random
        if (far := chance()) < 0.2:
            community += int(chance() * len(self._recent)) if far < 0.05 else int(chance() * 9) - 4
        recent = self._recent[community % len(self._recent)]
        return recent[int(chance() * len(recent))] if recent else None

    def _team(self, community: int) -> tuple[int, ...]:
        chance, team = self._chance, {}
        model = self._earlier(community)
        for _ in range(1 + int(chance.gammavariate(2, 1.4))):
            if chance.random() < 0.25:
                model = self._earlier(community)
            if model is None or chance.random() < 0.15:
                self._people += 1
                team[self._people] = None
            else:
                team[chance.choice(model[1])] = None
        return tuple(team)

    def _references(self, community: int) -> tuple[int, ...]:
        chance, cited = self._chance, set()
        for _ in range(int(chance.expovariate(1 / 6.6))):
            if read := self._earlier(community):
                cited.add(chance.choice(read[2]) if read[2] and chance.random() < 0.7 else read[0])
        return tuple(sorted(cited))


class _Language:
    """Words by Zipf's law: some common to all, and some the jargon of a community."""

    def __init__(self, seed: int) -> None:
        self._chance = np.random.default_rng(seed)
        self._words = np.array([*map(_word, range(_WORDS)), *_FILLERS], object)
        self._used = _DRAWN

    def title(self, community: int, length: int) -> str:
        return " ".join(word for word in self._run(community, length + 2) if word.isalpha())

    def abstract(self, community: int, length: int) -> str:
        return " ".join(self._run(community, length)).replace(" ,", ",").replace(" .", ".")

    def _run(self, community: int, length: int) -> list[str]:
        if self._used + length > _DRAWN:
            self._draw()
        run = slice(self._used, self._used + length)
        self._used += length
        shift = _JARGON + community * _JARGON // 8 % (_WORDS - 2 * _JARGON)
        return self._words[self._drawn[run] + shift * self._is_jargon[run]].tolist()

    def _draw(self) -> None:
        kind, rank = self._chance.random((2, _DRAWN))
        self._is_jargon = kind < 0.15
        common = np.minimum(60 * ((1 - rank) ** (-1 / 0.7) - 1), _WORDS * kind).astype(int)
        jargon = (4 * (_JARGON / 4) ** rank - 4).astype(int)
        fillers = _WORDS + (rank * len(_FILLERS)).astype(int)
        self._drawn = np.select([self._is_jargon, kind < 0.58], [jargon, common], fillers)
        self._used = 0


def _word(number: int) -> str:
    word = ""
    number += len(_SYLLABLES)
    while number:
        number, syllable = divmod(number, len(_SYLLABLES))
        word += _SYLLABLES[syllable]
    return word + "x"


def _name(person: int) -> str:
    return f"{_word(person % 997).title()} {_word(person).title()}"


def _describe(count: int) -> str:
    citations, signatures = Counter(), Counter()
    for paper in papers(count):
        citations.update(paper.references or ())
        signatures.update(author.name for author in paper.authors)
    return (
        f"{count:,} papers; {citations.total():,} citations, at most {max(citations.values()):,} "
        f"of one paper; {len(signatures):,} people, with {signatures.total() / count:.1f} on a "
        f"paper and at most {max(signatures.values()):,} papers by one"
    )


if __name__ == "__main__":
    print(_describe(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000))
