"""The watch on a draft, from an arrival to its mail. All papers are fictional."""

from dataclasses import replace
from datetime import timedelta

import pytest
from sqlmodel import select

from citewire.model.drafts import Draft
from citewire.model.paper import Paper
from citewire.model.people import Author
from citewire.model.preferences import Channel
from citewire.model.records import Origin
from citewire.model.schedule import Cadence, Schedule
from citewire.model.subscription import Applicant
from citewire.service.collections import drafts, saved, sharing
from citewire.service.collections.decisions import decide
from citewire.service.digests import build
from citewire.service.operations import backup
from citewire.service.subscribers import export, preferences
from citewire.service.subscribers.subscribe import subscribe
from citewire.store import due, forecasts, watches
from citewire.store.tables.forecasts import ForecastRow
from citewire.store.tables.polling import WatchKind
from citewire.store.tables.saved import ShareRow
from citewire.store.tables.subscribers import MessageRow
from tests.catalogs import preprint
from tests.visitors import Visitor
from tests.world import ADA

OURS = "We brew nettle tea in copper kettles on drifting icebergs, and call it Zqsecret."
THEIRS = "Nettle tea is brewed in copper kettles while the icebergs drift."
DRAFT = Draft(
    title="Brewing nettle tea on icebergs",
    abstract=f"Polar crews are thirsty. {OURS} Walrus tasters prefer a short steeping.",
    authors=(Author("Cy Otter"),),
)
TITLE = "Copper kettles for nettle tea on icebergs"


def rival(world, *authors, title=TITLE, **fields):
    abstract = f"Expeditions last long. {THEIRS} A long steeping repels walrus tasters."
    return world.paper(title, *authors, **{"abstract": abstract, **fields})


def close_mail(world, **length):
    letters = world.later(**length or {"days": 1})
    return [letter for letter in letters if letter.subject.startswith("Close to your draft")]


def give(world, draft=DRAFT):
    drafts.put(world.app, world.subscriber().id, world.thesis, draft)


def deliver(world, **changes):
    row = world.subscriber()
    usual = ("schedule", "length", "channel", "paused", "classic", "person")
    chosen = {name: getattr(row.preferences, name) for name in usual}
    preferences.set_delivery(world.app, row.id, **chosen | changes)


@pytest.fixture
def author(world):
    """Ada has had her first weekly digest, and has just added her draft."""
    world.add([preprint(number, -number % 20 - 20, fresh=True) for number in range(40)])
    world.add([preprint(99, -300, authors=(Author("Ada Quill"),))])
    ada = world.subscribe("Ada Quill")
    world.later()
    world.thesis = saved.create(world.app, ada.id, "Thesis")
    give(world)
    return world


def test_a_close_paper_is_mailed_within_a_day_and_once(author):
    author.add([paper := rival(author), author.paper("Moths under paper lanterns")])

    [letter] = author.later(days=1)

    assert (letter.to, letter.subject) == (ADA, f"Close to your draft: {TITLE}")
    assert letter.titles == [TITLE]
    first_pair = letter.page.xpath("//table[@class = 'pairs']//tr[td][1]/td/text()")
    assert first_pair == [OURS, THEIRS]
    assert f"Your draft: {OURS} This paper: {THEIRS}" in " ".join(letter.text.split())
    assert author.browser.get(letter.link("/unsubscribe/")).status_code == 200
    journal = replace(paper, id="10.5555/tea", aliases=(paper.id,), venue="Tea Letters")
    author.add([journal], Origin.CROSSREF)
    give(author, replace(DRAFT, title="Brewing tea on icebergs"))
    assert close_mail(author) == close_mail(author, weeks=1) == []


@pytest.mark.parametrize("cadence", [Cadence.WEEKLY, Cadence.DAILY])
def test_it_is_mailed_within_six_hours_while_other_mail_keeps_its_hour(author, cadence):
    author.alert("icebergs", mode="daily")
    deliver(author, schedule=Schedule(cadence, hour=11))  # That was an hour ago.
    next_digest = author.subscriber().next_digest_at
    assert next_digest.hour == 11

    for number in range(3):
        author.add([paper := rival(author, title=f"{TITLE} {number}")])
        assert [letter.titles for letter in author.later(hours=6)] == [[paper.title]]
        assert author.subscriber().next_digest_at == next_digest

    [letter] = author.later(hours=6)
    assert not letter.subject.startswith("Close")
    assert TITLE in letter.text


def test_no_digest_is_ranked_early_for_the_watch_alone(author):
    def forecasts_due():
        now = author.subscriber().due_at - timedelta(hours=1)
        with author.app.database.write() as session:
            forecasts.add(session, forecasts.missing(session, now, now + timedelta(hours=3)), now)
            return len(due.waiting(session, ForecastRow, now))

    deliver(author, schedule=Schedule(Cadence.DAILY, hour=19))
    assert forecasts_due() == 0
    author.later(hours=2)
    assert forecasts_due() == 1


def test_it_goes_on_after_quiet_days_and_on_the_day_of_a_digest(author):
    assert [author.later(days=1) for _ in range(6)] == [[]] * 6
    author.add([rival(author), rival(author, "Di Seal", title="Icebergs steep nettle tea")])

    close, digest = sorted(author.later(days=1), key=lambda one: "Close" not in one.subject)

    assert close.subject.endswith("(and 1 more)")
    assert len(close.titles) == 2
    assert "zqsecret" not in f"{digest.text} {digest.html} {close.subject}".lower()
    feed = author.browser.get(author.app.links.feed(author.subscriber().feed_key))
    assert "Zqsecret" not in feed.raise_for_status().text


@pytest.mark.parametrize("name", ["Ada Quill", "A. Quill", "Otter, Cy", "Otter Cy", "Cý Ötter"])
def test_a_paper_by_the_subscriber_or_by_the_drafts_only_author_is_not_mailed(author, name):
    author.add([rival(author, "Di Seal", name)])
    assert close_mail(author) == []


def test_a_coauthors_other_paper_is_mailed_but_not_the_draft_that_they_post(author):
    team = ("Cy Otter", "A. Quill", "Wei Wang")
    give(author, replace(DRAFT, authors=tuple(map(Author, team))))
    mailed = [
        rival(author, "Cy Otter"),
        rival(author, "Di Seal", "Wei Wang", title="Nettle tea on ice", abstract=DRAFT.abstract),
    ]
    posted = author.paper(DRAFT.title, "Cy Otter", "Wei Wang", abstract=DRAFT.abstract)
    author.add([*mailed, posted, rival(author, "Ada Quill", title="Icebergs steep nettle tea")])

    [letter] = close_mail(author)

    assert set(letter.titles) == {paper.title for paper in mailed}


@pytest.mark.parametrize(("byline", "is_mailed"), [((), False), ((Author("Di Seal"),), True)])
def test_the_drafts_own_text_is_mailed_only_under_the_names_of_others(author, byline, is_mailed):
    author.add([replace(author.paper(DRAFT.title, abstract=DRAFT.abstract), authors=byline)])
    assert len(close_mail(author)) == is_mailed


def test_a_paper_that_the_draft_cites_or_its_author_saved_or_rejected_is_not_mailed(author):
    papers = [rival(author, title=f"{TITLE}, part {n}", id=f"10.5555/{n}") for n in "abcde"]
    by_id, by_title = Paper(id=papers[0].id, title=""), replace(papers[1], id="text:1")
    give(author, replace(DRAFT, references=(by_id, by_title)))
    author.add(papers)
    saved.save(author.app, author.subscriber().id, papers[2].id, author.thesis)
    decide(author.app, author.subscriber().id, author.thesis, papers[4].id, False)

    [letter] = close_mail(author)

    assert letter.titles == [papers[3].title]


def test_a_colleague_who_adds_a_close_paper_does_not_silence_the_watch(author):
    bo = subscribe(author.app, Applicant(), "bo@example.org")
    sharing.with_people(author.app, author.subscriber().id, author.thesis, [bo.email], may_add=True)
    author.add([paper := rival(author)])
    saved.save(author.app, bo.id, paper.id, author.thesis)
    assert [letter.titles for letter in close_mail(author)] == [[TITLE]]


def test_a_paper_is_mailed_when_its_abstract_comes(author):
    author.add([paper := rival(author, title="Project Narwhal", abstract="")])
    assert close_mail(author) == []
    author.add([replace(paper, abstract=rival(author).abstract, fresh=False)], Origin.CROSSREF)
    assert [letter.titles for letter in close_mail(author)] == [["Project Narwhal"]]


def test_references_that_become_known_later_can_make_a_paper_close(author):
    cited = [f"10.5555/tea{number}" for number in range(8)]
    give(author, replace(DRAFT, references=tuple(Paper(id=key, title="") for key in cited)))
    abstract = "Granite quarries, harbour cranes and tea. Sailors sing ballads about icebergs."
    author.add([paper := author.paper("Ballads of harbour sailors", abstract=abstract)])
    assert close_mail(author) == []

    author.add([replace(paper, references=tuple(cited), fresh=False)], Origin.SEMANTIC_SCHOLAR)

    [letter] = close_mail(author)
    assert "It cites 8 of your references." in letter.text


def test_a_bare_title_is_said_to_be_one_and_stays_text(author):
    author.add([rival(author, title="Brewing nettle tea <script> on icebergs", abstract="")])
    [letter] = close_mail(author)
    assert "Only its title was known." in letter.text
    assert "<script" not in letter.html


def test_a_flood_of_close_papers_brings_one_mail_that_is_not_clipped(author):
    endless = "nettle tea in copper kettles on icebergs, " * 40
    give(author, replace(DRAFT, abstract=f"We brew {endless}. Walruses drink {endless}."))
    abstract = f"They brew {endless}. Seals drink {endless}."
    author.add([rival(author, title=f"{TITLE} {n}", abstract=abstract) for n in range(30)])
    [letter] = close_mail(author)
    assert 5 <= len(letter.titles) <= 15
    assert len(letter.raw) < 80_000


def test_what_arrived_before_the_draft_or_while_the_watch_was_off_is_not_mailed(author):
    ada = author.subscriber().id
    drafts.set_watched(author.app, ada, author.thesis, False)
    author.add([paper := rival(author)])
    assert close_mail(author) == []
    assert author.subscriber().alerts_at is None

    drafts.set_watched(author.app, ada, author.thesis, True)
    author.add(
        [replace(paper, references=("10.5555/x",)), rival(author, title="Nettle tea on ice")]
    )

    assert [letter.titles for letter in close_mail(author)] == [["Nettle tea on ice"]]


def test_a_pause_holds_the_mail_back_until_it_ends(author):
    deliver(author, paused=True)
    author.add([rival(author)])
    build.build_now(author.app, [author.subscriber().id], None)
    assert close_mail(author, days=3) == []
    deliver(author, paused=False, channel=Channel.FEED)
    assert len(close_mail(author)) == 1


def test_nothing_is_mailed_after_unsubscribing_by_its_link(author):
    author.add([rival(author)])
    [letter] = close_mail(author)
    leave = str(letter.message["List-Unsubscribe"]).strip("<>")
    author.browser.post(leave, data={"List-Unsubscribe": "One-Click"})
    author.add([rival(author, "Di Seal", title="Icebergs steep nettle tea")])
    assert author.later(weeks=1) == []


def test_the_page_says_that_references_alone_cannot_be_watched(author):
    visitor, page = Visitor(author).log_in(), f"/saved/{author.thesis}/draft"
    assert "needs a title" not in visitor.open(page).text
    give(author, Draft(references=(Paper(id="10.5555/tea", title=""),)))
    assert "The watch needs a title or an abstract." in visitor.open(page).text


def test_only_the_owner_sees_what_was_found(author):
    author.add([rival(author)])
    [letter] = close_mail(author)
    author.subscribe("Ada Quill", "bo@example.org")
    with author.app.database.write() as session:
        share = {"email": "bo@example.org", "shows_draft": True}
        session.add(ShareRow(collection_id=author.thesis, **share))

    def table_shown_to(email):
        visitor = Visitor(author)
        visitor.log_in(email)
        visitor.open(letter.link("/draft"))
        assert DRAFT.title in visitor.texts("//h3")
        return visitor.texts("//table[@class = 'pairs']//td")[:2]

    assert table_shown_to(ADA) == [OURS, THEIRS]
    assert table_shown_to("bo@example.org") == []
    [collection] = export.export(author.app, author.subscriber())["collections"]
    assert [one["sentences"][0] for one in collection["draft"]["close_papers"]] == [(OURS, THEIRS)]


@pytest.mark.parametrize("remove", [drafts.remove, saved.delete])
def test_the_stored_mail_and_sentences_go_with_the_draft(author, remove):
    author.add([rival(author)])
    assert close_mail(author)

    remove(author.app, author.subscriber().id, author.thesis)
    author.app.database.erase_traces()

    with author.app.database.read() as session:
        assert not any("Close" in subject for subject in session.exec(select(MessageRow.subject)))
    files = author.app.settings.home.glob("*.*")
    assert [file for file in files if file.is_file() and b"Zqsecret" in file.read_bytes()] == []


@pytest.mark.parametrize("since", ["mailed", "stopped", "nothing"])
def test_a_restore_repeats_no_mail_and_restarts_no_watch(author, tmp_path, since):
    author.add([rival(author)])
    backup.back_up(author.app, tmp_path / "backup.zip", on_table=str)
    if since == "mailed":
        assert close_mail(author)
    elif since == "stopped":
        drafts.set_watched(author.app, author.subscriber().id, author.thesis, False)

    backup.restore(author.app, tmp_path / "backup.zip", on_table=str, replace=True)

    assert len(close_mail(author)) == (since == "nothing")


def test_the_categories_of_its_words_and_references_are_polled_and_its_words_stay_here(online):
    text = {"title": TITLE, "abstract": rival(online).abstract, "categories": ("physics.ao-ph",)}
    online.services.publish([preprint(number, -2, **text) for number in range(3)])
    online.services.publish([cited := preprint(5, -200, categories=("math.OC",))])
    online.services.publish([hers := preprint(6, -300, authors=(Author("Ada Quill"),))])
    online.services.publish([preprint(7, 4, **text | {"title": "Icebergs steep nettle tea"})])
    ada = subscribe(online.app, Applicant(papers=(hers,)), ADA)
    online.later()
    online.thesis = saved.create(online.app, ada.id, "Thesis")

    def categories():
        with online.app.database.read() as session:
            return {
                w.target for w in watches.serving(session, ada.id) if w.kind == WatchKind.CATEGORY
            }

    give(online, replace(DRAFT, references=(Paper(id=cited.id, title=""),)))
    titles = [title for _ in range(5) for one in close_mail(online) for title in one.titles]

    assert categories() == {"cs.AI", "math.OC", "physics.ao-ph"}
    assert "Icebergs steep nettle tea" in titles
    assert not any(word in repr(online.services.requests) for word in ("nettle", "Zqsecret"))
    drafts.remove(online.app, ada.id, online.thesis)
    assert categories() == {"cs.AI"}
