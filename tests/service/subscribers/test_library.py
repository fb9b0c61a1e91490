"""One paper can reach a profile by several ways, and an edit of one leaves the others whole."""

import pytest

from citewire.model.people import Author, Person
from citewire.model.records import Origin
from citewire.model.subscription import Applicant, Role
from citewire.service.indexing.indexing import current_index
from citewire.service.signup import applicants
from citewire.service.subscribers import interests, library, subscribe
from citewire.service.subscribers.profile import profile_of
from tests.catalogs import published
from tests.world import ADA

ME, ADVISOR = Author("Ada Quill", "11/1"), Author("Grace Fictional", "22/2")
JOINT, MINE, HERS = (f"10.5555/p{number}" for number in (1, 2, 3))
OWN_LIST = Applicant(Role.OWN, Person(ME.name, ME.pid))
ADVISORS_LIST = Applicant(Role.LIKED, Person(ADVISOR.name, ADVISOR.pid))


@pytest.fixture
def lab(world):
    bylines = {1: (ME, ADVISOR), 2: (ME,), 3: (ADVISOR,)}
    world.add([published(n, -400, authors=byline) for n, byline in bylines.items()], Origin.DBLP)
    return world


def typed(role, *dois):
    return applicants.from_text(" ".join(dois), role).applicant


def described(world, first, *others):
    row = subscribe.subscribe(world.app, first, ADA)
    for applicant in others:
        subscribe.extend(world.app, row.id, applicant)
    return row.id


def own_and_liked(world):
    with world.app.database.read() as session:
        profile = profile_of(session, current_index(world.app, session), world.subscriber(), ())
    return profile.own, profile.liked


def test_an_unticked_paper_counts_in_no_role(lab):
    ada = described(lab, OWN_LIST, ADVISORS_LIST)
    library.correct(lab.app, ada, {JOINT}, set())
    assert own_and_liked(lab) == ([MINE], [HERS])


def test_liking_ones_own_paper_leaves_it_ones_own(lab):
    described(lab, typed(Role.OWN, MINE), typed(Role.LIKED, MINE, HERS))
    assert own_and_liked(lab) == ([MINE], [HERS])


def test_leaving_an_advisors_list_keeps_the_joint_papers(lab):
    ada = described(lab, typed(Role.OWN, JOINT), ADVISORS_LIST)
    library.remove_list(lab.app, ada, ADVISOR.pid)
    assert own_and_liked(lab) == ([JOINT], [])


def test_adding_a_mixed_page_again_keeps_the_ticks(lab):
    page = Person(ME.name, ME.pid, ambiguous=True)
    mixed = applicants.from_person(lab.app, page, Role.OWN, fetch=False).applicant
    ada = described(lab, mixed)
    library.correct(lab.app, ada, {JOINT, MINE}, {MINE})
    subscribe.extend(lab.app, ada, mixed)
    assert own_and_liked(lab) == ([MINE], [])


def test_a_paper_leaves_with_the_last_interest_that_needs_it(lab):
    ada, liked = described(lab, OWN_LIST), []
    for name in ("first", "second"):
        interests.add(lab.app, ada, name=name, papers=[HERS])
    for name in ("first", "second"):
        interests.remove(lab.app, ada, name)
        liked.append(own_and_liked(lab)[1])
    assert liked == [[HERS], []]
