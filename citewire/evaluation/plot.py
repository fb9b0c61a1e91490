"""The default task's results as a picture: the optional extra `plot`."""

from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from citewire.evaluation.digests import EVERYONE, PEER
from citewire.model.errors import InputError

_FORMATS = (".png", ".svg", ".pdf")


def check(file: Path) -> None:
    """Refuses before the replay what would fail after it."""
    if not find_spec("matplotlib"):
        raise InputError("A plot needs the extra `plot`: pip install 'citewire[plot]'.")
    if file.suffix.lower() not in _FORMATS or not file.parent.is_dir():
        raise InputError(
            f"Cannot draw into {file}. Name a {', '.join(_FORMATS)} file in a folder that exists."
        )


def draw(results: Sequence[Any], file: Path) -> None:
    """A panel for each condition, with each method's nDCG@10 and its interval in each window."""
    from matplotlib.figure import Figure

    rows = [row for row in results if row["papers"] == EVERYONE]
    conditions, windows, methods = (
        list(dict.fromkeys(row[key] for row in rows)) for key in ("condition", "window", "method")
    )
    figure = Figure((3 + 1.5 * len(windows), 0.5 + 2.6 * len(conditions)), layout="constrained")
    width = 0.8 / len(methods)
    for number, condition in enumerate(conditions):
        panel = figure.add_subplot(len(conditions), 1, number + 1, title=condition)
        for place, method in enumerate(methods):
            theirs = [r for r in rows if (r["condition"], r["method"]) == (condition, method)]
            heights = np.array([row["ndcg@10"] for row in theirs])
            panel.bar(
                np.arange(len(windows)) - 0.4 + (place + 0.5) * width,
                heights,
                width,
                yerr=abs(np.array([row["ndcg_interval"] for row in theirs]).T - heights),
                color="0.7" if method == PEER else f"C{place}",
                label=None if number else method,
            )
        panel.set_xticks(range(len(windows)), windows, parse_math=False)
        panel.set_ylabel("nDCG@10")
        panel.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside right upper", frameon=False)
    try:
        figure.savefig(file)
    except OSError as error:
        raise InputError(f"Cannot write {file}: {error.strerror}.") from None
