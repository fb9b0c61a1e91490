"""An installation with stand-ins and settings of the test's choosing."""

from contextlib import ExitStack, closing

import pytest

from tests.standins import StandIns
from tests.world import World


@pytest.fixture
def online_with(time):
    with ExitStack() as stack:

        def start(**settings):
            world = World(time, stack.enter_context(StandIns(time)), **settings)
            stack.enter_context(closing(world.app))
            return world

        yield start
