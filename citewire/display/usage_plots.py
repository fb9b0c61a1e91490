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
    unit: str = ""


def usage_plots(weeks: Sequence[Usage]) -> list[Plots]:
    """Returns the plots that have a figure in any week."""

    def shares(heading: str, kinds: Iterable[str]) -> Plots:
        plots = (Plot(kind, [week.relevant.get(kind) for week in weeks]) for kind in kinds)
        return Plots(heading, [plot for plot in plots if any(plot.values)], 100, "%")

    def counts(heading: str, plots: Iterable[Plot]) -> Plots:
        shown = [plot for plot in plots if any(plot.values)]
        return Plots(heading, shown, max((v or 0 for p in shown for v in p.values), default=0))

    sources = dict.fromkeys([*SOURCES.values(), OTHER_SOURCES])
    every = (
        counts("People who rated or saved a paper", [Plot("", [week.people for week in weeks])]),
        shares("Ratings that say Relevant, by place in the digest", PLACES),
        shares("Ratings that say Relevant, by strength of match", MATCHES.values()),
        counts(
            "Papers saved or rated Relevant, by source",
            (Plot(source, [week.likes.get(source) for week in weeks]) for source in sources),
        ),
    )
    return [plots for plots in every if plots.plots]
