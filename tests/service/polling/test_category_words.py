"""Finding categories for private words, on an empty catalog. The papers are fictional."""

import pytest

from citewire.model.paper import Paper
from citewire.model.subscription import Applicant, Role
from citewire.service.subscribers import topics
from citewire.service.subscribers.subscribe import subscribe
from citewire.store import watches
from tests.catalogs import preprint, visits
from tests.world import ADA

SUBJECTS = {
    "q-bio.BM": ["Protein folding in the cold"] * 3,
    "cs.LG": ["Learning with cross-validation by folding"] * 6 + ["Learning to rank"] * 20,
    "cs.RO": ["Robots for folding laundry"] * 4,
}


@pytest.fixture
def arxiv(online):
    online.services.arxiv.page_size = 10
    listed = [(code, title) for code, titles in SUBJECTS.items() for title in titles]
    online.services.publish(
        preprint(n, -2, title=f"{title}, part {n}", categories=(code,))
        for n, (code, title) in enumerate(listed)
    )
    return online


def watched(world, email=ADA):
    with world.app.database.read() as session:
        serving = watches.serving(session, world.subscriber(email).id)
    return {watch.target for watch in serving if watch.kind == "category"}


def start_from(world, topic, email=ADA):
    subscribe(world.app, Applicant(interests=topics.interests_for(world.app, [topic])), email)
    return world.later()


@pytest.mark.parametrize(
    ("topic", "categories"),
    [
        ("protein folding", {"q-bio.BM"}),
        ("folded proteins of the quokka", {"q-bio.BM"}),
        ("folding", set(SUBJECTS)),
        ("quokka", set()),
        ("quokka learning", set()),
    ],
)
def test_a_topic_finds_its_categories_and_is_never_sent(arxiv, topic, categories):
    [letter] = start_from(arxiv, topic)

    assert watched(arxiv) == categories
    assert bool(letter.titles) == bool(categories)
    asked = " ".join(visit.path for visit in arxiv.services.requests)
    assert not [word for word in ("fold", "protein", "quokka") if word in asked]


def test_one_count_serves_every_topic(arxiv):
    start_from(arxiv, "protein folding")
    start_from(arxiv, "laundry robot", "bob@example.org")

    assert watched(arxiv, "bob@example.org") == {"cs.RO"}
    assert len([v for v in visits(arxiv, "arxiv", "from=") if "set=" not in v.path]) == 1


def test_a_category_that_takes_up_a_topic_later_is_found_by_the_next_count(arxiv):
    start_from(arxiv, "quokka")
    arxiv.services.publish([preprint(99, 25, title="Quokka counts", categories=("q-bio.PE",))])
    for _ in range(5):
        arxiv.later(weeks=1)
    assert watched(arxiv) == {"q-bio.PE"}


def test_titles_that_no_service_may_see_lead_to_categories_too(arxiv):
    draft = Paper(id="text:draft", title="How robots fold wet laundry")
    subscribe(arxiv.app, Applicant(Role.LIKED, papers=(draft,)), ADA)
    [letter] = arxiv.later()
    assert watched(arxiv) == {"cs.RO"}
    assert letter.titles[0].startswith("Robots for folding laundry")
