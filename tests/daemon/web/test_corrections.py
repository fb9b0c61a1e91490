"""Saying why a fictional paper is irrelevant, without scripts, and what the page says moved."""

import re

import pytest

from citewire.display.links import Purpose
from citewire.model.alerts import Alert, Mode
from citewire.model.corrections import Correction, Reason
from citewire.service.alerts import corrections, manage
from citewire.service.indexing import indexing
from citewire.service.operations.publishing import Follower
from citewire.service.recommendations import today
from citewire.service.subscribers import export, feedback
from tests.visitors import Visitor

SUBJECT, AUTHOR = "thermal soaring", "Wren Fictional"
MUTE = {f'"{SUBJECT}"': "mute"}
REJECTED = "Thermal soaring for longer glides in armoured dragons, with kites"
SAME_AUTHOR = "Tail rudder control in juvenile dragons, with kites"


@pytest.fixture
def paper(ada, week):
    """The paper to reject, in a busy week whose digest has been sent as `ada.second`."""
    papers = [
        ada.paper(REJECTED, "Bo Madeup", AUTHOR, id="fictional:kites", date="2026-08-17"),
        ada.paper(SAME_AUTHOR, AUTHOR, date="2026-08-17"),
    ]
    ada.add(papers)
    [ada.second] = ada.later(weeks=1)
    return papers[0]


@pytest.fixture
def link(ada, paper):
    """A visitor who is not signed in, and has marked the paper irrelevant from the mail."""
    return Visitor(ada).open(irrelevant_link(ada, paper)).press("Mark irrelevant")


def irrelevant_link(world, paper):
    return f"{world.app.links.to(Purpose.FEEDBACK, world.subscriber().uid, paper.id)}/irrelevant"


def listed(world):
    return [item.paper for item in today.recommendations(world.app, world.subscriber()).items]


def reasons(world):
    held = export.export(world.app, world.subscriber())
    return [rating["correction"] for rating in held["feedback"]]


def moves(visitor):
    """Each line of the lists of papers that moved, as its former place, its new one and title."""
    lines = visitor.texts("//ul[@class='moved']/li[a]")
    return [re.fullmatch(r"(\d+) → (\w+) (.*)", line).groups() for line in lines]


def test_the_page_shows_the_papers_that_really_left_and_fell(ada, paper, member):
    member.open(f"/papers/{paper.id}").press("Irrelevant").press("Known already")
    before = listed(ada)[:100]

    member.press("Take back only the reason").press(SUBJECT)

    places = {one.id: str(place) for place, one in enumerate(listed(ada), 1)}
    expected = [(str(n), places.get(one.id, "out"), one.title) for n, one in enumerate(before, 1)]
    left = [move for move in expected if move[1] == "out"]
    fell = [move for move in expected if move not in left and int(move[1]) >= int(move[0]) + 3]
    assert len(left) == sum(SUBJECT in f"{p.title} {p.abstract}".lower() for p in before) > 0
    assert moves(member) == left[:5] + fell[:5]
    assert f"{len(left)} left your list and {len(fell) or 'none'} fell" in member.text
    assert (ada.alerts_of(), reasons(ada)) == (MUTE, [{"reason": "subject", "about": SUBJECT}])
    assert moves(member.open(member.address)) == left[:5] + fell[:5]
    assert member.follow("Back to the list").heading == REJECTED


def test_known_already_spares_the_subject_and_hides_only_the_paper(ada, paper):
    others = [one.id for one in listed(ada) if one.id != paper.id]
    scores = today.recommendations(ada.app, ada.subscriber()).items
    visitor = Visitor(ada).open(irrelevant_link(ada, paper))
    visitor.press("Mark irrelevant")
    rejected = today.recommendations(ada.app, ada.subscriber()).items

    visitor.press("Known already")

    known = today.recommendations(ada.app, ada.subscriber()).items
    before = {item.paper.id: item.score for item in scores if item.paper.id in others}
    assert {item.paper.id: item.score for item in known} == pytest.approx(before)
    assert {item.paper.id: item.score for item in rejected} != pytest.approx(before)
    assert re.search(r"None of your best \d+ other papers of the week left", visitor.text)
    assert ada.alerts_of() == {}


def test_a_paper_that_is_known_already_is_not_mailed_even_by_an_alert(ada):
    ada.alert("kites")
    known, other = ada.paper(REJECTED), ada.paper(SAME_AUTHOR)
    ada.add([known, other])
    feedback.rate(ada.app, ada.subscriber(), known.id, False)
    corrections.correct(ada.app, ada.subscriber().id, known, Correction(Reason.KNOWN))

    [letter] = ada.later(weeks=1)

    text = " ".join(letter.text.split())
    assert (SAME_AUTHOR in text, REJECTED in text) == (True, False)


def test_not_this_author_mutes_only_the_one_who_was_named(ada, link):
    link.press(AUTHOR)

    assert ada.alerts_of() == {f'author:"{AUTHOR}"': "mute"}
    assert [title for _, place, title in moves(link) if place == "out"] == [SAME_AUTHOR]


def test_undo_restores_the_list_and_an_old_page_cannot_bring_the_reason_back(ada, paper):
    before, address = listed(ada), irrelevant_link(ada, paper)
    visitor = Visitor(ada).open(address).press("Mark irrelevant").press(SUBJECT)

    assert visitor.press("Undo").heading == "Not marked"
    stale = visitor.client.post(visitor.address, data={"reason": f"subject:{SUBJECT}"})

    assert (stale.status_code, "not marked irrelevant" in stale.text) == (400, True)
    assert (listed(ada), ada.alerts_of(), reasons(ada)) == (before, {}, [])


def test_pressing_twice_keeps_one_mute_and_another_reason_replaces_it(ada, link):
    for _ in range(2):
        assert link.client.post(link.address, data={"reason": f"subject:{SUBJECT}"}).is_success
        link.client.post(f"{link.address}/irrelevant")
        assert (ada.alerts_of(), len(list(filter(None, reasons(ada))))) == (MUTE, 1)

    link.press("Known already")

    assert (ada.alerts_of(), reasons(ada)) == ({}, [{"reason": "known", "about": ""}])


def test_a_link_names_only_the_papers_of_its_digest(ada, link, member):
    ada.add([ada.paper(new := "Wingbeat telemetry for wyvern flocks, after the digest", AUTHOR)])

    link.press(AUTHOR)

    assert [title for *_, title in moves(link)] == [SAME_AUTHOR]
    assert "2 left your list" in link.text
    assert (new in link.text, new in member.open(link.address).text) == (False, True)
    assert link.texts("//nav[@aria-label='Site']/a")[-1] == "Sign in"


def test_a_link_can_mute_only_what_belongs_to_its_paper(ada, link):
    for reason in ["subject:lucid dreams", "subject:", "author:Hux", "known:x", "all", ""]:
        assert link.client.post(link.address, data={"reason": reason}).status_code == 400
    assert (ada.alerts_of(), reasons(ada)) == ({}, [None])


@pytest.mark.parametrize("mode", ["digest", "mute"])
def test_a_reason_never_replaces_or_removes_an_alert_of_their_own(ada, link, mode):
    ada.follow("keyword", SUBJECT.title(), mode)
    theirs = ada.alerts_of()

    assert "already" in link.press(SUBJECT).text
    link.open(link.address)
    assert SUBJECT not in link.texts("//button")
    link.press("Undo")
    assert ada.alerts_of() == theirs != {}


@pytest.mark.parametrize("edited", [False, True])
def test_removing_or_editing_the_mute_ends_the_reason_and_keeps_the_rating(ada, link, edited):
    link.press(SUBJECT)
    number = ada.subscriber().id
    mute = manage.find(ada.app, number, SUBJECT)
    if edited:
        manage.add(ada.app, number, Alert("wool", mode=Mode.MUTE), replacing=mute.id)
    else:
        manage.remove(ada.app, number, [mute.id])

    assert reasons(ada) == [None]
    link.press("Undo")
    assert ada.alerts_of() == ({"wool": "mute"} if edited else {})


def test_the_list_of_ratings_shows_the_reason_and_takes_it_back(ada, link, member):
    link.press(AUTHOR)

    assert f"Papers by {AUTHOR} are muted" in member.open("/account/feedback").text
    assert member.press("Take back only the reason").address.endswith("/account/feedback")
    assert (ada.alerts_of(), reasons(ada)) == ({}, [None])


def test_today_keeps_its_order_and_labels_the_muted_until_it_is_ranked_again(ada, paper, member):
    titles = member.open("/today").texts("//h3")

    member.press("Irrelevant", near=REJECTED).press(AUTHOR).follow("Back to the list")

    assert member.texts("//h3") == titles
    assert set(member.texts("//li[p/span = 'Muted']/h3")) == {REJECTED, SAME_AUTHOR}
    assert SAME_AUTHOR not in member.follow("Rank again").text


def test_the_page_does_not_wait_for_an_index(ada, link, monkeypatch):
    Follower(ada.app)  # As in a site that has just started, and whose indexer has not.
    for name in ("current", "recent"):
        monkeypatch.delattr(indexing, name)

    assert "still being indexed" in link.press(SUBJECT).text
    assert "cannot show yet what moved" in link.open(link.address).press(AUTHOR).text
    assert reasons(ada) == [{"reason": "author", "about": AUTHOR}]


def test_a_subject_of_one_word_is_muted_only_in_titles(ada, member):
    studies = [
        ada.paper(f"Origami for {use}", abstract="Origami folds paper cranes along creases.")
        for use in ("kites", "boats", "hats", "lamps", "maps")
    ]
    in_passing = ada.paper(SAME_AUTHOR, abstract="Their wings fold like origami.")
    ada.add([*studies, in_passing])

    member.open(f"/papers/{studies[0].id}").press("Irrelevant").press("origami")

    assert "Papers whose titles mention “origami” are muted" in member.text
    assert {one.id for one in listed(ada)} & {one.id for one in (*studies, in_passing)} == {
        in_passing.id
    }


def test_a_subject_that_no_other_title_names_is_offered_if_the_abstract_has_it(ada):
    title, abstract = "Scone baking on a quiet afternoon", "We time scone baking in two ovens."
    ada.add([paper := ada.paper(title, abstract=abstract)])

    offered = corrections.choices(ada.app, ada.subscriber().id, [paper])[paper.id]

    assert [one.about.lower() for one in offered if one.reason is Reason.SUBJECT] == [
        "scone baking"
    ]
