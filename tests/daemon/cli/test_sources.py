"""`citewire import`, `poll`, `status` and `feeds`, and subscribing by a file. All is fictional."""

import datetime
import json
from pathlib import Path

import pytest

from citewire.formats.corpus import corpus_line
from tests.catalogs import preprint, published
from tests.standins import StandIns


@pytest.fixture
def services(monkeypatch):
    with StandIns(lambda: datetime.datetime(2030, 1, 1, tzinfo=datetime.UTC)) as services:
        sources = ("ARXIV", "DBLP", "SEMANTIC_SCHOLAR", "OPENALEX")
        unhurried = {f"CITEWIRE_{source}_INTERVAL": "0" for source in sources}
        for name, value in (services.environment() | unhurried | {"CITEWIRE_OFFLINE": "0"}).items():
            monkeypatch.setenv(name, value)
        monkeypatch.setattr("citewire.sources.feeds._INTERVAL", 0)
        yield services


def test_import_reports_each_file_and_a_bad_one_stops_no_other(cli):
    Path("a.jsonl").write_text(f"{corpus_line(preprint(1))}\n{{broken\n")
    Path("b.pdf").write_text("%PDF-1.7")

    run = cli("import", "b.pdf", "a.jsonl")

    assert run.status == 1
    assert "b.pdf: This PDF is cut short" in run.err
    assert "a.jsonl, line 2" in run.err
    assert "new papers: 1, arrivals: 1, unreadable entries: 1" in run.out
    again = json.loads(cli("import", "a.jsonl", "--json").out)
    assert (again["records"], again["added"], again["arrivals"]) == (1, 0, 0)


def test_a_feed_is_added_polled_listed_and_removed(cli, services):
    url = services.journal_feed("wing", [published(1), published(2)])
    assert "Papers in it now: 2" in cli("feeds", "add", url).err

    polled = json.loads(cli("poll", "--json").out)
    assert polled[0] == {"name": "127.0.0.1", "arrivals": 2, "error": None}
    [listed] = json.loads(cli("feeds", "list", "--json").out)
    assert listed["url"] == url
    assert listed["polled_at"]

    assert cli("feeds", "remove", url).status == 0
    assert "not among the feeds" in cli("feeds", "remove", url).err


def test_each_feed_of_an_opml_file_is_watched_and_a_bad_one_stops_no_other(cli, services):
    urls = ["ftp://example.org/feed", services.journal_feed("wing", [published(1)])]
    outlines = "".join(f'<outline xmlUrl="{url}"/>' for url in urls)
    Path("journals.xml").write_text(f"<opml><body>{outlines}</body></opml>")

    run = cli("feeds", "add", "journals.xml")

    assert run.status == 1
    assert f"{urls[0]!r} is not a feed's address" in run.err
    assert [feed["url"] for feed in json.loads(cli("feeds", "list", "--json").out)] == urls[1:]
    assert json.loads(cli("poll", "--json").out)[0]["arrivals"] == 1


def test_reread_reports_what_it_corrected(cli):
    Path("a.jsonl").write_text('{"id": "p", "title": "Moths", "authors": ["Lee AB", "et al."]}')
    cli("import", "a.jsonl")
    assert json.loads(cli("reread", "--json").out) == {"corrected": 1, "merged": 0}


def test_a_feed_that_cannot_be_read_is_refused(cli, services):
    assert cli("feeds", "add", f"{services.url}/journal/none").status == 1
    assert json.loads(cli("feeds", "list", "--json").out) == []


def test_a_failed_poll_fails_the_command_and_shows_in_the_status(cli, services):
    cli("feeds", "add", services.journal_feed("wing", [published(1)]))
    services.fail("journal", "429")

    assert cli("poll").status == 1

    assert "it asks for fewer requests (HTTP 429)" in cli("status").out
    source = json.loads(cli("status", "--json").out)["sources"][-1]
    success, failure, next_try = (
        datetime.datetime.fromisoformat(source[key])
        for key in ("last_success", "last_failure", "next_try")
    )
    assert success < failure <= next_try - datetime.timedelta(seconds=120)


def test_offline_nothing_is_polled(cli):
    run = cli("poll")
    assert (run.status, run.out) == (0, "")
    assert "no source was asked" in run.err


def test_subscribing_by_a_file_shows_which_entries_the_services_matched(cli, services):
    services.publish([known := published(1)])
    Path("mine.bib").write_text(
        f"@misc{{a, title={{{known.title}}}, author={{{known.authors[0].name}}}, year=2026}}\n"
        "@misc{b, title={My unpublished notes on kites}, author={Ada Quill}}\n"
    )
    unasked = cli("subscribe", "mine.bib", "--email", "ada@example.org")
    assert "--search-titles" in unasked.err
    assert not [visit for visit in services.requests if "search" in visit.path]

    run = cli("subscribe", "mine.bib", "--email", "ada@example.org", "--search-titles")
    lines = {" ".join(line.split()) for line in run.out.splitlines()}
    assert lines >= {f"yes {known.title}", "no, its text is used My unpublished notes on kites"}
