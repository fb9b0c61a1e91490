"""Learns the blend's weights from the replays of citations, reading lists and reviews together."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean

from citewire.evaluation import measures, review_replays
from citewire.evaluation.lists import replays as lists
from citewire.evaluation.replay import Replay
from citewire.evaluation.trial import Row, Trial
from citewire.evaluation.weights.lesson import Lesson
from citewire.evaluation.weights.likelihood import Course, learn
from citewire.ranking.blend import Weights
from citewire.ranking.families import Family
from citewire.ranking.signals import SIGNALS

_REVIEWS = "reviews"
_READING = {_REVIEWS: 0.6, "whole": 1.0, "three": 1.0, "mixed": 0.4, "with votes": 0.3}
_CITING = {"full": 0.4, "withheld": 0.5}
"""Each course's importance. Citing rewards fame as well as fit, so it counts less than reading."""
_CALIBRATING = (_REVIEWS, "whole", "three")
"""The others know only some of the papers that a reader would call relevant."""
_FOLDS = 3


def weights_file(trial: Trial) -> str:
    """Returns the text of weights.toml."""
    heading = (
        "# Learned by `citewire evaluate --task weights`; docs/evaluation.md has the command.\n"
    )
    return heading + "".join(f"{name} = {w}\n" for name, w in learn(_courses(trial)).items())


def held_out_weights(trial: Trial) -> dict[str, Weights]:
    """Returns for each list and review weights that were learned without its third of them."""
    courses, found = _courses(trial), dict[str, Weights]()
    for fold in range(_FOLDS):
        hidden = {one.name for one in (*trial.lists[fold::_FOLDS], *trial.judgements[fold::_FOLDS])}
        found |= dict.fromkeys(hidden, learn({n: _without(hidden, c) for n, c in courses.items()}))
    return found


def _without(hidden: set[str], course: Course) -> Course:
    lessons = (
        lesson.only([place for place, name in enumerate(lesson.names) if name not in hidden])
        for lesson in course.lessons
    )
    return course._replace(lessons=[lesson for lesson in lessons if lesson.names])


def ablate(trial: Trial) -> list[Row]:
    """Returns each course's result without a signal or family, with the others learned anew."""
    courses = _courses(trial)
    omissions: dict[str, list[str]] = {"nothing": [], **{name: [name] for name in SIGNALS}}
    for family in Family:
        if len(members := [name for name in SIGNALS if SIGNALS[name].family is family]) > 1:
            omissions[f"family {family.name.lower()}"] = members
    rows: list[Row] = []
    for omission, omitted in omissions.items():
        trial.progress(f"without {omission}")
        weights = learn(courses, omitted)
        means = {name: _result(name, course, weights) for name, course in courses.items()}
        rows.append({"without": omission, **means, "mean": fmean(means.values())})
    return rows


def _result(name: str, course: Course, weights: Weights) -> float:
    measure = measures.average_precision if name == _REVIEWS else measures.ndcg
    return fmean(
        measure(lesson.order(reader, weights), wanted)
        for lesson in course.lessons
        for reader in range(len(lesson.names))
        if (wanted := lesson.wanted(reader))
    )


def _courses(trial: Trial) -> dict[str, Course]:
    lessons = defaultdict(list)
    for name, lesson in _lessons(trial):
        lessons[name].append(lesson)
    importance = _READING | _CITING
    return {n: Course(each, importance.get(n, 1), n in _CALIBRATING) for n, each in lessons.items()}


def _lessons(trial: Trial) -> Iterator[tuple[str, Lesson]]:
    """Yields each lesson with the name of its course."""
    read = [trial.corpus_of(readers) for readers in (trial.lists, trial.judgements) if readers]
    cited = [corpus for corpus in trial.corpora if all(corpus is not other for other in read)]
    for _, condition, replay in replace(trial, corpora=cited).replays(*_CITING):
        yield condition, Lesson.of(replay, trial.embeddings)
    if trial.judgements:
        for replay in review_replays.cut(trial, review_replays.TRAINING_DRAWS):
            yield _REVIEWS, Lesson.of(replay, trial.embeddings)
    for month in lists.training_months(trial) if trial.lists else ():
        trial.progress(f"lists, {month.name}")
        replay = lists.cut(lists.listed_corpus(trial).papers, trial.lists, month)
        yield from _list_lessons(replay, trial)


def _list_lessons(replay: Replay, trial: Trial) -> Iterator[tuple[str, Lesson]]:
    given = [
        *(("whole", reader) for reader in replay.readers),
        *(("three", lists.with_three_papers(reader)) for reader in replay.readers),
        *(("mixed", reader) for reader in lists.with_mixed_subjects(replay.readers)),
    ]
    every = Lesson.of(replay.read_by(reader for _, reader in given), trial.embeddings)
    for kind in dict(given):
        lesson = every.only([place for place, (its, _) in enumerate(given) if its == kind])
        votes = lesson.values["votes"]
        # Most fields have no votes, so the other weights must do well without them.
        yield kind, replace(lesson, values=lesson.values | {"votes": 0 * votes})
        if kind == "whole" and votes.any():
            yield "with votes", lesson
