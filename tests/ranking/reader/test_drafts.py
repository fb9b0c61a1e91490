"""A fictional draft ranks by its wording, and no reason or interest quotes it."""

from citewire.model.interests import Interest
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Request
from tests.fictional import NEW, paper, ranker_of

DRAFT = "Zqdraftx\nWe weave kelp on tidal looms, and measure how the cloth dries."
PAPERS = [
    paper("looms", "Tidal looms", date=NEW, abstract="They weave kelp into cloth."),
    paper("cited", "Sourdough bread rises"),
    paper("bread", "Why sourdough bread rises", date=NEW),
    *(paper(f"other{n}", f"Snow{n} and Rain{n}", date=NEW) for n in range(80)),
]


def offered(*cited):
    profile = Profile(None, (), interests=[Interest("Thesis", cited)], drafts={"Thesis": DRAFT})
    [found] = ranker_of(PAPERS).select([Request(profile, 2)])
    return found


def test_a_draft_without_references_brings_the_papers_that_are_worded_like_it():
    found = offered()

    assert (found.items[0].id, found.items[0].why) == ("looms", "Close in wording to your draft.")


def test_its_wording_and_its_references_both_count():
    assert {item.id for item in offered("cited").items} == {"looms", "bread"}
