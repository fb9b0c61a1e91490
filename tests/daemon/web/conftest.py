import pytest

from tests.projects import next_week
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


@pytest.fixture
def week(ada, literature):
    """A busy next week in every field. Gives each paper's field by its title."""
    papers = next_week(literature, 90)
    ada.add(papers)
    return {paper.title: paper.abstract.split("study of ")[1].split()[0] for paper in papers}
