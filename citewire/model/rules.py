"""Rules that follow or mute an author, a venue, a category or a keyword."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

from citewire.model import names
from citewire.model.paper import Paper


class Topic(StrEnum):
    """What a rule is about."""

    AUTHOR = "author"
    VENUE = "venue"
    CATEGORY = "category"
    KEYWORD = "keyword"


class Traits:
    """The parts of a paper that rules match. Each is computed once, for any number of rules."""

    def __init__(self, paper: Paper) -> None:
        self._paper = paper

    @cached_property
    def authors(self) -> set[str]:
        spelt = {names.exact_key(author.name) for author in self._paper.authors}
        pids = {author.pid for author in self._paper.authors if author.pid}
        return spelt | set(map(names.without_number, spelt)) | pids

    @cached_property
    def venue(self) -> str:
        return words(f"{self._paper.venue or ''} | {self._paper.stream or ''}")

    @cached_property
    def categories(self) -> set[str]:
        listed = {category.lower() for category in self._paper.categories}
        return listed | {category.partition(".")[0] for category in listed}

    @cached_property
    def text(self) -> str:
        return words(self._paper.title) + words(self._paper.abstract)


@dataclass(frozen=True, slots=True)
class Rule:
    topic: Topic
    value: str
    follow: bool
    """False mutes. Muting wins where both apply."""
    name: str = ""
    """The author's name, if the value is a pid."""

    def matches(self, traits: Traits) -> bool:
        match self.topic:
            case Topic.AUTHOR:
                return not traits.authors.isdisjoint((self.value, names.exact_key(self.value)))
            case Topic.VENUE:
                return words(self.value) in traits.venue
            case Topic.CATEGORY:
                return self.value.lower() in traits.categories
            case Topic.KEYWORD:
                return words(self.value) in traits.text


@dataclass(frozen=True, slots=True)
class Ruling:
    muted: set[str] = field(default_factory=set)
    followed: dict[str, Rule] = field(default_factory=dict)
    """For each followed paper's id, the first rule that matches it."""


def apply(matched: Mapping[Rule, Collection[str]]) -> Ruling:
    """Returns the papers that are muted and those that are followed, given each rule's papers."""
    ruling = Ruling({key for rule, keys in matched.items() if not rule.follow for key in keys})
    for rule, keys in matched.items():
        for key in keys:
            if key not in ruling.muted:
                ruling.followed.setdefault(key, rule)
    return ruling


def words(text: str) -> str:
    """Returns the words with a space around each, and with plurals made singular."""
    return "".join(f" {word.removesuffix('s')}" for word in names.fold(text).split()) + " "
