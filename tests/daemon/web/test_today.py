"""Today, and the buttons of the paper card without scripts."""

from dataclasses import replace

import pytest

from citewire.model.paper import Paper
from citewire.model.subscription import Applicant
from citewire.service.subscribers import export
from citewire.service.subscribers.subscribe import subscribe
from citewire.service.subscribers.topics import interests_for
from tests.visitors import Visitor
from tests.world import ADA

DRAGONS = "Thermal soaring for longer glides in juvenile dragons, once more"


def listed(visitor):
    return visitor.texts("//ol/li/h3/a")


def pressed(visitor):
    return visitor.texts("//button[@aria-pressed='true']")


def test_it_is_the_home_of_whoever_is_signed_in(member, visitor):
    assert member.open("/").heading == "Today"
    assert visitor.open("/").follow("Sign in").heading == "Open your account"
    visitor.press("Send the link", email=ADA).open(visitor.world.later()[0].link("/login/"))
    assert visitor.press(f"Continue as {ADA}").heading == "Today"


def test_each_period_has_the_papers_of_its_days_whether_or_not_they_were_mailed(
    member, ada, literature
):
    for period, first_day in [("Day", "08-13"), ("Week", "08-07"), ("Month", "07-15")]:
        found = listed(member.open("/today").follow(period))
        while member.page.xpath("//a[@rel='next']"):
            found += listed(member.follow("Next"))
        dated = [paper for paper in literature if paper.date >= f"2026-{first_day}"]
        assert sorted(found) == sorted(paper.title for paper in dated)
    assert set(ada.first.titles) <= set(found)


def test_it_filters_by_interest_and_by_source(member, ada, literature):
    ada.add([ada.paper(DRAGONS, categories=("cs.RO",))])
    assert listed(member.open("/today").follow("cs.RO")) == [DRAGONS]

    member.open("/today")
    first = member.page.xpath("//nav[@aria-label='Interests']//a")[1]
    name, count = first.text.strip(), int(first.findtext("span"))
    member.open(first.get("href"))
    assert 0 < count == len(listed(member)) < 20
    assert all(name in labels for labels in member.texts("//p[@class='labels']"))


def test_since_the_last_visit_means_what_has_arrived_since(member, ada):
    member.open("/today")
    ada.add([ada.paper(DRAGONS)])
    ada.time.advance(hours=5)
    assert listed(member.open("/today").follow("Since last visit")) == [DRAGONS]
    ada.time.advance(minutes=10)
    assert listed(member.open("/today?period=visit")) == [DRAGONS]
    ada.time.advance(hours=5)
    assert "No new papers have arrived" in member.open("/today?period=visit").text


def test_a_rating_keeps_the_list_in_place_shows_its_state_and_can_be_undone(member, ada):
    before = listed(member.open("/today?period=month"))
    second_page = listed(member.follow("Next"))
    member.follow("Previous").press("Irrelevant", near=before[1])

    assert (listed(member), pressed(member)) == (before, ["Irrelevant"])
    assert listed(member.follow("Next")) == second_page
    assert before[1] not in listed(member.follow("Rank again"))
    member.open("/account/feedback").press("Irrelevant")
    assert export.export(ada.app, ada.subscriber())["feedback"] == []


def test_a_paper_that_is_rated_here_is_not_mailed(member, ada):
    ada.add([ada.paper(DRAGONS), ada.paper(other := "Wingbeat telemetry in wyvern flocks again")])
    member.open("/today").press("Relevant", near=DRAGONS)
    assert ada.later(weeks=1)[0].titles == [other]


def test_an_author_is_followed_muted_and_released_from_a_card(member, ada):
    ada.add([ada.paper(DRAGONS, "Zed O'Fictional")])
    member.open("/today").press("Follow", near=DRAGONS)
    assert ada.alerts_of() == {'author:"Zed O\'Fictional"': "digest"}
    assert "Zed O'Fictional" in member.texts("//span[@class='mark']")

    assert DRAGONS not in listed(member.press("Mute", near=DRAGONS))
    member.open("/search?q=zed").press("Mute", near=DRAGONS)
    assert ada.alerts_of() == {}


def test_a_followed_authors_paper_is_above_the_list_whatever_its_subject(member, ada):
    ada.add([ada.paper("Scones", "Zed Fictional")])
    ada.follow("author", "Zed Fictional")
    assert member.open("/today").texts("//ul[@class='hits']/li")[-1] == "Scones"
    assert listed(member.follow("Zed Fictional 1")) == ["Scones"]


@pytest.mark.parametrize("back", ["//example.org", "/\\example.org", "https://example.org", "/\n"])
def test_a_button_never_leads_to_another_site(member, back):
    member.open("/today")
    form = {"back": back, "form_key": member.page.xpath("//input[@name='form_key']/@value")[0]}
    action = member.page.xpath("//button/@data-do")[0]
    reply = member.client.post(action, data=form, follow_redirects=False)
    assert reply.headers["Location"] == "/today"
    assert member.client.post(action).status_code == 403


def test_a_digests_link_can_rate_and_remembers_it_but_can_do_no_more(ada):
    stranger = Visitor(ada).open(ada.first.link("/digests/"))
    assert set(stranger.texts("//main//button")) == {"Relevant", "Irrelevant"}

    stranger.press("Relevant", near=ada.first.titles[1])

    assert listed(stranger)[len(ada.first.hits)] == ada.first.titles[0]
    assert pressed(stranger) == ["Relevant"]
    [rating] = export.export(ada.app, ada.subscriber())["feedback"]
    assert rating["title"] == ada.first.titles[1]


def test_links_in_mail_lead_back_to_their_digest(member, ada):
    for link in (ada.first.link("/relevant"), ada.first.link("/why/")):
        member.open(link).follow("Back to the digest")
        assert member.address == ada.first.link("/digests/")
    assert "Save" in member.texts("//main//button")


def test_every_page_answers_while_the_catalog_is_empty(world, visitor):
    subscribe(world.app, Applicant(interests=interests_for(world.app, ["kites"])), ADA)
    world.later()
    visitor.log_in()
    assert "This period has no paper on “Kites”" in visitor.open("/today").text
    for path in ("/today?period=visit", "/search?q=kites", "/saved", "/planner", "/people"):
        assert visitor.open(path).status == 200
    assert (
        visitor.open("/planner").press("Rank this programme", papers="Kites in a fog").status == 200
    )


def counts(visitor, heading):
    links = visitor.page.xpath("//nav[@aria-label=$heading]//a", heading=heading)
    return {link.get("href"): int(link.findtext("span")) for link in links}


def test_every_count_is_the_length_of_the_list_that_it_leads_to(member, ada, literature):
    ada.add([replace(paper, categories=("cs.RO",)) for paper in literature[-60::2]])
    ada.add([replace(paper, categories=("cs.AI",)) for paper in literature[-60::3]])
    interest = list(counts(member.open("/today?period=month"), "Interests"))[1]
    source = list(counts(member.open(interest), "Sources"))[1]
    both = counts(member.open(source), "Interests") | counts(member, "Sources")
    assert len(both) > 3
    for address, count in both.items():
        assert len(listed(member.open(address))) == min(count, 20)
        assert member.texts("//h2[@class='count']")[0].startswith(f"{count} of ")


def test_a_filter_in_force_is_shown_even_if_it_leaves_nothing(member, ada):
    ada.add([ada.paper(DRAGONS, categories=("cs.RO",), date="2026-07-20")])
    member.open("/today?period=month&source=CS.ro")
    assert member.texts("//nav[@aria-label='Sources']//a[@aria-current]") == ["cs.RO 1"]
    assert listed(member.follow("Week")) == []
    assert member.texts("//nav[@aria-label='Sources']//a[@aria-current]") == ["CS.ro 0"]
    assert listed(member.follow("Remove the filter CS.ro"))


def test_nothing_is_called_the_best_before_anything_is_known_of_the_reader(ada):
    unknown = Applicant(papers=(Paper(id="10.5555/not-fetched-yet", title=""),))
    subscribe(ada.app, unknown, "bo@example.org")
    visitor = Visitor(ada).log_in("bo@example.org").open("/today?period=month")
    assert listed(visitor) == []
    assert "Your profile is not ready" in visitor.text
    assert "best" not in visitor.texts("//h2[@class='count']")[0]
