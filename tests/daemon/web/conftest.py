import pytest

from tests.visitors import Visitor


@pytest.fixture
def visitor(world):
    return Visitor(world)


@pytest.fixture
def member(ada):
    """Ada, in her account."""
    visitor = Visitor(ada)
    visitor.log_in()
    return visitor
