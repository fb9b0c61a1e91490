"""Each reason is given where it holds, on fictional papers."""

import re
from dataclasses import replace

import pytest

from citewire.model.interests import Interest
from citewire.model.people import Author
from citewire.ranking.profile import Profile
from tests.fictional import NEW, paper, ranker_of

CITED = ["Lift", "Drag", "Yaw"]
INDIRECT = "One of its authors has the name of someone near your work."
PAST = [
    paper("own", "Thermal soaring.", "Ada, Bo, Fay", cites="r1 r2 r3"),
    *(paper(f"r{n}", title, f"R{n}, S{n}", "2020") for n, title in enumerate(CITED, 1)),
    paper("joint", "Bread", "Bo, Cy, Gil", cites="own"),
    paper("click", "Coastal fog", "Di"),
    *(paper(f"other{n}", f"Snow{n}", f"Ed{n}", NEW, cites="") for n in range(5)),
]


@pytest.mark.parametrize(
    ("arrival", "why"),
    [
        ({"cites": "own"}, "Cites your paper “Thermal soaring”."),
        ({"cites": "r1 r3"}, "Shares 2 references with your paper “Thermal soaring”."),
        ({"cites": "r2"}, "Cites “Drag”, which you cite too."),
        ({"by": "Bo, Fay"}, "By your coauthors Bo and Fay."),
        ({"by": "Cy, Gil"}, "By Cy, who writes with your coauthor Bo."),
        ({"by": "R1, S1"}, "By R1, whose paper “Lift” you cite."),
        ({"by": "Bo"}, INDIRECT),
        ({"by": "Cy"}, INDIRECT),
        ({"by": "R1"}, INDIRECT),
        ({"title": "Soaring"}, "About soaring, like your paper “Thermal soaring”."),
        (
            {"title": "A thermal"},
            "Close to your paper “Thermal soaring”. Both mention “thermal”.",
        ),
        (
            {"title": "Coastal Fog"},
            "About coastal fog, like “Coastal fog”, which you marked relevant.",
        ),
        (
            {"title": "Thermal soaring at night", "cites": "own"},
            "Cites your paper “Thermal soaring”. Both are about thermal soaring.",
        ),
        ({}, "No direct link to your interests."),
    ],
)
def test_the_reason_is_the_tie_that_the_paper_has(arrival, why):
    papers = [*PAST, paper(**{"id": "new", "title": "Knots", "date": NEW, **arrival})]
    [found] = ranker_of(papers).rank([Profile("name:ada", ["own"], relevant=["click"])], 9)
    assert {r.id: r.why for r in found}["new"] == why


@pytest.mark.parametrize(
    ("authors", "title", "named"),
    [
        ([Author("Bo Lin", "11/1")], "Knots", True),
        ([Author("Bo Lin"), Author("Fay Ode")], "Knots", True),
        ([Author("Bo Lin")], "Thermal soaring", True),
        ([Author("Bo Lin")], "Knots", False),
    ],
)
def test_a_coauthor_with_a_pid_is_named_only_on_evidence_beyond_the_name(authors, title, named):
    team = (Author("Ada", "00/0"), Author("Bo Lin", "11/1"), Author("Fay Ode", "22/2"))
    own = replace(paper("own", "Thermal soaring"), authors=team)
    new = replace(paper("new", title, date=NEW), authors=tuple(authors))
    [found] = ranker_of([own, new, *PAST[-5:]]).rank([Profile("00/0", ["own"])], 9)
    assert ("Bo Lin" in {r.id: r.why for r in found}["new"]) == named


def test_every_claim_about_the_literature_can_be_checked(ranker, reader, literature):
    by_id = {p.id: p for p in literature}
    own = {by_id[id].title: by_id[id] for id in reader().own}
    coauthors = {author.name for p in own.values() for author in p.authors}
    claims = []
    for found in ranker.rank([reader()], 100)[0]:
        new = by_id[found.id]
        for title in re.findall(r"Cites your paper “(.*?)”", found.why):
            claims.append(own[title].id in new.references)
        for count, title in re.findall(
            r"Shares (\d+) references with your paper “(.*?)”", found.why
        ):
            claims.append(len({*new.references} & {*own[title].references}) == int(count))
        for names in re.findall(r"By your coauthors? (.*?)\.", found.why):
            claims.append({*names.split(" and ")} <= coauthors & {a.name for a in new.authors})
    assert len(claims) > 5
    assert all(claims)


@pytest.mark.parametrize(
    ("title", "cites", "why"),
    [
        ("Thermal soaring", "", "Close to your paper “Thermal soaring over dunes”."),
        ("Thermal soaring", "own", "Cites your paper “Thermal soaring over dunes”."),
        (
            "Thermal soaring over dunes at night",
            "",
            "About dunes, like your paper “Thermal soaring over dunes”.",
        ),
    ],
)
def test_a_reason_adds_to_its_heading_and_does_not_repeat_it(title, cites, why):
    own = [paper("own", "Thermal soaring over dunes", "Ada"), paper("fog", "Coastal fog", "Ada")]
    papers = [*own, paper("new", title, date=NEW, cites=cites), *PAST[-5:]]
    interests = [Interest("Thermal soaring", ("own",)), Interest("Fog", ("fog",))]

    [found] = ranker_of(papers).rank([Profile(None, ["own", "fog"], interests=interests)], 1)

    assert (found[0].interest, found[0].why) == ("Thermal soaring", why)
