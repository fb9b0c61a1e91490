"""Rankings and digests of the fictional literature."""

from dataclasses import replace

import pytest

from citewire.model.errors import InputError
from citewire.model.interests import Level, Tuning
from citewire.ranking.families import Family
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Request
from tests.fictional import NEW, paper, ranker_of

SINCE = "2026-07-01"


def ids(found):
    return [recommendation.id for recommendation in found]


def digest(ranker, profile, size=10, **options):
    return ids(ranker.select([Request(profile, size, **options)])[0].items)


def test_the_readers_own_fields_come_first(ranker, reader, field):
    [found] = ranker.rank([reader()], 10)
    assert {field[id] for id in ids(found)} <= {"dragon", "dream"}
    assert [r.score for r in found] == sorted((r.score for r in found), reverse=True)


def test_a_ranking_holds_everything_but_what_the_profile_names(ranker, reader, arrivals):
    a, b, c, d = arrivals[-4:]
    profile = reader(liked=[a], relevant=[b], irrelevant=[c], excluded={d})
    assert set(ids(ranker.rank([profile], 1000)[0])) == set(ranker.order([reader()])[0]) - {
        a,
        b,
        c,
        d,
    }


def test_own_withdrawn_and_edited_volumes_are_never_offered():
    papers = [
        paper("old", "Fog", "Ada"),
        paper("own", "Fog", "Bo, Ada", NEW),
        paper("withdrawn", "Fog", "Bo", NEW, withdrawn=True),
        paper("volume", "Fog", "Bo", NEW, kind="proceedings"),
        paper("weak", "Snow", "Cy", NEW),
    ]
    assert ranker_of(papers).order([Profile("name:ada", ["old"])]) == [["weak"]]


def test_ties_go_to_the_lowest_id():
    papers = [paper("old", "Fog"), *(paper(id, "Snow", date=NEW) for id in "cab")]
    assert ranker_of(papers).order([Profile(None, ["old"])]) == [["a", "b", "c"]]


def test_no_arrivals_give_empty_lists():
    ranker, profile = ranker_of([paper("old", "Fog")]), Profile(None, ["old"])
    assert (ranker.rank([profile], 5), digest(ranker, profile)) == ([[]], [])


def test_an_unknown_method_is_refused_with_the_choices():
    with pytest.raises(InputError, match=r"no method 'magic'.*darwr"):
        ranker_of([], method="magic")


def test_readers_with_different_tunings_keep_their_places(ranker, reader, known):
    profiles = [reader(), Profile(None, known("ghost"), tuning=Tuning(Level.HIGH)), reader(own=[])]
    assert [o[:5] for o in ranker.order(profiles)] == [ranker.order([p])[0][:5] for p in profiles]


def test_shares_sum_to_one_and_the_papers_behind_are_of_the_same_field(ranker, reader, field):
    for found in ranker.rank([reader()], 10)[0]:
        assert sum(share for _, share in found.shares) == pytest.approx(1)
        assert {label for label, _ in found.shares} <= set(Family)
        assert set() < set(found.behind) <= set(reader().own)
        assert field[found.behind[0]] == field[found.id]


def test_runners_up_are_the_best_of_the_rest(ranker, reader):
    [chosen] = ranker.select([Request(reader(), 5, runners_up=7)])
    rest = [id for id in ranker.order([reader()])[0] if id not in ids(chosen.items)]
    assert ids(chosen.runners_up) == rest[:7]


def test_papers_are_scored_on_request_even_if_they_may_not_be_chosen(ranker, reader, field):
    ghosts = [id for id in ranker.order([reader()])[0] if field[id] == "ghost"]
    request = Request(reader(excluded=ghosts), 5, scored=[*sorted(ghosts), "unknown"])
    [chosen] = ranker.select([request])
    assert sorted(chosen.scores, key=chosen.scores.get, reverse=True) == ghosts


def test_a_quiet_week_gives_a_short_digest(literature, field, known):
    past = [p for p in literature if p.date < SINCE]
    new = [p for p in literature if p.date >= SINCE]
    fitting = [p for p in new if field[p.id] == "ghost"][:4]
    others = [p for p in new if field[p.id] != "ghost"]
    profile = Profile(None, known("ghost")[-5:])

    assert set(digest(ranker_of(past + others + fitting, SINCE), profile)) == set(ids(fitting))
    assert len(digest(ranker_of(past + others, SINCE), profile)) == 3


def test_more_variety_keeps_out_more_near_copies():
    def foggy(name, words):
        return paper(name, f"Coastal fog {words}", date=NEW)

    best = "horns and bells in harbours at night"
    new = [foggy("a", best), foggy("copy", best), foggy("near", "horns for wary whales")]
    new += [foggy(f"other{n}", " ".join(f"w{n}{letter}" for letter in "abcdefg")) for n in range(4)]
    far = [paper(f"far{n}", f"Snow{n}", date=NEW) for n in range(60)]
    ranker = ranker_of([paper("own", f"Coastal fog {best}"), *new, *far])
    low, usual = (
        digest(ranker, Profile(None, ["own"], tuning=Tuning(variety=level)), 2)
        for level in (Level.LOW, Level.USUAL)
    )
    assert (low, usual) == (["a", "copy"], ["a", "near"])


def test_faster_forgetting_favours_the_latest_work(ranker, known, field):
    own = known("weather")[:12] + known("ghost")[-2:]
    profiles = [Profile(None, own, tuning=Tuning(forgetting=level)) for level in Level]
    low, usual, high = (
        sum(r.score * {"ghost": 1, "weather": -1}.get(field[r.id], 0) for r in found)
        for found in ranker.rank(profiles, 100)
    )
    assert low + 5 < usual < high - 5


def test_recency_chooses_between_building_on_classics_and_on_recent_work():
    papers = [
        paper("classic", "Wings", date="2010"),
        paper("own", "Dragons", date="2022", cites="classic"),
        paper("recent", "Tails", cites="own"),
        paper("on classic", "Fog", date=NEW, cites="classic"),
        paper("on recent", "Snow", date=NEW, cites="recent"),
    ]
    profiles = [Profile(None, ["own"], tuning=Tuning(recency=level)) for level in Level]
    scores = [{r.id: r.score for r in found} for found in ranker_of(papers).rank(profiles, 2)]
    low, usual, high = (score["on recent"] - score["on classic"] for score in scores)
    assert low < usual < high
    assert low < 0 < high


def test_a_coauthor_with_a_common_name_earns_little():
    def lead(namesakes):
        papers = [
            paper("own", "Dragons", "Ada, Wei Moss, Di"),
            *(paper(f"n{n}", "Bread", f"{namesakes(n)}, Baker{n}") for n in range(30)),
            paper("theirs", "Fog", "Wei Moss", NEW),
            paper("other", "Snow", "Cy", NEW),
            paper("topical", "Dragons", "Di", NEW),
        ]
        found = {r.id: r for r in ranker_of(papers).rank([Profile("name:ada", ["own"])], 3)[0]}
        return found["theirs"].score - found["other"].score, found["theirs"].why

    (common, why_common), (rare, why_rare) = lead(lambda n: "Wei Moss"), lead(lambda n: f"X{n}")
    assert common < rare / 3
    assert "Wei Moss" not in why_rare + why_common  # A name is no evidence.


def test_a_selection_without_reasons_gives_them_on_request(ranker, reader):
    request = Request(reader(), 5, runners_up=20)
    [whole], [outline] = ranker.select([request]), ranker.select([request], reasons=False)
    bare = [
        replace(found, why="", shares=(), behind=(), people=())
        for found in whole.items + whole.runners_up
    ]
    assert [*outline.items, *outline.runners_up] == bare
    some = [whole.runners_up[7], whole.items[0]]
    assert outline.explain([*ids(some), "not among them"]) == some
    assert outline.explain([]) == []


@pytest.mark.parametrize("kind", ["liked", "relevant"])
def test_no_interest_of_a_long_list_is_dropped_for_being_slightly_older(kind):
    def about(subject, count, date):
        return [
            paper(f"{subject} {date} {n}", f"Sys{n}: {subject}", date=date) for n in range(count)
        ]

    library = about("Sea Ice", 377, "2025-06-01") + about("Rogue Waves", 377, "2025-05-01")
    new = [
        replace(one, title=f"{one.title} with Trick{n} and Knack{n}")
        for n, one in enumerate(about("Sea Ice", 10, NEW) + about("Rogue Waves", 10, NEW))
    ]
    others = [paper(f"other{n}", f"Snow{n} and Rain{n}", date=NEW) for n in range(2000)]
    profile = Profile(None, (), **{kind: ids(library)})

    [digest] = ranker_of(library + new + others).select([Request(profile, 20)])

    assert {found.id for found in digest.items} == set(ids(new))
    if kind == "liked":
        assert {found.interest for found in digest.items} == {"Sea ice", "Rogue waves"}
