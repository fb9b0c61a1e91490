from dataclasses import replace

from citewire.model.people import Author
from citewire.ranking.profile import Profile
from citewire.service.discovery.people import introductions
from citewire.service.discovery.search_scope import Corpus
from tests.discovery.graphs import paper

WYRM = {"kind": "conference", "venue": "Wyrm"}
PAPERS = [
    paper("a", title="Dragon wings", by="Ada, Bram", **WYRM),
    paper("b", title="Dragon smoke", by="Bram, Cosima"),
    paper("c", title="Dragon scales", by="Cosima, Dov"),
    paper("d", title="Dragon tails", by="Elowen", **WYRM),
    paper("e", title="Dragon eggs", by="Fenna", kind="journal", venue="Wyrm"),
    paper("f", title="Ghost relays", by="Bram, Gaspar"),
    paper("g", title="Ghost swarms", by="Fenna"),
]


def met(papers=PAPERS, own="a", liked="", barred=()):
    found = introductions(Corpus(papers), Profile(None, own, liked), 10, barred)
    return {person.author.name: person for person in found}


def test_the_nearest_come_first_and_neither_coauthors_nor_strangers_to_the_topic_come():
    assert list(met())[:3] == ["Cosima", "Elowen", "Fenna"]


def test_someone_who_wrote_with_a_person_above_comes_after_the_other_teams():
    assert list(met())[3:] == ["Dov"]


def test_the_reasons_are_the_path_the_conferences_and_no_common_word():
    assert {name: person.why for name, person in met().items()} == {
        "Cosima": "Writes with your coauthor Bram.",
        "Dov": "Writes with Cosima, who writes with your coauthor Bram.",
        "Elowen": "You both had papers at Wyrm 2020.",
        "Fenna": "Writes on work close to yours.",
    }
    assert met()["Fenna"].paper.title == "Dragon eggs"


def test_a_subject_in_common_is_a_phrase_that_both_papers_are_about():
    own = paper("a", title="Simple thermal soaring using novel wings", by="Ada")
    theirs = paper("t", title="Thermal soaring, using a simple and novel tail", by="Bo")
    own, theirs = (replace(p, abstract="We study thermal soaring.") for p in (own, theirs))
    assert met([own, theirs, *PAPERS[1:]])["Bo"].why == "Subjects in common: thermal soaring."


def test_no_path_leads_through_a_namesake_of_a_coauthor():
    own = replace(paper("a", title="Dragon wings"), authors=(Author("Ada"), Author("Bram", "11/1")))
    title = "Dragon smoke, ash, soot, cinders, embers, sparks and flames"

    def why(pid):
        theirs = replace(paper("b", title=title), authors=(Author("Cosima"), Author("Bram", pid)))
        return met([own, theirs])["Cosima"].why

    assert "your coauthor Bram" in why("11/1")
    assert "Bram" not in why(None)


def test_a_recent_tie_counts_for_more_than_an_old_one():
    old, new = (
        paper(name, title="Dragon smoke", by=f"Bram, {name}", date=date)
        for name, date in (("Aged", "2005"), ("New", "2020"))
    )
    assert list(met([PAPERS[0], old, new])) == ["New", "Aged"]


def test_someone_with_no_papers_of_their_own_meets_the_authors_of_what_they_like():
    found = met(own="", liked="g")
    assert list(found) == ["Fenna", "Gaspar", "Bram"]
    assert not any("coauthor" in person.why for person in found.values())


def test_barred_people_are_left_out():
    assert met(barred=["name:cosima", "name:unheard of"]).keys() == {"Dov", "Elowen", "Fenna"}
