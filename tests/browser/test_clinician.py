"""A fictional clinician gets her journals' papers from a new installation, with no operator."""

from dataclasses import replace
from datetime import timedelta

import pytest
from playwright.sync_api import expect

from citewire.model.people import Author
from citewire.service.operations import maintenance
from tests.browser.test_journey import heading, press
from tests.fictional import issn
from tests.journals import article, hits
from tests.review_journals import review_journals
from tests.standins import StandIns
from tests.world import START

MIRA, EMAIL = Author("Mira Tolland"), "mira@example.org"
OWN, FOLLOWED = "Journal of Triptans", ("Journal of Back Pain Care", "Journal of Wilson Disease")
ALERTED, WORD = "Journal of Antipsychotics", "clozapine"
TODAY = START.date()


@pytest.fixture
def services(time):
    with StandIns(time) as services:
        yield services


def fictional_journals():
    subjects = ["Sumatriptan for migraine", "Lumbar pain", "Copper in the liver", "Clozapine"]
    return {
        name: [
            replace(
                paper := article(100 * place + n, day),
                title=f"{subject} in the town of {paper.authors[0].name.split()[-1]}",
                abstract=f"A fictional trial of {subject.lower()}.",
                venue=name,
                issns=(issn(2 * place), issn(2 * place + 1)),
            )
            for n, day in enumerate([-50, -45, -40, -3, -1, 2, 3, 4, 5])
        ]
        for place, (name, subject) in enumerate(
            zip([OWN, *FOLLOWED, ALERTED], subjects, strict=True), 1
        )
    }


@pytest.fixture(params=["fictional", "reviews"])
def journals(request, services):
    """Each journal's papers. Mira wrote the first three of one."""
    if request.param == "fictional":
        found = fictional_journals()
    else:
        corpus = request.getfixturevalue("shared") / "corpora" / "reviews.jsonl.gz"
        found = review_journals(corpus, TODAY - timedelta(days=200), 365)
    found[OWN][:3] = (replace(paper, authors=(MIRA, *paper.authors)) for paper in found[OWN][:3])
    services.publish(paper for papers in found.values() for paper in papers)
    services.openalex.describe(MIRA, "Westmere Hospital")
    return found


def sign_up(world, page):
    page.goto("/")
    page.get_by_label("A topic, your name").fill(MIRA.name)
    press(page, "Continue")
    expect(page.get_by_text("Westmere Hospital")).to_be_visible()
    press(page, f"Choose {MIRA.name}")
    world.work()
    expect(page.get_by_text("A preview of your first digest")).to_be_visible()
    page.get_by_label("Get the digest by e-mail").fill(EMAIL)
    press(page, "Subscribe")
    expect(heading(page)).to_have_text("Check your mail")
    page.goto(world.later()[0].link("/confirm/"))
    press(page, "Confirm")
    expect(heading(page)).to_have_text("You are subscribed")


def follow(page, typed):
    page.get_by_label("Kind").select_option(label="Journal or conference")
    page.get_by_label("Name or words").fill(typed)
    press(page, "Follow")


def of_the_coming_week(papers):
    return {p.id for p in papers if str(TODAY) < p.date <= str(TODAY + timedelta(days=5))}


def test_she_signs_up_by_name_follows_two_journals_and_sets_an_alert(world, journals, new_page):
    maintenance.probe_sources(world.app)  # As `citewire run` does when it starts.
    world.work()
    page = new_page()

    sign_up(world, page)
    [first] = world.later()
    assert first.titles
    assert set(first.titles) <= {paper.title for paper in journals[OWN][3:]}

    page.get_by_role("link", name="Follow journals").click()
    follow(page, FOLLOWED[0].lower())
    follow(page, journals[FOLLOWED[1]][0].issns[1])
    page.get_by_label("Query", exact=True).fill(WORD)
    page.get_by_label("Also search PubMed").check()
    press(page, "Save")
    for name in (*FOLLOWED, WORD):
        expect(page.locator("form.alert b", has_text=name)).to_be_visible()

    world.work()
    [digest] = world.later(weeks=1)
    delivered = set(hits(world, world.subscriber(EMAIL).id))
    with_the_word = [p for p in journals[ALERTED] if WORD in f"{p.title} {p.abstract}".lower()]
    for papers in (*map(journals.get, FOLLOWED), with_the_word):
        assert set() < of_the_coming_week(papers) <= delivered
        assert any(hit.startswith(paper.title[:40]) for paper in papers for hit in digest.hits)
    page.goto("about:blank")  # The site's policy would block the mail's styles.
    page.set_content(digest.html)
    page.get_by_role("link", name="View in browser").click()
    for name in (*FOLLOWED, WORD):
        expect(page.get_by_role("heading", level=2, name=name).first).to_be_visible()

    page.goto("/account/sources")
    for name in (OWN, *FOLLOWED, WORD):
        expect(page.get_by_role("row", name=name)).to_contain_text("Watched")
