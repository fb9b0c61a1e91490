"""The demo's fictional literature, with a busy month of arrivals in its five fields."""

from dataclasses import replace

import pytest

from citewire.daemon.demo import fiction
from citewire.index.index import Index
from citewire.model.people import Author
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Ranker
from tests.fictional import arrivals_of

SINCE = "2026-07-01"


@pytest.fixture(scope="session")
def index(literature):
    return Index.build(literature)


@pytest.fixture(scope="session")
def arrivals(literature):
    return arrivals_of(literature, SINCE)


@pytest.fixture(scope="session")
def ranker(index, arrivals):
    return Ranker(index, arrivals)


@pytest.fixture(scope="session")
def field(literature):
    """By id: dragon, dream, time-travel, weather or ghost."""
    return {paper.id: paper.abstract.split("study of ")[1].split()[0] for paper in literature}


@pytest.fixture(scope="session")
def known(field, arrivals):
    """Gives a field's papers from before the arrivals, the latest last."""
    return lambda name: [id for id in field if field[id] == name and id not in arrivals]


@pytest.fixture(scope="session")
def reader(index, arrivals):
    """Gives Ada's profile, with changes."""
    key = Author(fiction.READER).key
    profile = Profile(key, [id for id in index.papers_by(key) if id not in arrivals])
    return lambda **changes: replace(profile, **changes)
