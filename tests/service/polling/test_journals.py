"""Watching journals at Crossref. All journals and papers are fictional."""

from dataclasses import replace

import pytest

from citewire.model.alerts import Alert
from citewire.model.errors import InputError
from citewire.model.records import Origin
from citewire.service.alerts import manage
from citewire.service.polling import operator_feeds, operator_fields
from citewire.service.polling.journal_watches import MOST_FOLLOWED
from citewire.store.tables.polling import WatchKind
from tests.catalogs import arrived, held, preprint, visits
from tests.fictional import issn
from tests.journals import MOSS, article, hits, join, targets


def test_each_paper_of_a_followed_journal_comes_once_under_either_issn(online):
    papers = [article(1, -20), article(2, -3), article(3, 2), article(4, 9)]
    online.services.publish(papers)
    ada = join(online, f"issn:{MOSS[0]}")
    for _ in range(16):
        online.later(days=1)
    assert hits(online, ada) == [paper.id for paper in papers[1:]]
    assert held(online, papers[1].id).issns == MOSS


def test_two_subscribers_with_different_issns_of_a_journal_share_one_watch(online):
    online.services.publish([article(1)])
    join(online, f"issn:{MOSS[0]}")
    online.work()
    join(online, f"issn:{MOSS[1]}", email="bob@example.org")
    assert targets(online, WatchKind.JOURNAL) == [MOSS[0]]


@pytest.mark.parametrize("query", ['venue:"Journal of Moss Research"', "J Moss Res[ta]"])
def test_a_name_in_an_alert_leads_to_the_journal_and_is_not_sent(online, query):
    online.services.publish([article(1, -3), article(2, 2)])
    ada = join(online, query)
    for _ in range(8):
        online.later(days=1)
    assert hits(online, ada) == [article(1).id, article(2).id]
    assert not [visit for visit in online.services.requests if "moss" in visit.path.lower()]


def test_main_journals_are_watched_unasked_and_fill_the_first_digest(online):
    own = [article(number, -400) for number in (1, 2)]
    online.services.publish([*own, article(3, -2)])
    join(online, own=[paper.id for paper in own])
    [first] = online.later()
    assert article(3).title in first.titles


@pytest.mark.parametrize(("budget", "watched"), [(100, [MOSS[0]]), (2, [])])
def test_a_guest_gets_journals_only_while_the_budget_is_ample(online_with, budget, watched):
    online = online_with(crossref_daily_requests=budget)
    online.add([article(1, -400)])
    online.app.clients.crossref.journal(issn(9))
    online.browser.post("/start", data={"who": article(1).id})
    online.work()
    assert targets(online, WatchKind.JOURNAL) == watched


def test_a_quiet_journal_gives_its_last_issue_but_a_backfile_is_no_news(online):
    online.services.publish([article(1, -60)])
    join(online, f"issn:{MOSS[0]}")
    online.work()
    online.add([replace(article(2, -4000), fresh=True)], Origin.CROSSREF)
    assert arrived(online) == [article(1).id]


def test_an_abstract_that_only_europe_pmc_has_is_found(online):
    online.services.crossref.gives_abstracts = False
    online.services.publish([article(1)])
    for service in ("semantic_scholar", "openalex"):
        online.services.fail(service, "down", times=None)
    join(online, f"issn:{MOSS[0]}")
    online.work()
    assert held(online, "pmid:1").abstract == article(1).abstract


def test_a_forgotten_cursor_does_not_stop_a_journal(online):
    online.services.publish(article(number) for number in range(1, 103))
    online.services.fail("crossref", "400", times=4, only=" 100 100")
    join(online, f"issn:{MOSS[0]}")
    for _ in range(6):
        online.later(hours=1)
    assert len(arrived(online)) == 102
    assert sum("cursor=%2A" in visit.path for visit in visits(online, "crossref", "/journals")) == 2


def test_an_outage_is_logged_for_each_request_and_not_for_each_journal(online, caplog):
    join(online, " OR ".join(f"issn:{issn(number)}" for number in range(20)))
    online.services.fail("crossref", "down", times=None)
    online.work()
    warnings = [line for line in caplog.messages if "Crossref is unavailable" in line]
    assert 0 < len(warnings) <= len(visits(online, "crossref", "/")) < 20


@pytest.mark.parametrize("by_feed", [False, True])
def test_a_preprint_and_its_renamed_article_are_one_paper(online_with, by_feed):
    online = online_with(biorxiv_categories="biorxiv")
    operator_fields.pin(online.app)
    published = article(1, 8)
    early = preprint(
        2, id="10.1101/123456", authors=published.authors, categories=("biorxiv.ecology",)
    )
    online.services.publish([early, published])
    online.services.link(early, published)
    if by_feed:
        operator_feeds.add(online.app, online.services.journal_feed("moss", [published]))
    ada = join(online, "dragons" if by_feed else f"issn:{MOSS[0]}")
    for _ in range(15):
        online.later(days=1)
    assert arrived(online) == hits(online, ada) == [early.id]
    merged = held(online, early.id)
    assert (merged.title, merged.doi) == (published.title, published.id)


def test_the_journal_past_the_limit_is_refused(world):
    every = " OR ".join(f"issn:{issn(number)}" for number in range(MOST_FOLLOWED))
    ada = join(world, every)
    with pytest.raises(InputError, match="50 journals"):
        manage.add(world.app, ada, Alert('venue:"One More"', ""))
