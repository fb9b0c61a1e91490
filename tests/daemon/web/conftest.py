from dataclasses import replace

import pytest

from citewire.daemon.demo import fiction
from tests.visitors import Visitor
from tests.world import START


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
    known = {paper.title for paper in literature}
    papers = [
        replace(paper, id=f"{paper.id}b", references=None, date="2026-08-17")
        for paper in fiction.invent(START.date(), seed=2)[-90:]
        if paper.title not in known and fiction.READER not in {a.name for a in paper.authors}
    ]
    ada.add(papers)
    return {paper.title: paper.abstract.split("study of ")[1].split()[0] for paper in papers}
