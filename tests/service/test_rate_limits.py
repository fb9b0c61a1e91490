"""Limits that all workers share. Each limiter here has its own connections, as a worker has."""

import time as real_time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import pairwise

import pytest

from citewire.model.clock import Clock
from citewire.model.errors import SourceUnavailableError
from citewire.service.rate_limits import RequestNotSentError, SharedRateLimiter
from citewire.sources.rate_limits import Source
from citewire.store.database import Database

SLOW = Source("Slow", interval=10, daily_requests=5)


@pytest.fixture
def limiters(world):
    with closing(Database(world.app.settings.database)) as second:
        databases = (world.app.database, second)
        yield [
            SharedRateLimiter(database, world.app.clock, interactive=False)
            for database in databases
        ]


def visit(limiter, source=SLOW):
    with limiter.turn(source):
        pass


def fail(limiter, retry_after=None):
    with pytest.raises(SourceUnavailableError) as caught, limiter.turn(SLOW):
        raise SourceUnavailableError(SLOW.name, "it is down", retry_after)
    return caught.value.retry_after


def test_workers_keep_the_interval_between_them(limiters, time):
    moments = []
    for limiter in limiters * 2:
        with limiter.turn(SLOW):
            moments.append(time.now.timestamp())
    assert all(10 <= later - earlier < 11 for earlier, later in pairwise(moments))


def test_workers_that_race_never_hold_a_source_together(world):
    clock, events = Clock(real_time.time, lambda seconds: real_time.sleep(0.002)), []

    def work(_):
        with SharedRateLimiter(world.app.database, clock, interactive=False).turn(
            Source("Quick", 0)
        ):
            events.append("in")
            real_time.sleep(0.005)
            events.append("out")

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(12)))
    assert events == ["in", "out"] * 12


def test_a_failure_holds_back_every_worker_but_no_other_source(limiters, time):
    fail(limiters[0])
    failed_at = time.now
    with pytest.raises(RequestNotSentError, match="it is down"):
        visit(limiters[1])
    visit(limiters[1], Source("Other", 10))
    assert time.now == failed_at


def test_the_pause_doubles_and_a_success_resets_it(limiters, time):
    pauses = []
    for _ in range(3):
        pauses.append(fail(limiters[0]))
        time.advance(seconds=pauses[-1])
    visit(limiters[1])
    assert [*pauses, fail(limiters[0])] == [15, 30, 60, 15]


def test_retry_after_is_honoured_to_the_second(limiters, time):
    fail(limiters[0], retry_after=7200)
    time.advance(seconds=7199)
    with pytest.raises(RequestNotSentError):
        visit(limiters[1])
    time.advance(seconds=1)
    visit(limiters[1])


def test_the_daily_budget_is_shared_and_starts_again_at_midnight(limiters, time):
    for limiter in (limiters * 3)[:5]:
        visit(limiter)
    with pytest.raises(RequestNotSentError, match="budget") as caught:
        visit(limiters[1])
    time.advance(seconds=caught.value.retry_after)
    assert (time.now.hour, time.now.minute) == (0, 0)
    visit(limiters[0])


def test_our_own_fault_frees_the_source_and_is_not_held_against_it(limiters, time):
    start = time.now
    with pytest.raises(ZeroDivisionError), limiters[0].turn(SLOW):
        raise ZeroDivisionError
    visit(limiters[1])
    assert (time.now - start).seconds == 10


def test_a_worker_that_dies_in_its_turn_blocks_the_source_only_for_a_while(world, limiters, time):
    start, abandoned = time.now, limiters[0].turn(SLOW)
    abandoned.__enter__()
    with pytest.raises(RequestNotSentError, match="busy"):
        visit(SharedRateLimiter(world.app.database, world.app.clock, interactive=True))
    time.advance(minutes=2, seconds=30)
    visit(limiters[1])
    assert (time.now - start).seconds < 200


def test_requests_without_a_lock_keep_the_rate_and_one_that_a_person_awaits_goes_first(
    world, limiters, time
):
    start = time.now
    for limiter in [*limiters, *limiters]:
        limiter.wait_for_turn(SLOW)
    assert (time.now - start).total_seconds() == 30
    SharedRateLimiter(world.app.database, world.app.clock, interactive=True).wait_for_turn(SLOW)
    assert (time.now - start).total_seconds() == 39.5
