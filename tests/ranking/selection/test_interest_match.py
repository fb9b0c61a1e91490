"""How strong a match is, on fictional papers."""

import pytest

from citewire.index.embeddings import Embeddings
from citewire.model.digest import Match
from citewire.model.interests import Interest
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Request
from tests.fictional import NEW, bag_of_words, paper, ranker_of

LOGIC = (
    "Lifting axioms of modal logic to coalgebras with complete sequent calculi and cut elimination"
)
FILLER = " ".join(f"word{n}x" for n in range(40))
PAPERS = [
    paper("own", LOGIC, "Ada"),
    paper("same", LOGIC, "Bo", NEW),
    paper("one word", f"Lifting language models {FILLER}", "Cy", NEW),
    paper("citing", "Rye bread", "Di", NEW, cites="own"),
    *(paper(f"other{n}", f"Lifting weights {n}x {FILLER}", f"E{n}", NEW) for n in range(12)),
]


@pytest.fixture(params=["words alone", "with embeddings"])
def ranker(request, tmp_path):
    embedded = request.param == "with embeddings"
    return ranker_of(
        PAPERS, embeddings=Embeddings(bag_of_words, tmp_path / "v") if embedded else None
    )


def test_one_shared_word_is_a_loose_match_and_a_citation_is_not(ranker):
    match = {r.id: r.match for r in ranker.rank([Profile(None, ["own"])], 20)[0]}
    assert (match["same"], match["one word"]) == (Match.STRONG, Match.LOOSE)
    assert match["citing"] is not Match.LOOSE


def test_one_word_shared_by_two_bare_titles_is_a_loose_match():
    papers = [
        paper("own", "Lifting axioms of modal logic to coalgebras"),
        paper("new", "Lifting small language models above their weight", date=NEW),
        *(paper(f"other{n}", f"Bread{n}x") for n in range(20)),
    ]
    assert ranker_of(papers).rank([Profile(None, ["own"])], 1)[0][0].match is Match.LOOSE


def test_only_a_loose_match_is_said_to_be_loose(tmp_path):
    embeddings = Embeddings(lambda text: bag_of_words(text.replace("Mist", "Fog")), tmp_path / "v")
    papers = [
        paper("own", "Fog"),
        paper("a", "Rye bread rises", date=NEW),
        paper("b", "Mist", date=NEW),
    ]
    [found] = ranker_of(papers, embeddings=embeddings).rank([Profile(None, ["own"])], 2)
    assert [(r.match, r.why) for r in sorted(found, key=lambda r: r.id, reverse=True)] == [
        (Match.GOOD, "Related to your paper “Fog”."),
        (Match.LOOSE, "No direct link to your interests."),
    ]


def test_a_digest_is_short_when_little_fits(ranker):
    [selection] = ranker.select([Request(Profile(None, ["own"]), 10)])
    assert len(selection.items) <= 3
    assert {r.id for r in selection.items if r.match is not Match.LOOSE} == {"same", "citing"}


def test_a_topic_in_words_is_matched_as_a_paper_is(ranker):
    profile = Profile(None, [], interests=[Interest("Logic", words="modal logic, sequent calculi")])
    best, second = ranker.rank([profile], 2)[0]
    assert (best.id, best.match, second.match) == ("same", Match.STRONG, Match.LOOSE)


def test_the_order_the_badge_and_the_reason_agree(literature, reader):
    [found] = ranker_of(literature, "2026-07-01").rank([reader()], 1000)
    badges = [one.match for one in found]
    assert badges == sorted(badges, key=[*Match].index)
    assert (badges[0], badges[-1]) == (Match.STRONG, Match.LOOSE)
    for one in found:
        admits = one.why.startswith(("Loosely", "No direct"))
        assert not admits or one.match is Match.LOOSE
        assert not one.why.startswith("Close to") or one.match is Match.STRONG


def test_a_paper_stands_under_a_heading_only_if_it_is_about_that():
    def about(subject, count, **fields):
        return [
            paper(f"{subject}{n}", f"{subject[:2]}{n}: {subject} with {subject[:3]}{n}x", **fields)
            for n in range(count)
        ]

    method = "We calibrate buoy sensors against satellite radar altimetry."
    library = about("Rogue Waves", 5, abstract=method) + about("Sourdough Bread", 5)
    new = [
        paper("named", "Rogue Waves near Harbours", date=NEW, abstract=method),
        paper("only alike", "Tide Tables near Harbours", date=NEW, abstract=method),
    ]
    others = [paper(f"other{n}", f"Snow{n} and Rain{n}", date=NEW) for n in range(60)]
    profile = Profile(None, (), [one.id for one in library])
    [found] = ranker_of(library + new + others).rank([profile], 2)
    assert [(r.id, r.interest) for r in found] == [("named", "Rogue waves"), ("only alike", None)]
    assert found[1].match is not Match.LOOSE


def test_the_authors_behind_their_share_are_named():
    papers = [paper("own", "Fog", "Ada, Bo, Cy"), paper("later", "Mist", "Bo, Cy")]
    papers.append(paper("new", "Knots", "Di, Bo, Ed", NEW))
    [[found]] = ranker_of(papers).rank([Profile("name:ada", ["own"])], 1)
    assert ("Authors" in dict(found.shares), found.people) == (True, ("Bo",))
