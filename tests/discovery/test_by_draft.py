"""A fictional draft finds papers by its own wording, with or without references."""

import pytest

from citewire.discovery.literature import Literature
from citewire.discovery.query import Query
from citewire.discovery.suggestions import suggest
from citewire.index.index import Index
from citewire.model.drafts import Draft
from citewire.model.people import Author
from tests.fictional import paper

DRAFT = Draft(title="Tidal looms", abstract="They weave kelp.", authors=(Author("Ada Quill"),))
PAPERS = [
    paper("classic", "Shuttles"),
    *(paper(f"peer{n}", f"Tidal looms weave cloth{n}", cites="classic") for n in range(3)),
    paper("aside", "Moths around lanterns"),
    *(paper(f"bread{n}", f"Sourdough loaf{n}", cites="bread0" * bool(n)) for n in range(30)),
]


def found(draft, *cited, top=5):
    query = Query(papers=cited, draft=True, top=top, manuscript=draft)
    return {one.id: one.why for one in suggest(Literature(Index.build(PAPERS)), query)}


def test_without_references_it_gets_the_closest_papers_and_what_they_cite():
    reasons = found(DRAFT)

    assert reasons.keys() == {"classic", "peer0", "peer1", "peer2"}
    assert reasons["classic"] == "Cited by 3 papers that are close to your draft."


def test_many_references_on_another_subject_do_not_hide_the_closest_papers():
    assert "peer0" in found(DRAFT, *(f"bread{n}" for n in range(20)), top=10)


def test_the_introduction_counts_and_words_that_no_paper_has_give_nothing():
    assert "aside" in found(Draft(abstract="They weave kelp.", introduction="Moths eat it."))
    assert found(Draft(title="Quokkas")) == {}


@pytest.mark.parametrize(
    ("title", "by", "cosine", "expected"),
    [
        ("TIDAL LOOMS.", "A. Quill, B. Wing", 0.2, True),
        ("A new name", "Ada Quill", 0.6, True),
        ("Her earlier paper", "Ada Quill", 0.3, False),
        ("Tidal looms", "Eve Rival", 0.9, False),
        ("Tidal looms", "", 0.2, True),
    ],
)
def test_only_its_own_authors_paper_can_be_the_draft_itself(title, by, cosine, expected):
    assert DRAFT.is_version(paper("id", title, by), cosine) is expected
