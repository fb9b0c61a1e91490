"""When a figure about many people says nothing of any one of them."""

from collections import Counter
from collections.abc import Hashable, Iterable

FEWEST_PEOPLE = 5


def hides_each_person(contributors: Iterable[Hashable]) -> bool:
    """Whether a total may be shown, given who contributed each of the things that it counts.

    It needs enough people, and none of them may have contributed more than a third.
    """
    counts = Counter(contributors)
    return len(counts) >= FEWEST_PEOPLE and 3 * max(counts.values()) <= counts.total()


def capped_total(contributors: Iterable[Hashable], most: int) -> int | None:
    """Returns a total in which nobody counts for more than `most`, or for more than a third.

    It is None if there are too few people.
    """
    counts = Counter(contributors).values()
    if len(counts) < FEWEST_PEOPLE:
        return None
    totals = ((cap, sum(min(count, cap) for count in counts)) for cap in range(most, 0, -1))
    return next(total for cap, total in totals if 3 * min(cap, max(counts)) <= total)
