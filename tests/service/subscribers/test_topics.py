from dataclasses import replace

import pytest

from citewire.model.errors import InputError
from citewire.model.subscription import Applicant
from citewire.service.subscribers import subscribe, topics
from tests.world import ADA


def start_from(world, *typed):
    applicant = Applicant(interests=topics.interests_for(world.app, typed))
    return subscribe.subscribe(world.app, applicant, ADA)


def test_a_topic_alone_gives_a_digest_on_it(world, literature):
    world.add(literature)
    start_from(world, "haunted routers")

    [letter] = world.later()

    abstracts = {paper.title: paper.abstract for paper in literature}
    assert len(letter.titles) >= 3
    assert all("ghost networking" in abstracts[title] for title in letter.titles[:3])


def test_signing_up_again_adds_only_the_new_topics(world):
    start_from(world, "haunted  routers", "Haunted routers")
    interests = start_from(world, "haunted routers", "RNA folding").preferences.interests
    assert [interest.name for interest in interests] == ["Haunted routers", "RNA folding"]


def test_categories_come_from_the_papers_on_a_topic_or_from_their_names(world, literature):
    world.add(
        [
            replace(p, categories=("cs.NI",) if "ghost" in p.abstract else ("cs.DB",))
            for p in literature
        ]
    )
    assert topics.categories_for(world.app, "routers, haunted") == ("cs.NI",)
    assert topics.categories_for(world.app, "Robotics") == ("cs.RO",)
    assert topics.categories_for(world.app, "open problems of number theory") == ("math.NT",)
    assert topics.categories_for(world.app, "pest control") == ()


@pytest.mark.parametrize("typed", ["", " ?! ", "the of", "word " * 100])
def test_a_topic_needs_a_few_real_words(world, typed):
    with pytest.raises(InputError, match="Describe the topic in a few words"):
        topics.interests_for(world.app, [typed])


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("migraine AND triptan* NOT review[pt]", r"as an alert.*“\[pt\]” at character 33"),
        ("speculative decoding -image", "as an alert"),
        ("https://doi.org/10.5555/kites", "a paper's id"),
    ],
)
def test_a_query_or_an_id_is_not_taken_for_a_topic(world, typed, said):
    with pytest.raises(InputError, match=said):
        topics.interests_for(world.app, [typed])


def test_a_topic_may_have_quotes(world):
    assert topics.interests_for(world.app, ['"sign language"'])[0].words == '"sign language"'
