"""Sources are asked for a fictional draft's references, and for nothing else of it."""

from dataclasses import replace
from urllib.parse import unquote_plus

import pytest

from citewire.model.drafts import Draft
from citewire.model.paper import Paper
from citewire.model.people import Author
from citewire.model.subscription import Applicant, Role
from citewire.service import privacy
from citewire.service.collections import drafts, saved
from citewire.service.digests.preview import preview
from citewire.service.discovery import missed
from citewire.service.subscribers.subscribe import subscribe
from tests.catalogs import arrived, held, preprint, published
from tests.drafts import ABSTRACT, CLOSE, OTHERS, PAPERS, TITLE, UNKNOWN
from tests.world import ADA

DRAFT = Draft(title=TITLE, abstract=ABSTRACT, authors=(Author("Ada Quill"),))
BY_TITLE = Paper(id="text:1", title=UNKNOWN.title, authors=UNKNOWN.authors, date=UNKNOWN.date[:4])
PREPRINT, ARTICLE = preprint(8, -900), published(9, -900)
CITED = (*(Paper(id=key, title="") for key in (PREPRINT.id, ARTICLE.id, "10.5555/no")), BY_TITLE)


@pytest.fixture
def thesis(online):
    """The ids of Ada and of her collection, whose draft cites papers that the catalog lacks."""
    online.services.publish([PREPRINT, ARTICLE, UNKNOWN])
    online.add(OTHERS)
    ada = subscribe(online.app, Applicant(papers=(OTHERS[0],)), ADA).id
    collection = saved.create(online.app, ada, "Thesis")
    drafts.put(online.app, ada, collection, replace(DRAFT, references=CITED))
    return ada, collection


def states(world, thesis):
    found = missed.of_collection(world.app, *thesis, top=1).references
    return ["found" if r.paper else "awaited" if r.is_awaited else "unknown" for r in found]


def test_references_are_fetched_by_identifier_and_by_title(online, thesis):
    assert states(online, thesis) == ["awaited"] * 4

    online.work()

    assert states(online, thesis) == ["found", "found", "unknown", "found"]
    assert not {PREPRINT.id, ARTICLE.id, UNKNOWN.id} & set(arrived(online))


def test_nothing_is_asked_for_a_draft_that_was_removed_meanwhile(online, thesis):
    drafts.remove(online.app, *thesis)

    online.work()

    asked = " ".join(unquote_plus(v.path) + v.body.decode() for v in online.services.requests)
    assert OTHERS[0].id in asked
    assert not any(word in asked for word in (PREPRINT.id, ARTICLE.id, "Chimneys"))


@pytest.mark.parametrize(
    "unpublished",
    [
        {"title": f"{TITLE}: Supplementary Material"},
        {"title": "measure how it damps the yaw in a wind tunnel"},
        {"authors": (Author("A. Quill"), Author("B. Wing"))},
        {"venue": "Manuscript in preparation"},
        {"date": ""},
    ],
)
def test_a_title_that_may_be_unpublished_is_not_searched(unpublished):
    draft = replace(DRAFT, references=(replace(BY_TITLE, id="text:2", **unpublished), BY_TITLE))

    assert privacy.searchable_references(draft) == [BY_TITLE]


@pytest.mark.parametrize(
    "mistake",
    [{"id": OTHERS[1].id}, {"date": "2001"}, {"authors": (Author("Garbled Name"),)}],
)
def test_a_reference_with_a_mistake_is_found_by_its_title_and_not_suggested(world, mistake):
    world.add(PAPERS)
    entry = Paper(id="text:1", title=CLOSE.title, authors=CLOSE.authors, date=CLOSE.date[:4])
    draft = replace(DRAFT, references=(replace(entry, **mistake),))

    with world.app.database.read() as session:
        found = missed.in_catalog(world.app, session, draft, top=5)

    assert [reference.paper.id for reference in found.references] == [CLOSE.id]
    assert CLOSE.id not in [item.paper.id for item in found.answer.items]


@pytest.mark.parametrize(
    ("cited_as", "expected"),
    [
        ({"id": PREPRINT.id, "kind": "preprint"}, True),
        ({}, True),
        ({"id": PREPRINT.id, "venue": "Proceedings of WING"}, False),
        ({"id": ARTICLE.id}, False),
        ({"authors": ()}, False),
    ],
)
def test_a_paper_is_published_since_only_if_the_draft_does_not_say_so(cited_as, expected):
    paper = replace(ARTICLE, aliases=(PREPRINT.id,))

    reference = missed.Reference(replace(BY_TITLE, **cited_as), paper, is_retracted=False)

    assert reference.is_published_since is expected


def test_a_preview_fetches_the_drafts_references_and_its_fields_new_papers(online):
    field = {"categories": ("physics.ao-ph",)}
    cited, new = replace(PREPRINT, **field), preprint(4, -1, title=CLOSE.title, **field)
    online.services.publish([cited, new, UNKNOWN])
    draft = replace(DRAFT, references=(Paper(id=cited.id, title=""), BY_TITLE))

    digest = preview(online.app, Applicant(Role.LIKED), None, lambda _: None, draft)

    assert [item.paper.id for item in digest.items] == [new.id]
    assert held(online, cited.id).title == cited.title
    assert "rudder" not in repr(online.services.requests).lower()
