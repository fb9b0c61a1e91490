from datetime import UTC, datetime, timedelta

import pytest

from citewire.model.clock import SteadyTime
from citewire.model.schedule import period

YEAR, HOUR = 365 * 86400, 3600


class Machine:
    def __init__(self, error=0):
        self.uptime, self.error = 0, error
        self.read = SteadyTime(lambda: self.true_time + self.error, lambda: self.uptime)

    @property
    def true_time(self):
        return 1_800_000_000 + self.uptime

    def errors_during(self, seconds):
        """By how much the time that a process sees is wrong, second by second."""
        errors = []
        for _ in range(seconds):
            self.uptime += 1
            errors.append(self.read() - self.true_time)
        return errors


@pytest.mark.parametrize("jump", [YEAR, -YEAR, HOUR])
def test_a_running_process_never_sees_a_short_jump(jump):
    machine = Machine()
    machine.errors_during(HOUR)
    for _ in range(3):
        machine.error = jump
        assert set(machine.errors_during(590)) == {0}
        machine.error = 0
        assert set(machine.errors_during(5)) == {0}


def test_a_jump_that_lasts_is_followed_after_ten_minutes():
    machine = Machine(error=-YEAR)
    machine.errors_during(HOUR)
    machine.error = 0
    assert machine.errors_during(700) == [-YEAR] * 600 + [0] * 100


def test_a_process_that_started_with_a_wrong_clock_soon_follows_the_correction():
    machine = Machine(error=YEAR)
    machine.errors_during(15)
    machine.error = 0
    assert machine.errors_during(60) == [YEAR] * 15 + [0] * 45


def test_a_small_step_is_followed_at_once():
    machine = Machine()
    machine.errors_during(HOUR)
    machine.error = -20
    assert machine.errors_during(1) == [-20]


def test_only_a_digest_that_is_on_time_is_named_after_its_due_time():
    due = datetime(2026, 8, 17, 7, tzinfo=UTC)
    assert period(due, due + timedelta(minutes=59)) == "2026-08-17T07:00:00+00:00"
    assert period(due, due + timedelta(days=365)) == "2027-08-17T07:00:00+00:00"
    assert period(due, due - timedelta(days=1)) == "2026-08-16T07:00:00+00:00"


def test_a_process_that_is_started_during_a_jump_agrees_with_the_one_that_started_it():
    machine = Machine()
    machine.errors_during(HOUR)
    machine.error = YEAR
    machine.errors_during(100)
    machine.read = SteadyTime(
        lambda: machine.true_time + machine.error, lambda: machine.uptime, machine.read.history()
    )
    assert machine.errors_during(502) == [0] * 500 + [YEAR] * 2
