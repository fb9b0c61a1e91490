"""`citewire run` with its real worker, broker and mail server, and stand-ins for the sources."""

import datetime
from contextlib import closing
from dataclasses import replace

import feedparser
import httpx
from lxml import html
from sqlmodel import select

from citewire.daemon.demo import fiction
from citewire.model.people import Person
from citewire.store.database import Database
from citewire.store.tables.polling import WatchRow
from citewire.store.tables.subscribers import SubscriberRow
from tests.servers import running, smtp_server, until
from tests.standins import StandIns
from tests.world import ADA_PID, as_published

UNHURRIED = {
    f"CITEWIRE_{source}_INTERVAL": "0.05"
    for source in ("ARXIV", "DBLP", "SEMANTIC_SCHOLAR", "OPENALEX")
}
DREAMER, FLIER = "dreamer@example.org", "flier@example.org"


def test_clicks_on_one_digest_steer_the_next(size, tmp_path):
    today = datetime.datetime.now(datetime.UTC).date()
    papers = as_published(fiction.invent(today))
    known = {paper.title for paper in papers}
    next_week = [
        replace(paper, id=f"{today:%y%m}.{80000 + number}", date=str(today), references=None)
        for number, paper in enumerate(as_published(fiction.invent(today, seed=2))[-60:])
        if paper.title not in known
    ]
    dreams = {p.title for p in [*papers, *next_week] if "dream compression" in p.abstract}

    with StandIns() as sources, smtp_server() as inbox:
        sources.publish(papers)
        sources.add_people(
            [
                Person(fiction.READER, ADA_PID, affiliation="Fictional Aviary"),
                Person(f"{fiction.READER} 0002", "00/1-2", affiliation="Fictional Bakery"),
            ]
        )
        with running(
            "run",
            log=tmp_path / "log",
            CITEWIRE_OFFLINE="0",
            CITEWIRE_SMTP_URL=inbox.url,
            **size,
            **sources.environment(),
            **UNHURRIED,
        ) as service:
            feeds = {email: subscribe(service.site, inbox, email) for email in (DREAMER, FLIER)}
            first = {email: digest_number(1, inbox, email) for email in feeds}
            for email, letter in first.items():
                assert dreams & set(letter.titles)
                for title in (*letter.titles, *letter.hits):
                    liked = (title in dreams) == (email == DREAMER)
                    link = rating_link(letter, title, "relevant" if liked else "irrelevant")
                    assert httpx.post(link).status_code == 303

            sources.publish(next_week)
            let_a_week_pass(size["CITEWIRE_DATABASE_URL"])
            second = {email: digest_number(2, inbox, email) for email in feeds}

            assert len(feedparser.parse(httpx.get(feeds[FLIER]).content).entries) == 2

    assert service.process.returncode == 0
    assert "Traceback" not in service.output
    assert len(inbox.letters) == 6
    assert second[DREAMER].titles[0] in dreams
    assert second[FLIER].titles[0] not in dreams
    assert len(dreams & set(second[DREAMER].titles)) > len(dreams & set(second[FLIER].titles))
    for email in feeds:
        assert not set(first[email].titles) & set(second[email].titles)


def test_without_its_sources_the_service_keeps_running_and_says_so(tmp_path):
    with StandIns() as sources:
        sources.fail("dblp", "challenge", times=None)
        sources.fail("arxiv", "down", times=None)
        environment = {**sources.environment(), "CITEWIRE_OFFLINE": "0"}
        with running("run", log=tmp_path / "log", **environment) as service:
            until(lambda: service.output.count("make demo") == 2)
            page = httpx.get(service.site).text

    assert "DBLP is unavailable: it answers scripts with a challenge page" in service.output
    assert "make demo" not in page
    for said in (service.output, page):
        assert "DBLP is unavailable" in said
        assert "arXiv is unavailable" in said
        assert "upload a file" in said


def rating_link(letter, title, verdict):
    """The mail's own link, or for an alert's hit the button on the digest's page."""
    if title in letter.titles:
        return letter.feedback_link(title, verdict)
    address = httpx.URL(letter.link("/digests/"))
    [path] = html.fromstring(httpx.get(address).text).xpath(
        "//li[h3/a = $title]//button[. = $label]/@data-do", title=title, label=verdict.capitalize()
    )
    return address.join(path)


def subscribe(site, inbox, email):
    """Type the name, pick the right namesake, give the address, confirm. Returns the feed."""
    with httpx.Client(base_url=site, follow_redirects=True, timeout=60) as browser:
        choice = html.fromstring(browser.post("/start", data={"who": "Ada Quillfeather"}).text)
        assert "Fictional Bakery" in choice.text_content()
        [pid] = choice.xpath("//li[contains(., 'Fictional Aviary')]/button/@value")
        guest_page = browser.post("/start", data={"who": pid}).url
        assert "Check your mail" in browser.post(guest_page, data={"email": email}).text
        [confirmation] = until(lambda: inbox.to(email))
        welcome = html.fromstring(browser.post(confirmation.link("/confirm/")).text)
        return welcome.xpath("//a[contains(@href, '/feeds/')]/@href")[0]


def digest_number(number, inbox, email):
    return until(lambda: inbox.to(email)[number:])[0]


def let_a_week_pass(url):
    """The service runs on the real clock, so its due times move instead."""
    with closing(Database(url)) as database, database.write() as session:
        for table in (WatchRow, SubscriberRow):
            for row in session.exec(select(table).with_for_update()):
                row.due_at = row.due_at and row.due_at - datetime.timedelta(days=8)
