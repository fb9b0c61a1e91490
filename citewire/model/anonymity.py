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
