"""Ways to make a replay know as little as a live service often does."""

import random
import zlib
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from citewire.evaluation.replay import Reader, Replay
from citewire.index.embeddings import Embeddings
from citewire.model.errors import InputError
from citewire.model.paper import Paper

_CITER_PLACE = 5


def _whole(paper: Paper) -> Paper:
    return paper


def _no_references(paper: Paper) -> Paper:
    return replace(paper, references=None)


def _no_abstract(paper: Paper) -> Paper:
    return replace(paper, abstract="")


def _title_only(paper: Paper) -> Paper:
    return replace(paper, abstract="", references=None, venue=None, categories=())


def _for_half(change: Callable[[Paper], Paper], by: str) -> Callable[[Paper], Paper]:
    """A fixed half of the papers, chosen by a hash of the field `by`."""
    return lambda p: change(p) if zlib.crc32(ascii(getattr(p, by)).encode()) & 1 else p


def idle_references(replay: Replay) -> Replay:
    """Gives each known paper a reference to a work that nothing else cites. That says nothing."""
    return replay.changed(lambda paper: _citing(paper, f"idle:{paper.id}"), _whole)


def _citing(paper: Paper, *works: str) -> Paper:
    return replace(paper, references=(*(paper.references or ()), *works))


def few_citers(replay: Replay, embeddings: Embeddings | None) -> list[int]:
    """Lets each reader's fifth-best arrival cite one of their papers. Returns the places it gains.

    It may yield to an arrival that, for another reader's sake, now cites one of their papers too.
    """
    profiles = [reader.profile for reader in replay.readers]
    before = replay.ranker("blend", embeddings).order(profiles)
    cited = defaultdict(set)
    for profile, order in zip(profiles, before, strict=True):
        cited[order[:_CITER_PLACE][-1]].add(profile.wanted[-1])
    changed = replay.changed(_whole, lambda p: _citing(p, *cited[p.id]) if p.id in cited else p)
    gains = []
    for profile, was, now in zip(
        profiles, before, changed.ranker("blend", embeddings).order(profiles), strict=True
    ):
        *above, citer = was[:_CITER_PLACE]
        ahead = now[: now.index(citer)]
        rivals = [p for p in ahead if p in above or cited.get(p, set()).isdisjoint(profile.wanted)]
        gains.append(len(above) - len(rivals))
    return gains


def _subject_only(replay: Replay) -> Replay:
    """Fit of subject alone: readers should find their own arrivals, under others' bylines."""
    bylines = [paper.authors for paper in replay.arrivals]
    random.Random(0).shuffle(bylines)
    readers = []
    for profile in (reader.profile for reader in replay.readers):
        if theirs := [
            paper.id
            for paper, byline in zip(replay.arrivals, bylines, strict=True)
            if profile.author in {a.key for a in paper.authors} - {a.key for a in byline}
        ]:
            readers.append(Reader(profile, frozenset(theirs)))
    if not readers:
        raise InputError("The condition `subject` needs readers who publish in the window.")
    arrivals = [
        replace(p, authors=byline) for p, byline in zip(replay.arrivals, bylines, strict=True)
    ]
    return Replay(replay.known, arrivals, readers)


CONDITIONS: dict[str, Callable[[Replay], Replay]] = {
    "full": lambda replay: replay,
    "withheld": lambda replay: replay.changed(_whole, _no_references),
    "half-withheld": lambda replay: replay.changed(_whole, _for_half(_no_references, "id")),
    "no-references": lambda replay: replay.changed(_no_references, _no_references),
    "no-abstracts": lambda replay: replay.changed(_no_abstract, _no_abstract),
    "half-abstracts": lambda replay: replay.changed(*[_for_half(_no_abstract, "title")] * 2),
    "idle-references": idle_references,
    "titles": lambda replay: replay.changed(_title_only, _title_only),
    "subject": lambda replay: _subject_only(CONDITIONS["half-withheld"](replay)),
    "subject-no-references": lambda replay: _subject_only(CONDITIONS["no-references"](replay)),
}
