"""`citewire evaluate`."""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.options import Json
from citewire.daemon.cli.rank import configured_embeddings, read_listed, read_papers
from citewire.daemon.cli.terminal import print_json, print_table, working
from citewire.model.errors import InputError
from citewire.model.readers import ListedReader

if TYPE_CHECKING:
    from citewire.evaluation.trial import Row

_T = TypeVar("_T")
_HORIZON = 2
_RANKING_TASKS = (
    "digest",
    "lists",
    "reviews",
    "feedback",
    "variety",
    "ablation",
    "weights",
    "watch",
)
_NEEDS_LISTS = (
    "This task needs --lists FILE, with a line for each reading list such as "
    '{"reader": "Ada", "kind": "topic", "papers": ["2403.10116"]}'
)
_NEEDS_JUDGEMENTS = (
    "This task needs --judgements FILE, with a line for each review such as "
    '{"reader": "Triptans", "relevant": ["p1"], "irrelevant": ["p2"]}'
)


def evaluate(
    corpus: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Papers as JSON Lines. Repeatable.", readable=False),
    ] = None,
    task: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="ratings replays this installation's own ratings. The others need --corpus: "
            "digest, lists, reviews, reading-list, related, people and more.",
        ),
    ] = "digest",
    window: Annotated[
        list[str] | None,
        typer.Option(
            metavar="WINDOWS",
            help="Such as 2015,2016, 1997Q4 or 2026-03; once for each corpus. "
            "Default: the latest year, or four months for reading lists.",
        ),
    ] = None,
    horizon: Annotated[
        list[int] | None,
        typer.Option(
            metavar="YEARS",
            min=1,
            max=100,
            help=f"How long readers have to cite; once for each corpus. Default: {_HORIZON}.",
        ),
    ] = None,
    method: Annotated[
        list[str] | None, typer.Option(metavar="NAMES", help="Methods to compare.")
    ] = None,
    condition: Annotated[
        list[str] | None,
        typer.Option(metavar="NAMES", help="What is hidden, such as full,withheld,titles."),
    ] = None,
    embeddings: Annotated[
        bool, typer.Option("--embeddings", help="Stop if the sentence model cannot be loaded.")
    ] = False,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the digest task as PNG, SVG or PDF.")
    ] = None,
    as_json: Json = False,
    lists: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Reading lists as JSON Lines.", readable=False),
    ] = None,
    judgements: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Screening decisions as JSON Lines.", readable=False),
    ] = None,
    votes: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Papers' votes as JSON Lines.", readable=False),
    ] = None,
) -> None:
    """Replay the past: were the papers ranked first that readers went on to like, cite or keep?

    Example: citewire evaluate --task ratings
    """
    from citewire.evaluation import plot as plotting
    from citewire.evaluation.replay import Period
    from citewire.evaluation.tasks import TASKS
    from citewire.evaluation.trial import Corpus, Trial
    from citewire.formats.votes import read_votes, with_votes

    if task not in (names := ["ratings", *TASKS]):
        raise InputError(f"There is no task {task!r}. Choose from: {', '.join(names)}.")
    if plot and task != "digest":
        raise InputError("Only the digest task can be drawn. Leave out --plot.")
    if task == "ratings":
        if corpus or lists or judgements or votes or condition or horizon or embeddings:
            raise InputError("The task ratings takes only --window, --method and --json.")
        _print(task, _replay_ratings(_listed(window), _listed(method)), as_json)
        return
    if not corpus:
        raise InputError("Give --corpus FILE, or --task ratings for this installation's ratings.")
    if plot:
        plotting.check(plot)
    windows = _for_each(corpus, window or [""], "--window")
    periods = [[Period.parse(name) for name in _listed([names])] for names in windows]
    horizons = _for_each(corpus, horizon or [_HORIZON], "--horizon")
    listed = _readers_in(lists, _NEEDS_LISTS if task == "lists" else None)
    judged = _readers_in(judgements, _NEEDS_JUDGEMENTS if task == "reviews" else None)
    model = configured_embeddings() if embeddings or task in _RANKING_TASKS else None
    if embeddings and model is None:
        raise InputError("Embeddings cannot be measured without a model. Leave out --embeddings.")
    voted = read_votes(votes) if votes else {}
    corpora = [
        Corpus(file.name.split(".")[0], with_votes(read_papers(file), voted), theirs, years)
        for file, theirs, years in zip(corpus, periods, horizons, strict=True)
    ]
    with working("Evaluating") as step:
        results = TASKS[task](
            Trial(corpora, _listed(method), _listed(condition), model, step, listed, judged)
        )
    _print(task, results, as_json)
    if plot:
        plotting.draw(results, plot)


def _replay_ratings(windows: Sequence[str], methods: Sequence[str]) -> Sequence["Row"]:
    from citewire.evaluation import ratings
    from citewire.evaluation.replay import Period
    from citewire.service.indexing.embedding import ready_embeddings
    from citewire.service.operations.rated_weeks import rated_weeks

    periods = list(map(Period.parse, windows))
    with installation() as app, working("Replaying") as step:
        weeks = rated_weeks(app, periods, step)
        return ratings.measure(weeks, methods, ready_embeddings(app))


def _print(task: str, results: Sequence["Row"] | str, as_json: bool) -> None:
    if as_json:
        print_json({"task": task, "results": results})
    elif isinstance(results, str):
        print(results, end="")
    else:
        for keys, rows in groupby(results, list):
            headings = [key.replace("_", " ") for key in keys]
            print_table(headings, ([_cell(value) for value in row.values()] for row in rows))


def _readers_in(file: Path | None, error_if_none: str | None) -> list[ListedReader]:
    readers = [one for one in read_listed(file) if not isinstance(one, str)] if file else []
    if error_if_none and not readers:
        raise InputError(error_if_none)
    return readers


def _for_each(corpora: Sequence[Path], values: list[_T], option: str) -> list[_T]:
    if len(values) not in (1, len(corpora)):
        raise InputError(
            f"Give {option} once, or once for each --corpus. Part several windows by commas."
        )
    return values * (len(corpora) // len(values))


def _listed(options: list[str] | None) -> list[str]:
    return [name.strip() for option in options or () for name in option.split(",") if name.strip()]


def _cell(value: object) -> str:
    if isinstance(value, tuple):
        return (" to " if value[0] < 0 else "-").join(map(_cell, value))
    return f"{value:.3f}" if isinstance(value, float) else "" if value is None else str(value)
