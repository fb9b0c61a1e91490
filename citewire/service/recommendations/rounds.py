"""Ranking more arrivals than fit in memory at once, without leaving any out."""

import math
from collections.abc import Callable, Iterable, Sequence

from citewire.store import arrivals


def final_round(keys: Sequence[str], best_of: Callable[[list[str]], Iterable[str]]) -> list[str]:
    """Returns the papers to rank. If they are few enough, that is all of them.

    Otherwise they are dealt into equal rounds, and `best_of` ranks each round but the last. The
    papers that it returns join the next round, so every paper competes with the best so far.
    Scores are relative to a round's average, which dealing keeps about the same in each.
    """
    window, *later = dealt(keys)
    for papers in later:
        window = [*sorted(set(best_of(window))), *papers]
    return window


def dealt(keys: Sequence[str]) -> list[list[str]]:
    """Returns the papers in the fewest equal rounds that each fit in memory."""
    rounds = max(math.ceil(len(keys) / arrivals.MOST), 1)
    return [list(keys[start::rounds]) for start in range(rounds)]
