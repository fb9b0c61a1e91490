"""Naming a group of papers by the subject that they share."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

from citewire.index.index import Index
from citewire.index.subjects.subjects import CLEARLY, PaperSubjects, Subject

# These were chosen by reading headings on arxiv-cs, vis and hep-th.
_PAPERS_READ = 64
_CANDIDATES = 24
"""So many subjects are weighed: those that most titles name."""
_COMMONPLACE, SPECIFIC = 2, 3
"""Specificities: the first is often mentioned in passing, and the second seldom."""
_COVERAGE_POWER = 1.7
"""Above 1, covering more of the papers counts for more than being more specific."""
_VAGUE = 0.8
"""Only specificity beyond this counts, so that "language models" is a last resort."""
_MOSTLY, _OFTEN = 0.6, 0.3


class Group:
    """Some of a reader's papers, as rows of the index, and the subject that describes them best."""

    def __init__(self, index: Index, rows: Sequence[int]) -> None:
        self.rows = rows
        sample = rows[:: len(rows) // _PAPERS_READ + 1]
        self._papers = {row: index.subjects.of(row) for row in sample}
        self.subject = _best_subject([*self._papers.values()])
        """None if no two of the papers share one."""

    def mentioning(self, subject: Subject) -> list[int]:
        """Return the papers that mention the subject. Of many papers, an even sample is read."""
        return [row for row, paper in self._papers.items() if paper.weight_of(subject)]

    def share_mentioning(self, subject: Subject) -> float:
        return len(self.mentioning(subject)) / len(self._papers)


def heading_of(subject: Subject) -> str:
    """Return the subject with a capital, unless it starts like "p-branes" or "dLLMs"."""
    first = subject.spelling.split()[0].split("-")[0]
    capital = first.islower() and len(first) > 1
    return subject.spelling[0].upper() + subject.spelling[1:] if capital else subject.spelling


def _best_subject(papers: Sequence[PaperSubjects]) -> Subject | None:
    titles = Counter(chain.from_iterable(paper.named for paper in papers))
    candidates = sorted(titles, key=lambda s: titles[s] ** 2 * s.specificity, reverse=True)
    coverage = {}
    for subject in candidates[:_CANDIDATES]:
        weights = [paper.weight_of(subject) for paper in papers]
        if _is_shared(subject, weights):
            coverage[subject] = sum(weights)
    if not coverage:
        return None
    best = max(
        coverage, key=lambda s: coverage[s] ** _COVERAGE_POWER * max(s.specificity - _VAGUE, 0.1)
    )
    # "Process reward models" is the subject if that is where "reward models" mostly stands.
    # A single word gives way sooner, as "attacks" does to "adversarial attacks".
    share = _MOSTLY if best.length > 1 else _OFTEN
    fuller = (
        subject
        for subject in coverage
        if subject.includes(best)
        and coverage[subject] >= share * coverage[best]
        and subject.specificity >= _MOSTLY * best.specificity
    )
    return max(fuller, key=lambda subject: (subject.length, coverage[subject]))


def _is_shared(subject: Subject, weights: Sequence[float]) -> bool:
    """Return whether two papers are clearly about the subject, or most mention a specific one.

    A commonplace subject must be what most of them are about.
    """
    if subject.specificity < _COMMONPLACE:
        return sum(weights) >= _MOSTLY * len(weights)
    if sorted(weights)[-2:][0] >= CLEARLY:
        return True
    mentions = len(weights) - weights.count(0)
    return subject.specificity >= SPECIFIC and mentions >= max(_MOSTLY * len(weights), 2)
