"""The papers here are fictional."""

import json
import re
from datetime import UTC, datetime

import pytest

from citewire.display.chat_posts import body_of
from citewire.model.chat import Service
from citewire.model.digest import Digest, Item
from citewire.model.paper import Paper
from citewire.model.people import Author

NOW = datetime(2026, 8, 13, tzinfo=UTC)
TITLE = "@everyone <!channel> <@U1> *all* [you](https://example.org) need"


def post(service, title=TITLE, count=1, heading="New papers"):
    paper = Paper(id="10.5555/a(1)", title=title, authors=(Author("@here"),), date="2026-08-13")
    items = (Item(paper, 1, "For @all."),) * count
    return body_of(service, heading, Digest("", NOW, items, 50))


def test_slack_and_teams_get_titles_in_fields_that_have_no_markup():
    slack = post(Service.SLACK, heading="For <!channel> & co")
    assert slack["text"] == "For &lt;!channel&gt; &amp; co"
    assert slack["blocks"][1]["type"] == "rich_text"
    assert slack["blocks"][1]["elements"][0]["elements"][0]["text"] == TITLE
    [run] = post(Service.TEAMS)["attachments"][0]["content"]["body"][1]["inlines"]
    assert (run["type"], run["text"]) == ("TextRun", TITLE)


def test_in_markdown_a_title_mentions_nobody_and_makes_no_link():
    discord = post(Service.DISCORD)
    assert discord["allowed_mentions"] == {"parse": []}
    for text in (post(Service.MATTERMOST)["text"], discord["embeds"][0]["description"]):
        assert not re.search(r"@\w|<[!@]", text)
        assert r"\*all\* \[you\]\(https\://example\.org\)" in text
        assert "https://doi.org/10.5555/a%281%29" in text


@pytest.mark.parametrize("title", ["A title of a very usual length " * 3, "😀* " * 200])
def test_the_longest_digest_fits_into_discord_and_accounts_for_every_paper(title):
    text = post(Service.DISCORD, title, count=20)["embeds"][0]["description"]
    assert len(text.encode("utf-16-le")) // 2 <= 4096
    assert text.count("doi.org") + sum(map(int, re.findall(r"(\d+) more did", text))) == 20


def full(service, title):
    """The longest digest, with authors and reasons of the usual length."""
    authors = tuple(Author(f"Author Number {word}") for word in ("One", "Two", "Three"))
    paper = Paper(id="10.5555/a", title=title, authors=authors)
    items = (Item(paper, 1, "Über die Flügel → “dragons”. " * 9),) * 20
    return json.dumps(body_of(service, "New papers", Digest("", NOW, items, 50)))


@pytest.mark.parametrize(
    "title", ["A title of a very usual length " * 6, "😀 龍龍" * 200], ids=range(2)
)
@pytest.mark.parametrize(("service", "limit"), [(Service.SLACK, 13_000), (Service.TEAMS, 28_000)])
def test_the_longest_digest_fits_slack_and_teams_and_counts_every_paper(service, limit, title):
    sent = full(service, title)
    assert len(sent.encode()) <= limit
    assert sent.count("doi.org") + sum(map(int, re.findall(r"(\d+) more did", sent))) == 20


@pytest.mark.parametrize("service", Service)
def test_a_post_loses_its_details_before_any_paper(service):
    assert full(service, "A title of a very usual length " * 3).count("doi.org") == 20
    assert "all" in json.dumps(post(service, "Short", count=10)).partition("For @")[2]


@pytest.mark.parametrize("service", Service)
def test_a_post_says_what_the_best_papers_found_even_where_it_must_be_shortened(service):
    def paper(n):
        found = f"We propose Kite{n}, which {'stays up in still air ' * 12}for a week."
        return Paper(id=f"10.5555/{n}", title=f"Paper{n}x", abstract=f"Kites fall. {found}")

    items = tuple(Item(paper(n), 1, "Why.") for n in range(20))
    text = json.dumps(body_of(service, "New papers", Digest("", NOW, items, 50)))

    assert all(f"Paper{n}x" in text for n in range(20))
    assert all(f"We propose Kite{n}," in text for n in range(3))
    assert "Kites fall" not in text
