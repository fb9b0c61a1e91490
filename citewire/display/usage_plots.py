"""Arranges the figures of past weeks as the plots on the operator's page."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from citewire.model.usage import MATCHES, OTHER_SOURCES, PLACES, SOURCES, Usage


class Plot(NamedTuple):
    title: str
    values: list[int | None]
    """For each week. None where no figure may be shown."""


class Plots(NamedTuple):
    """Plots to be compared, which share one scale."""

    heading: str
    plots: list[Plot]
    top: int
    unit: str


def usage_plots(weeks: Sequence[Usage]) -> list[Plots]:
    """Returns the plots that have a figure in any week."""

    people = [Plot("", [week.people for week in weeks])]
    places, matches = (
        [Plot(kind, [week.relevant.get(kind) for week in weeks]) for kind in kinds]
        for kinds in (PLACES, MATCHES.values())
    )
    names = dict.fromkeys([*SOURCES.values(), OTHER_SOURCES])
    sources = [Plot(name, [week.likes.get(name) for week in weeks]) for name in names]
    every = (
        _together("People who rated or saved a paper", people),
        _together("Ratings that say Relevant, by place in the digest", places, "%"),
        _together("Ratings that say Relevant, by strength of match", matches, "%"),
        _together("Papers saved or rated Relevant, by source", sources),
    )
    return [plots for plots in every if plots.plots]


def _together(heading: str, plots: Iterable[Plot], unit: str = "") -> Plots:
    shown = [plot for plot in plots if any(plot.values)]
    top = max((value or 0 for plot in shown for value in plot.values), default=0)
    return Plots(heading, shown, top, unit)
