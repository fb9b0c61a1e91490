"""Cuts a corpus and its reading lists into replays."""

import datetime
import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from citewire.evaluation.replay import Period, Reader, Replay, as_of
from citewire.evaluation.trial import Corpus, Trial
from citewire.index.arrays import Arrays
from citewire.index.builder import write
from citewire.index.embeddings import Embeddings
from citewire.index.index import Index
from citewire.model.errors import InputError
from citewire.model.paper import Paper, dated_from
from citewire.model.readers import ListedReader
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Ranker

TOPIC = "topic"

# For the public lists. Results are reported on the test months, and nothing is tuned on them.
_TEST_MONTHS = ("2025-07", "2025-10", "2026-01", "2026-03")
_TRAINING_MONTHS = ("2025-06", "2025-08", "2025-09", "2025-11", "2025-12", "2026-02")

_FEWEST_BEFORE, _FEWEST_DURING = 5, 2
_MIXED_PAPERS, _MIXED_RELEVANT = (8, 4, 2), (4, 2, 1)


def listed_corpus(trial: Trial) -> Corpus:
    """Returns the corpus that holds most of the lists' papers."""
    if not trial.lists:
        raise InputError("This task needs reading lists. Name their file with --lists.")
    return trial.corpus_of(trial.lists)


def reported_months(trial: Trial) -> Sequence[Period]:
    """Returns the windows that were asked for, or else the usual months, or the latest four."""
    return listed_corpus(trial).periods or _months(trial, _TEST_MONTHS, without=())


def training_months(trial: Trial) -> Sequence[Period]:
    """Returns the usual months, or else the latest six. None overlaps a test month."""
    return _months(trial, _TRAINING_MONTHS, without=reported_months(trial))


def _months(trial: Trial, usual: Sequence[str], without: Sequence[Period]) -> list[Period]:
    papers = listed_corpus(trial).papers
    every = {paper.date[:7] for paper in papers if len(paper.date) > len("YYYY")}
    for names in (usual, sorted(every, reverse=True)):
        usable = (
            month
            for month in map(Period.parse, names)
            if all(month.end <= other.start or other.end <= month.start for other in without)
            and _readers(papers, trial.lists, month)
        )
        if found := list(islice(usable, len(usual))):
            return sorted(found, key=lambda month: month.start)
    raise _no_readers("a month that is left for training" if without else "any month")


def cut(papers: Sequence[Paper], lists: Sequence[ListedReader], period: Period) -> Replay:
    """Returns a replay whose readers have their whole earlier lists, the oldest paper first."""
    if not (readers := _readers(papers, lists, period)):
        raise _no_readers(period.name)
    visible = sorted(
        (as_of(p, period.end) for p in papers if p.date and not dated_from(p.date, period.end)),
        key=lambda paper: (paper.date, paper.id),
    )
    known = [paper for paper in visible if not dated_from(paper.date, period.start)]
    return Replay(known, visible[len(known) :], readers)


def with_three_papers(reader: Reader) -> Reader:
    return replace(reader, profile=Profile(None, (), reader.profile.liked[-3:]))


def with_mixed_subjects(readers: Sequence[Reader]) -> list[Reader]:
    """Returns readers like most real ones, with a dozen papers on three subjects.

    Each has as its `source` the list that gave the most papers.
    """
    chance, mixed = random.Random(0), []
    topical = [reader for reader in readers if reader.source and reader.source.kind == TOPIC]
    for first in topical if len(topical) >= len(_MIXED_PAPERS) else ():
        parts = [first, *chance.sample([r for r in topical if r is not first], 2)]
        liked, relevant = [], []
        for part, given, wanted in zip(parts, _MIXED_PAPERS, _MIXED_RELEVANT, strict=True):
            recent = part.profile.liked[-40:]
            liked += chance.sample(recent, min(given, len(recent)))
            relevant += chance.sample(sorted(part.relevant), min(wanted, len(part.relevant)))
        mixed.append(Reader(Profile(None, (), liked), frozenset(relevant), first.source))
    return mixed


def weeks_from(start: str, weeks: int) -> Period:
    end = datetime.date.fromisoformat(start) + datetime.timedelta(weeks=weeks)
    return Period(f"{weeks} weeks from {start}", start, str(end))


def weekly_rankers(
    replay: Replay, period: Period, embeddings: Embeddings | None
) -> Iterator[tuple[list[Paper], Ranker]]:
    """Yields each week's arrivals and their ranker. The index grows as a service's does."""
    first, last = map(datetime.date.fromisoformat, (period.start, period.end))
    days = [str(first + datetime.timedelta(day)) for day in range(0, (last - first).days + 1, 7)]
    arrays, unwritten = Arrays(), list(replay.known)
    for start, end in pairwise(days):
        if week := [paper for paper in replay.arrivals if start <= paper.date < end]:
            write(arrays, [as_of(paper, end) for paper in (*unwritten, *week)])
            unwritten = []
            yield week, Ranker(Index.on(arrays), [p.id for p in week], embeddings=embeddings)


def _readers(
    papers: Sequence[Paper], lists: Sequence[ListedReader], period: Period
) -> list[Reader]:
    dates = {paper.id: paper.date for paper in papers if paper.date}
    readers = []
    for reading_list in lists:
        listed = sorted({(dates[id_], id_) for id_ in reading_list.liked if id_ in dates})
        before = [id_ for date, id_ in listed if not dated_from(date, period.start)]
        during = [id_ for date, id_ in listed[len(before) :] if not dated_from(date, period.end)]
        if len(before) >= _FEWEST_BEFORE and len(during) >= _FEWEST_DURING:
            readers.append(Reader(Profile(None, (), before), frozenset(during), reading_list))
    return readers


def _no_readers(when: str) -> InputError:
    return InputError(
        f"No list has {_FEWEST_DURING} papers in {when} and {_FEWEST_BEFORE} before. Check that "
        "the lists use the corpus's ids, and that the corpus's papers are dated to the day."
    )
