"""Divides linked records into papers, so that one wrong identifier does not join two papers.

The result depends only on the records, and not on their order. docs/catalog.md gives the rules.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product

from citewire.model import identifiers, matching
from citewire.model.paper import PREPRINT, Paper
from citewire.model.records import Origin, Record

_MOST_SHARING = 50
"""An id that more entries share is a placeholder or a whole volume's, and merges nothing."""
_SERVICE_IDS = (identifiers.SEMANTIC_SCHOLAR, identifiers.OPENALEX)


@dataclass(frozen=True, slots=True)
class RecordGroup:
    """The records of one paper."""

    subjects: frozenset[str]
    identifiers: frozenset[str]
    """Those that its records give, without those that belong to another paper."""


def subject(record: Record) -> str:
    """Returns the record's own id at its source, as opposed to the other ids that it mentions.

    Records with the same subject are versions of one entry, and always stay in one paper.
    """
    from_dblp = record.origin in (Origin.DBLP, Origin.DUMP)
    return (from_dblp and matching.dblp_key(record.paper)) or identifiers.canonical(record.paper.id)


def partition(
    records: Sequence[Record], splits: Collection[tuple[str, str]] = ()
) -> list[RecordGroup]:
    """Groups records by paper. `splits` are pairs of ids that the operator has kept apart."""
    versions = defaultdict(list)
    for record in records:
        versions[subject(record)].append(record.paper)
    if len(versions) == 1:
        return [
            RecordGroup(
                frozenset(versions), frozenset().union(*(r.paper.identifiers for r in records))
            )
        ]

    def kept_apart(a: str, b: str) -> bool:
        pairs = [(x, y) for x, y in product(versions[a], versions[b]) if x.title and y.title]
        conflict = bool(pairs) and all(matching.different_papers(x, y) for x, y in pairs)
        return conflict or (a, b) in splits or (b, a) in splits

    group_of = {name: frozenset([name]) for name in versions}
    for a, b in _links(records):
        ours, theirs = group_of[a], group_of[b]
        if ours != theirs and not any(kept_apart(*pair) for pair in product(ours, theirs)):
            group_of.update(dict.fromkeys(ours | theirs, ours | theirs))
    owned = defaultdict(set)
    for identifier, name in owners(records).items():
        owned[group_of[name]].add(identifier)
    return [RecordGroup(group, frozenset(owned[group])) for group in sorted(owned, key=min)]


def owners(records: Iterable[Record]) -> dict[str, str]:
    """Maps each identifier to the subject with the best claim to it.

    A record whose own id it is comes first, and a preprint that only mentions it last.
    """
    claims = sorted(
        (
            identifier != subject(record),
            identifier != identifiers.canonical(record.paper.id),
            record.paper.kind == PREPRINT,
            subject(record),
            identifier,
        )
        for record in records
        for identifier in record.paper.identifiers
    )
    return {identifier: name for *_, name, identifier in reversed(claims)}


def withdrawn_by(new: Record, old: Record) -> frozenset[str]:
    """Returns the identifiers of an old record that a new one from the same source takes back.

    A service always gives all that it knows. A file or feed may just say less, so it takes an
    identifier back only by giving another DOI, or by leaving it out of an otherwise equal record.
    """
    if new.origin is not old.origin or subject(new) != subject(old) or not new.paper.title:
        return frozenset()
    ours, theirs = new.paper.identifiers, old.paper.identifiers
    entries = _service_ids(old.paper)
    if entries and entries.isdisjoint(ours):
        return frozenset()  # A service may file a preprint and its publication under one arXiv id.
    whole = new.origin is Origin.ARXIV or (entries and new.origin is not Origin.IMPORT)
    if whole or is_repeat(new.paper, old.paper):
        return theirs - ours
    if any(map(identifiers.doi, ours - theirs)):
        return frozenset(filter(identifiers.doi, theirs - ours))
    return frozenset()


def is_repeat(new: Paper, old: Paper) -> bool:
    """Whether a record is an earlier one again, except perhaps for its aliases and votes."""
    same = replace(new, aliases=old.aliases, votes=old.votes) == old
    return same and _service_ids(old) <= new.identifiers


def _service_ids(paper: Paper) -> set[str]:
    return {identifier for identifier in paper.identifiers if identifier.startswith(_SERVICE_IDS)}


def without(paper: Paper, lost: Collection[str]) -> Paper:
    """Returns the paper without these identifiers. It must have another."""
    kept = paper.identifiers.difference(lost)
    if kept == paper.identifiers:
        return paper
    own = paper.id if identifiers.canonical(paper.id) in kept else identifiers.preferred(kept)
    return replace(paper, id=own, aliases=tuple(sorted(kept - {identifiers.canonical(own)})))


def _links(records: Sequence[Record]) -> list[tuple[str, str]]:
    """Returns the pairs of subjects that share an identifier or match by title, surest first."""
    by_identifier, by_title = defaultdict(list), defaultdict(list)
    for record in records:
        by_title[matching.title_key(record.paper)].append(record)
        for identifier in record.paper.identifiers:
            by_identifier[identifier].append(record)
    by_title.pop(None, None)
    sharing = (r for r in by_identifier.values() if len(set(map(subject, r))) <= _MOST_SHARING)
    pairs = [pair for linked in sharing for pair in combinations(linked, 2)]
    for titled in by_title.values():
        pairs += (p for p in combinations(titled, 2) if matching.same_paper(p[0].paper, p[1].paper))
    ranked = sorted((_doubts(a.paper, b.paper), sorted(map(subject, (a, b)))) for a, b in pairs)
    return list(dict.fromkeys((a, b) for _, (a, b) in ranked))


def _doubts(a: Paper, b: Paper) -> tuple[bool, ...]:
    return not matching.similar_titles(a, b), a.id != b.id, a.identifiers.isdisjoint(b.identifiers)
