"""How long to wait before trying again after failures."""

from dataclasses import dataclass
from datetime import timedelta

_MOST_STEPS = 100  # More would overflow, and any pause has reached its limit by then.


@dataclass(frozen=True, slots=True)
class Backoff:
    first: timedelta
    longest: timedelta
    growth: float = 2

    def pause(self, earlier_failures: int) -> timedelta:
        """Returns the pause after a failure that had this many others straight before it."""
        seconds = self.first.total_seconds() * self.growth ** min(earlier_failures, _MOST_STEPS)
        return timedelta(seconds=min(seconds, self.longest.total_seconds()))

    def pause_by_age(self, age: timedelta) -> timedelta:
        """Returns the pause for work that has no count of failures, but has failed for so long."""
        return min(max(age * (self.growth - 1), self.first), self.longest)
