"""The replay of the watch: does it find the papers that were later cited together with a draft?

A paper's title, abstract, authors and references stand for a draft, which is watched for 90 days.
The catalog grows a week at a time, so neither scores nor thresholds know anything of later weeks.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

import numpy as np

from citewire.evaluation import measures
from citewire.evaluation.replay import Period
from citewire.evaluation.trial import Row, Trial
from citewire.index.arrays import Arrays
from citewire.index.builder import write, year_of
from citewire.index.embeddings import Embeddings
from citewire.index.index import Index
from citewire.model.drafts import Draft
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.ranking.watch.watch import Watch, Watched

_WATCHED_DAYS = 90
_STEP_DAYS = 7
_MOST_DRAFTS = 1000
_LEAST_CITERS = 3
_KEPT_COSINES = 30
"""For each draft and week. TF-IDF's threshold lies far above the rest."""
_CONDITIONS = ("full", "withheld")
"""In the second, no paper that arrives during the replay has references."""

Pair = tuple[str, str]
"""The ids of a draft and of a later paper."""


@dataclass
class Outcome:
    mailed: set[Pair] = field(default_factory=set)
    cosines: dict[Pair, float] = field(default_factory=dict)
    """The TF-IDF cosines of the pairs that the watch could have mailed, if they are high."""


def measure(trial: Trial) -> list[Row]:
    """Returns how often the watch mails, and what it finds beside TF-IDF with as many mails."""
    conditions, rows = trial.chosen(_CONDITIONS, among=_CONDITIONS), list[Row]()
    for corpus in trial.corpora:
        papers = [p for p in corpus.papers if len(p.date) > len("YYYY")]
        for period in corpus.periods or [Period.latest(corpus.papers, corpus.horizon)]:
            drafts, name = drafts_of(papers, period), f"{corpus.name} {period.name}"
            for condition in conditions:
                trial.progress(f"{name}, {condition}")
                outcome = replay(papers, drafts, trial.embeddings, withheld=condition == "withheld")
                figures = _figures(drafts, outcome, _cited_together(corpus.papers, drafts))
                rows.append({"window": name, "condition": condition, **figures})
    return rows


def drafts_of(papers: Sequence[Paper], period: Period) -> list[Paper]:
    """Returns a seeded sample of the period's papers that have 90 days of the corpus after them."""
    last = _after(max((paper.date for paper in papers), default=period.start), -_WATCHED_DAYS)
    chosen = [p for p in papers if period.start <= p.date < period.end and p.date <= last]
    if not chosen:
        raise InputError(
            f"No paper of {period.name} is dated to the day, with {_WATCHED_DAYS} days of later "
            "papers. Choose another --window, or a corpus with full dates."
        )
    return random.Random(0).sample(chosen, min(len(chosen), _MOST_DRAFTS))


def replay(
    papers: Sequence[Paper],
    drafts: Sequence[Paper],
    embeddings: Embeddings | None,
    *,
    withheld: bool = False,
) -> Outcome:
    """Runs the watch each week, with the arrivals' references unless those are `withheld`."""
    dates, outcome = [draft.date for draft in drafts], Outcome()
    end = _after(max(dates), _WATCHED_DAYS)
    for today, index, arrived in _weeks(papers, min(dates), end, withheld):
        watched = {d.id: one for d in drafts if (one := _watched(d, arrived)).new}
        watch = Watch(index, [paper.id for paper in arrived], year_of(today), embeddings)
        found = watch.close_papers(list(watched.values()))
        for (key, one), close in zip(watched.items(), found, strict=True):
            outcome.mailed.update((key, other) for other in close)
            others = index.rows(watch.by_others(one))
            cosines = (index.vectors[others] @ index.vectors[index.rows([key])].T).toarray()[:, 0]
            for place in np.argsort(-cosines)[:_KEPT_COSINES]:
                outcome.cosines[key, index.ids[others[place]]] = cosines[place]
    return outcome


def _weeks(
    papers: Sequence[Paper], start: str, end: str, withheld: bool
) -> Iterator[tuple[str, Index, list[Paper]]]:
    """Yields each week's last day, the index as of then, and the papers that came in it."""
    arrays = Arrays()
    write(arrays, [paper for paper in papers if paper.date <= start])
    today = start
    while today < end:
        before, today = today, _after(today, _STEP_DAYS)
        arrived = [
            replace(paper, references=None) if withheld else paper
            for paper in papers
            if before < paper.date <= today
        ]
        write(arrays, arrived)
        yield today, Index.on(arrays), arrived


def _watched(paper: Paper, arrived: Sequence[Paper]) -> Watched:
    last = _after(paper.date, _WATCHED_DAYS)
    return Watched(
        Draft(title=paper.title, abstract=paper.abstract, authors=paper.authors),
        new={other.id for other in arrived if paper.date < other.date <= last},
        cites=paper.references or (),
        known=[paper.id],
    )


def _cited_together(papers: Sequence[Paper], drafts: Sequence[Paper]) -> set[Pair]:
    wanted, together = {draft.id for draft in drafts}, defaultdict[str, Counter[str]](Counter)
    for cited in (set(paper.references or ()) for paper in papers):
        for key in cited & wanted:
            together[key].update(cited)
    return {(a, b) for a in together for b, count in together[a].items() if count >= _LEAST_CITERS}


def _figures(drafts: Sequence[Paper], outcome: Outcome, truth: set[Pair]) -> Row:
    """TF-IDF's threshold is set with hindsight, so that it mails just as many papers."""
    by_cosine = sorted(outcome.cosines, key=lambda pair: -outcome.cosines[pair])
    mailed, found, by_tfidf = (
        np.array([counts[draft.id] for draft in drafts], float)
        for pairs in (
            outcome.mailed,
            truth & outcome.mailed,
            truth.intersection(by_cosine[: len(outcome.mailed)]),
        )
        for counts in [Counter(key for key, _ in pairs)]
    )
    ours, theirs = measures.resampled_means(found), measures.resampled_means(by_tfidf)
    return {
        "drafts": len(drafts),
        "papers_a_month": float(mailed.mean() * 365 / 12 / _WATCHED_DAYS),
        "never_mailed": float((mailed == 0).mean()),
        "found": int(found.sum()),
        "tfidf_found": int(by_tfidf.sum()),
        "ratio": measures.ratio(found.sum(), by_tfidf.sum()),
        "interval": measures.interval(ours / theirs) if theirs.all() else None,
    }


def _after(day: str, days: int) -> str:
    return str(date.fromisoformat(day) + timedelta(days))
