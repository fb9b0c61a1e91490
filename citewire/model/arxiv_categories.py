"""arXiv's archives and categories."""

import tomllib
from collections import Counter
from collections.abc import Collection
from functools import cache
from pathlib import Path

from citewire.model.paper import Paper

_MOST_USUAL = 4
_LEAST_SHARE = 0.2


@cache
def names() -> dict[str, str]:
    """Return each name by its code, such as "Robotics" for `cs.RO`."""
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def meant_by(typed: str, codes: Collection[str]) -> list[str]:
    """Return those of the codes that a query's `category:` means: itself, or all that it starts."""
    wanted = typed.lower()
    if exact := [code for code in codes if code.lower() == wanted]:
        return exact
    start = wanted[:-1] if wanted.endswith("*") else f"{wanted}."
    return [code for code in codes if code.lower().startswith(start)]


def usual(papers: Collection[Paper]) -> list[str]:
    """Return the few categories that each list a fair share of the papers, the commonest first."""
    listed = [paper.categories for paper in papers if paper.categories]
    counts = Counter(category for categories in listed for category in categories)
    common = counts.most_common(_MOST_USUAL)
    return [category for category, count in common if count >= _LEAST_SHARE * len(listed)]
