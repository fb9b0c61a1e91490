from datetime import datetime

import pytest

from citewire.model.schedule import Cadence, Schedule


def slots(schedule, start, count):
    moment = datetime.fromisoformat(f"{start}Z")
    return [f"{(moment := schedule.next_after(moment)):%m-%d %H:%M}" for _ in range(count)]


@pytest.mark.parametrize(
    ("schedule", "expected"),
    [
        (Schedule(Cadence.DAILY, hour=7), ["08-14 07:00", "08-15 07:00"]),
        (Schedule(Cadence.WEEKLY, 3, 13), ["08-13 13:00", "08-20 13:00"]),
        (Schedule(Cadence.WEEKLY, 0, 8, "Pacific/Auckland"), ["08-16 20:00", "08-23 20:00"]),
        (Schedule(Cadence.MONTHLY, 0, 9, "Asia/Kolkata"), ["09-07 03:30", "10-05 03:30"]),
    ],
)
def test_slots_follow_the_subscribers_calendar(schedule, expected):
    assert slots(schedule, "2026-08-13T12:00", 2) == expected  # A Thursday.


def test_the_hour_that_clocks_skip_or_repeat_still_has_one_slot():
    at_two = Schedule(Cadence.DAILY, hour=2, timezone="Europe/Berlin")
    assert slots(at_two, "2026-03-27T12:00", 3) == ["03-28 01:00", "03-29 01:00", "03-30 00:00"]
    assert slots(at_two, "2026-10-23T12:00", 3) == ["10-24 00:00", "10-25 00:00", "10-26 01:00"]
