"""Finds the papers that readers' follows and mutes apply to.

Reading a week's papers from the database takes longer than ranking them. So the index first rules
out most of them, and the papers that a rule matches are remembered for as long as the index lasts.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence

from citewire.index.index import Index
from citewire.model import identifiers, names, rules
from citewire.model.paper import Paper
from citewire.model.rules import Rule, Ruling, Topic, Traits
from citewire.store.database import chunks

_MOST_REMEMBERED = 1000
_READ_TOGETHER = 500

_Read = Callable[[Iterable[str]], Mapping[str, Paper]]


def rulings_of(
    index: Index, keys: Sequence[str], read: _Read, rules_of_each: Sequence[Sequence[Rule]]
) -> list[Ruling]:
    """Returns, for each reader's rules, which of these papers they mute and which they follow."""
    remembered, among = index.cache.setdefault(__name__, {}), hash(tuple(keys))
    matched = {rule: remembered.get((rule, among)) for theirs in rules_of_each for rule in theirs}
    if new := [rule for rule, found in matched.items() if found is None]:
        matched |= _matches(index, keys, read, new)
        if len(remembered) > _MOST_REMEMBERED:
            remembered.clear()
        remembered.update({(rule, among): matched[rule] for rule in new})
    return [rules.apply({rule: matched[rule] for rule in theirs}) for theirs in rules_of_each]


def _matches(
    index: Index, keys: Sequence[str], read: _Read, wanted: Sequence[Rule]
) -> dict[Rule, set[str]]:
    offered = set(keys)
    possible = dict.fromkeys(wanted, offered)
    matched: dict[Rule, set[str]] = {rule: set() for rule in wanted}
    for rule in wanted:
        if rule.topic is Topic.AUTHOR:
            # The index can tell by its coauthors that a paper without pids is by this person.
            matched[rule] = offered.intersection(index.papers_by(rule.value))
            # It holds only one name for each person, so a name is looked for in every paper.
            if identifiers.pid(rule.value):
                possible[rule] = set()
    possible |= _with_similar_text(index, keys, [r for r in wanted if r.topic is Topic.KEYWORD])
    for some in chunks(set().union(*possible.values()), _READ_TOGETHER):
        traits = {key: Traits(paper) for key, paper in read(some).items()}
        for rule, found in matched.items():
            found.update(key for key in possible[rule] & traits.keys() if rule.matches(traits[key]))
    return matched


def _with_similar_text(
    index: Index, keys: Sequence[str], keywords: Collection[Rule]
) -> dict[Rule, set[str]]:
    """Returns for each keyword the papers whose text has its longest word, even inside another."""
    found: dict[Rule, set[str]] = {rule: set() for rule in keywords}
    longest = {rule: max(rules.words(rule.value).split(), key=len, default="") for rule in keywords}
    for row in index.rows(keys).tolist() if keywords else ():
        text = f"{index.titles[row]} {index.abstracts[row]}"
        text = text.lower() if text.isascii() else names.fold(text)
        for rule, word in longest.items():
            if word in text:
                found[rule].add(index.ids[row])
    return found
