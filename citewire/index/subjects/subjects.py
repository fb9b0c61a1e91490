"""The subjects that papers' titles name, such as "radiology report generation".

Headings and reasons are made of these. They play no part in scoring.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

import numpy as np

from citewire.index.arrays import Arrays
from citewire.index.strings import Strings
from citewire.index.subjects.capitals import in_sentence_case, proper_names
from citewire.index.subjects.learning import learn_phrases
from citewire.index.subjects.title_phrases import is_modifier, noun_phrases, runs_of, searchable

_MOST_TITLES = 40_000
"""A larger catalog's subjects are learned from an even sample, which bounds time and memory."""
_REMEMBERED_PAPERS = 8192
_IN_TITLE, _A_MENTION = 0.55, 0.15
CLEARLY = 2 * _A_MENTION
"""The weight of a subject from which a paper is about it."""
_ONE_NAME = re.compile(r"[A-Z][a-z]{3}\w*")
"""A proper name by itself, such as "Arabic" or "DeepResearch", is no subject."""
_UNCONFIRMED = 2.0
"""The specificity of a noun phrase that no other title has."""


class Subject(NamedTuple):
    """A phrase of a title."""

    key: str
    """The phrase without case, hyphens and plurals, and with a space at each end."""
    spelling: str
    """The phrase as it is usually written within a sentence."""
    specificity: float
    """How much it says of a paper: about 1.5 for "language models", 6 for "depth estimation"."""

    @property
    def length(self) -> int:
        """The number of its words, with the parts of a compound counted apart."""
        return self.key.count(" ") - 1

    def includes(self, other: "Subject") -> bool:
        """Return whether this holds the other's words, or spells out that abbreviation."""
        initials = "".join(word[0] for word in self.key.split())
        return other.key in self.key or (len(other.key) > 4 and other.key.strip() in initials)

    def overlaps(self, other: "Subject | None") -> bool:
        """Return whether one of the two includes the other."""
        return other is not None and (self.includes(other) or other.includes(self))


class PaperSubjects(NamedTuple):
    """What one paper says that it is about."""

    named: Sequence[Subject]
    """The subjects in its title. They may overlap."""
    title: str
    abstract: str
    """Like the title, in the form of a subject's key."""

    def is_about(self, subject: Subject) -> bool:
        """Return whether it names the subject in its title, or twice in its abstract."""
        return self.weight_of(subject) >= CLEARLY

    def weight_of(self, subject: Subject) -> float:
        """Return from 0 to 1 how much the paper says that it is about the subject."""
        in_title = subject.key in self.title
        if not self.abstract:
            return float(in_title)
        if mentions := self.abstract.count(subject.key):
            return _IN_TITLE * in_title + _A_MENTION * min(mentions, 3)
        # A title may use a single word in passing, or as a joke.
        return _IN_TITLE if in_title and subject.length > 1 else 0


class Subjects:
    """Finds the subjects of the index's papers. `of(row)` gives a paper's `PaperSubjects`."""

    def __init__(self, vocabulary: "Vocabulary", titles: Strings, abstracts: Strings) -> None:
        # A cached method would be a reference cycle, and keep an old index in memory.
        read = partial(_read, vocabulary, titles, abstracts)
        self.of = lru_cache(_REMEMBERED_PAPERS)(read)
        self._vocabulary = vocabulary

    def called(self, phrase: str) -> Subject | None:
        """Return the subject that titles name in these words, if there is one."""
        return self._vocabulary.find(searchable(phrase))

    def shared_by(
        self, row: int, other: int, besides: Subject | None = None
    ) -> tuple[Subject | None, float]:
        """Return the subject that best describes both papers, with its strength.

        The strength is its specificity times the geometric mean of its weights in the two.
        Subjects that overlap `besides` are passed over.
        """
        ours, theirs = self.of(row), self.of(other)
        best, best_strength = None, 0.0
        for naming, mentioning in ((ours, theirs), (theirs, ours)):
            for subject in naming.named:
                if weight := mentioning.weight_of(subject):
                    strength = (weight * naming.weight_of(subject)) ** 0.5 * subject.specificity
                    if strength > best_strength and not subject.overlaps(besides):
                        best, best_strength = subject, strength
        return best, best_strength


def write_vocabulary(arrays: Arrays) -> None:
    """Learn the subjects from the papers in the arrays, whose terms must be written already."""
    titles, abstracts = Strings(arrays, "titles"), Strings(arrays, "abstracts")
    rows = range(0, len(titles), len(titles) // _MOST_TITLES + 1)
    phrases = learn_phrases(arrays, rows)
    names = proper_names((titles[row], abstracts[row]) for row in rows)
    arrays.discard("vocabulary")
    arrays["vocabulary.keys"] = np.frombuffer("\n".join(phrases).encode(), np.uint8)
    arrays["vocabulary.proper_names"] = np.frombuffer("\n".join(names).encode(), np.uint8)
    Strings.append(arrays, "vocabulary.spellings", (p.spelling for p in phrases.values()))
    arrays["vocabulary.specificities"] = np.array([p.specificity for p in phrases.values()], float)


class Vocabulary:
    """The phrases and the proper names that were learned, loaded when they are first needed."""

    def __init__(self, arrays: Arrays, name: str) -> None:
        self._keys = arrays[f"{name}.keys"]
        self._names = arrays[f"{name}.proper_names"]
        self._spellings = Strings(arrays, f"{name}.spellings")
        self._specificities = arrays[f"{name}.specificities"]
        self._subjects: dict[str, Subject] = {}

    def subjects_in(self, words: Sequence[str]) -> Iterator[Subject]:
        """Yield the known subjects within a noun phrase, and the phrase itself if it is new."""
        numbers = self._numbers
        for key, start, is_last in runs_of(words):
            if key in numbers:
                if (subject := self.find(key)) and subject.specificity:
                    yield subject
            elif is_last and not start and len(words) > 1:
                spelling = in_sentence_case(" ".join(words), self._proper_names)
                if not (words[0].endswith("ing") or is_modifier(spelling)):
                    yield Subject(key, spelling, _UNCONFIRMED)

    def find(self, key: str) -> Subject | None:
        return self._subjects.get(key) or (self._load(key) if key in self._numbers else None)

    def _load(self, key: str) -> Subject:
        number = self._numbers[key]
        spelling = in_sentence_case(self._spellings[number], self._proper_names)
        specificity = 0 if _ONE_NAME.fullmatch(spelling) else self._specificities.item(number)
        self._subjects[key] = Subject(key, spelling, specificity)
        return self._subjects[key]

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {
            key: number for number, key in enumerate(str(self._keys.data, "utf-8").splitlines())
        }

    @cached_property
    def _proper_names(self) -> set[str]:
        return set(str(self._names.data, "utf-8").splitlines())


def _read(vocabulary: Vocabulary, titles: Strings, abstracts: Strings, row: int) -> PaperSubjects:
    title, abstract = titles[row], abstracts[row] and searchable(abstracts[row])
    named = [subject for words in noun_phrases(title) for subject in vocabulary.subjects_in(words)]
    return PaperSubjects([*dict.fromkeys(named)], searchable(title), abstract)
