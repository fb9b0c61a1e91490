from datetime import datetime, timedelta
from types import SimpleNamespace

import pytest

from citewire.daemon import scheduler
from citewire.model.subscription import Applicant
from citewire.service.signup import signup
from tests.servers import until


@pytest.mark.parametrize("days", [365, -365])
def test_the_jobs_go_on_through_a_jump_of_the_clock_and_delete_nothing(world, monkeypatch, days):
    class Machine(datetime):
        error = timedelta()

        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) + cls.error

    ticks = []
    monkeypatch.setattr("apscheduler.schedulers.base.datetime", Machine)
    monkeypatch.setattr(scheduler, "dispatch", lambda *_: ticks.append(Machine.error.days))
    token = signup.begin(world.app, Applicant())
    jobs = scheduler.Scheduler(world.app, SimpleNamespace(send=lambda *_: None, tidy=lambda: None))
    jobs.start()
    try:
        for step in (0, days, -days):
            Machine.error += timedelta(step)
            world.time.advance(days=step)
            ticks.clear()
            until(lambda: ticks.count(Machine.error.days) > 1, seconds=60)
    finally:
        jobs.stop()
    assert signup.guest(world.app, token)
