"""Following a journal on the site, without scripts. All journals are fictional."""

import pytest

from citewire.service.operations import maintenance
from tests.catalogs import visits
from tests.fictional import issn
from tests.journals import MOSS, article, join
from tests.visitors import Visitor


@pytest.fixture
def member(online):
    online.services.publish([article(1)])
    online.services.crossref.add_journal("Moss", [issn(3)])
    online.services.crossref.add_journal("Moss Research Letters", [issn(4)], papers=900)
    maintenance.probe_sources(online.app)
    join(online)
    online.later()
    return Visitor(online).log_in().open("/account/alerts")


def follow(member, typed):
    return member.press("Follow", near="Name or words", kind="venue", value=typed)


def suggested(member, typed):
    reply = member.client.get(
        "/account/alerts/suggestions", params={"kind": "venue", "typed": typed}
    )
    return [one["value"] for one in reply.json()]


def test_suggestions_put_the_whole_name_first_and_ask_no_service(member):
    before = len(member.world.services.requests)
    assert suggested(member, "moss") == [issn(3), issn(4), MOSS[0]]
    assert suggested(member, "J. Moss Res.") == suggested(member, "JMR") == [MOSS[0]]
    assert suggested(member, "%") == suggested(member, "fern") == []
    assert len(member.world.services.requests) == before


def test_every_spelling_makes_one_alert_that_says_how_it_stands(member):
    for typed in ("journal of moss research", "J Moss Res", MOSS[1].replace("-", ""), MOSS[0]):
        follow(member, typed)
    assert member.world.alerts_of() == {f"issn:{MOSS[0]}": "digest"}
    assert "The Journal of Moss Research was not watched until now" in member.text
    member.world.work()
    assert "Moss Research is watched at Crossref" in member.open("/account/alerts").text
    member.world.services.fail("crossref", "down", times=None)
    member.world.later(days=1)
    assert "Crossref could not be asked" in member.open("/account/alerts").text


def test_part_of_a_name_offers_a_choice(member):
    assert "Choose one" in follow(member, "Research Lett").text
    assert member.world.alerts_of() == {}
    member.press("Follow", near="Moss Research Letters")
    assert member.world.alerts_of() == {f"issn:{issn(4)}": "digest"}


def test_an_unknown_name_or_issn_is_said_to_be_unknown(member):
    assert "Crossref has no journal named “Fern Weekly”" in follow(member, "Fern Weekly").text
    follow(member, issn(9)).world.work()
    assert f"no journal with the ISSN {issn(9)}" in member.open("/account/alerts").text
    assert "Check its digits" in follow(member, "0028-0837").text


def test_a_feed_is_never_fetched(member):
    address = member.world.services.journal_feed("moss", [article(1)])
    follow(member, address).world.work()
    assert (member.status, member.world.alerts_of()) == (400, {})
    assert "Type the journal’s name or ISSN" in member.text
    assert not visits(member.world, "journal")


def test_the_choice_of_pubmed_is_off_until_ticked_and_outlasts_a_preview(member):
    member.press("Save", query="fern").press("Preview", query="moss", pubmed="true")
    member.world.work()
    assert not visits(member.world, "europe_pmc")
    member.press("Save").world.work()
    assert visits(member.world, "europe_pmc", "moss")
    assert not visits(member.world, "europe_pmc", "fern")
