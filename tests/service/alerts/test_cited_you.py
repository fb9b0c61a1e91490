"""The alerts on citations: "Cited you", and watched papers. All papers are fictional."""

import io
from dataclasses import replace

import pytest

from citewire.daemon.demo import fiction
from citewire.model.alerts import Citation
from citewire.model.records import Origin
from citewire.model.subscription import Applicant, Role
from citewire.service.alerts import manage
from citewire.service.digests import build
from citewire.service.signup import applicants
from citewire.service.subscribers.subscribe import subscribe
from citewire.store import citations
from tests.world import ADA

SCONES = "Scones at high altitude in winter"


def test_it_is_complete_names_the_cited_paper_and_quotes_the_sentence(ada, own):
    citers = [ada.paper(f"Scone {n}", references=(own.id,)) for n in range(30)]
    ada.add(citers)
    with ada.app.database.write() as session:
        citations.add_sentences(session, {(citers[0].id, own.id): "We bake as they fly."})

    [digest] = build.preview(ada.app, [ada.subscriber()], None)

    [alert] = digest.alerts
    assert (alert.name, alert.is_cited_you) == ("Cited you", True)
    assert {hit.paper.id: hit.cites for hit in alert.hits} == {
        **{paper.id: (Citation(own.id, own.title),) for paper in citers},
        citers[0].id: (Citation(own.id, own.title, "We bake as they fly."),),
    }


def test_it_leaves_out_own_citations_and_ignores_mutes(ada, own, brought):
    ada.alert("scone", mode="mute")
    by_her = ada.paper("Dragons again", "Ivo Fictional", fiction.READER, references=(own.id,))
    ada.add([by_her, ada.paper(SCONES, references=(own.id,))])
    assert brought(weeks=1) == {"Cited you": [SCONES]}


@pytest.mark.parametrize("title", [SCONES, "Wingbeat telemetry for juvenile dragons"])
def test_a_citation_found_late_comes_once_even_if_the_digest_had_the_paper(
    ada, own, brought, title
):
    ada.add([paper := ada.paper(title)])
    assert brought(weeks=20) == {}
    ada.add([replace(paper, references=(own.id,), fresh=False)], Origin.SEMANTIC_SCHOLAR)
    assert brought(weeks=1) == {"Cited you": [title]}
    assert ada.letters[0].hits == [title]
    ada.add([replace(paper, references=(own.id, "10.5555/more"), fresh=False)], Origin.OPENALEX)
    assert brought(weeks=1) == {}


def test_a_citation_comes_when_the_cited_id_turns_out_to_be_of_her_paper(ada, own, brought):
    ada.later(days=2)
    ada.add([ada.paper(SCONES, references=("10.5555/published",))])
    assert brought(weeks=1) == {}
    ada.add([replace(own, aliases=("10.5555/published",), fresh=False)])
    assert brought(weeks=1) == {"Cited you": [SCONES]}


def test_it_can_be_turned_off_and_starts_afresh_when_turned_on(ada, own, brought):
    manage.remove(ada.app, ada.subscriber().id, [manage.find(ada.app, 1, "cited you").id])
    ada.add([ada.paper(SCONES, references=(own.id,))])
    assert brought(weeks=1) == {}
    ada.alert("cites:ME")
    ada.add([ada.paper("Muffins", references=(own.id,))])
    assert brought(weeks=1) == {"Cited you": ["Muffins"]}


def test_a_watched_paper_brings_its_new_citers_and_none_of_the_old(ada, brought):
    watched = ada.paper("On ovens", id="10.5555/ovens")
    ada.add([watched, ada.paper(SCONES, references=(watched.id,))])
    ada.later(weeks=1)
    assert ada.follow("paper", watched.id).query == "cites:10.5555/ovens"
    ada.add([replace(watched, aliases=("2608.90001",))])
    ada.follow("paper", "2608.90001")
    ada.add([ada.paper("Muffins", references=("2608.90001",))])
    assert brought(weeks=1) == {"Cites “On ovens”": ["Muffins"]}


def test_watching_an_id_does_not_reveal_the_title_of_anothers_upload(ada):
    entry = b"@article{a, title={A secret draft}, doi={10.5555/draft}, year=2026}"
    uploaded = applicants.from_file(io.BytesIO(entry), "mine.bib", Role.OWN).applicant
    subscribe(ada.app, Applicant(papers=uploaded.papers), "bob@example.org")
    ada.alert("cites:10.5555/draft")
    ada.add([ada.paper(SCONES, references=("10.5555/draft",))])
    rows = [ada.subscriber(email) for email in (ADA, "bob@example.org")]
    digests = build.preview(ada.app, rows, None)
    titles = [digest.alerts[0].hits[0].cites[0].title for digest in digests]
    assert titles == ["10.5555/draft", "A secret draft"]
