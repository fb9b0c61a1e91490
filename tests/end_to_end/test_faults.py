from math import ceil

import pytest

from tests.faults import harms
from tests.faults.run import fault_run


@pytest.mark.parametrize("production", [False, True], ids=["embedded", "production"])
def test_each_kind_of_fault_loses_and_doubles_nothing(tmp_path, production):
    kinds = len(harms.PRODUCTION if production else harms.EMBEDDED)
    tally = fault_run(
        tmp_path, production=production, subscribers=30, weeks=2, faults_a_week=ceil(kinds / 2)
    )
    assert tally.wrong == {}
    assert tally.digests >= 59  # One reader leaves after the first week.
    assert tally.restores
    assert tally.clicks
    assert tally.faults_during_work
