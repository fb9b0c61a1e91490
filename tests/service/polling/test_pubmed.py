"""Searching PubMed for alerts, through Europe PMC. All papers are fictional."""

import logging

import pytest

from citewire.model.alerts import Alert, Mode
from citewire.model.errors import InputError
from citewire.service.alerts import journals, manage
from citewire.service.operations import backup, status
from citewire.service.polling.fetch import europe_pmc
from citewire.service.polling.journal_watches import MOST_SEARCHES
from citewire.store.tables.polling import WatchKind
from tests.catalogs import held, visits
from tests.journals import article, hits, join, targets


def test_an_alert_gets_exactly_its_hits_though_replies_are_empty(online):
    online.services.europe_pmc.empty_share = 0.3
    wanted = [article(1, -2), article(2, 3, id="pmid:2", aliases=())]
    others = [article(3, 3, abstract="On walls."), article(4, 3, title="Ferns", abstract="Tall.")]
    online.services.publish([*wanted, *others])
    ada = join(online, "moss NOT wall", pubmed=True)
    online.later()
    online.later(weeks=1)
    assert hits(online, ada) == ["10.5555/a1", "pmid:2"]
    assert not visits(online, "europe_pmc", "wall")


def test_words_are_sent_only_by_choice_and_go_with_it(online):
    ada = join(online, "moss")
    online.work()
    assert not visits(online, "europe_pmc")
    manage.add(online.app, ada, Alert("moss", pubmed=True))
    online.work()
    assert visits(online, "europe_pmc", "moss")
    manage.add(online.app, ada, Alert("moss"))
    assert targets(online, WatchKind.PUBMED) == []


def test_a_restore_does_not_bring_back_the_choice(online, tmp_path):
    ada = join(online, "moss", pubmed=True)
    backup.back_up(online.app, tmp_path / "earlier.zip", str)
    manage.add(online.app, ada, Alert("moss"))
    backup.restore(online.app, tmp_path / "earlier.zip", str, replace=True)
    online.work()
    assert not visits(online, "europe_pmc")


def test_the_operator_never_sees_the_words(online, caplog, monkeypatch):
    caplog.set_level(logging.INFO, "citewire")
    online.services.publish(article(number) for number in (1, 2))
    online.services.fail("europe_pmc", "500")
    join(online, "roof", pubmed=True)
    online.later()
    online.later(hours=1)
    monkeypatch.setattr(europe_pmc, "_MOST_A_DAY", 0)
    online.later(days=1)
    [trouble] = status.status(online.app).troubles
    assert "a subscriber's search" in trouble.subject
    assert "New from Europe PMC" in caplog.text
    assert "roof" not in f"{caplog.text} {status.status(online.app)}".lower()
    [[note]] = journals.notes(online.app, [Alert("roof", pubmed=True)])
    assert "Add a word to narrow it" in note


@pytest.mark.parametrize("typed", ["PMID: 12345678", "12345678", "pubmed.gov/12345678"])
def test_a_pmid_on_the_home_page_is_looked_up(online, typed):
    online.services.publish([article(7, -400, aliases=("pmid:12345678",))])
    online.browser.post("/start", data={"who": typed})
    online.work()
    assert held(online, "10.5555/a7").title == article(7).title


@pytest.mark.parametrize("alert", [Alert("category:cs.AI"), Alert("moss", mode=Mode.MUTE)])
def test_an_alert_that_cannot_search_pubmed_is_refused(world, alert):
    with pytest.raises(InputError, match="PubMed"):
        manage.add(world.app, join(world), Alert(alert.query, mode=alert.mode, pubmed=True))


def test_the_search_past_the_limit_is_refused(world):
    ada = join(world, *(f"drug{number}" for number in range(MOST_SEARCHES)), pubmed=True)
    with pytest.raises(InputError, match="30 searches"):
        manage.add(world.app, ada, Alert("another", pubmed=True))
