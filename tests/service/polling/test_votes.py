"""Votes from Hugging Face's Daily Papers, from the poll to the digest. The papers are fictional."""

import datetime

import pytest
from sqlmodel import func, select

from citewire.model.paper import Votes
from citewire.model.subscription import Applicant, Role
from citewire.service.polling import poll
from citewire.service.subscribers import export
from citewire.service.subscribers.subscribe import subscribe
from citewire.sources.hugging_face import HuggingFace
from citewire.store.tables.catalog import RecordRow
from tests.catalogs import arrived, held, preprint, visits
from tests.standins.wiring import canned
from tests.world import ADA


def reader_of(world, category):
    paper = preprint(0, -60, categories=(category,))
    world.services.publish([paper])
    subscribe(world.app, Applicant(Role.LIKED, papers=(paper,)), ADA)
    world.later()


def test_a_recorded_page_gives_each_papers_votes(recorded):
    http = canned(recorded("huggingface/daily_papers_2026-06-10_trimmed.json")).http
    page = HuggingFace(http, url="https://service.example").week(datetime.date(2026, 6, 10), 0)
    assert (len(page.papers), page.is_last) == (3, True)
    assert (page.papers[0].id, page.papers[0].votes.date) == ("2606.09730", "2026-06-10")
    assert not any(paper.fresh for paper in page.papers)


def test_votes_of_past_months_and_of_long_weeks_are_read_but_bring_no_arrivals(online):
    past, busy = preprint(1, -100), [preprint(n, -20) for n in range(2, 105)]
    online.services.hugging_face.votes = {past: 7, **dict.fromkeys(busy, 3)}
    reader_of(online, "cs.CL")
    assert held(online, past.id).votes == Votes(7, past.date)
    assert held(online, busy[-1].id).votes.count == 3
    assert not {past.id, busy[-1].id} & {*arrived(online)}


def test_later_votes_replace_earlier_ones_and_only_recent_weeks_are_read_again(online):
    def records():
        with online.app.database.read() as session:
            return session.exec(select(func.count()).where(RecordRow.origin == "hf")).one()

    paper = preprint(1, -1)
    online.services.hugging_face.votes = {paper: 7}
    reader_of(online, "cs.CL")
    online.services.hugging_face.votes, first = {paper: 40}, len(visits(online, "hugging_face"))
    online.later(hours=13)
    assert (held(online, paper.id).votes.count, records()) == (40, 1)
    assert len(visits(online, "hugging_face")) - first <= 4 < first


def test_nobody_asks_for_votes_in_a_field_that_has_none(online):
    reader_of(online, "hep-th")
    list(poll.poll_everything(online.app))
    assert visits(online, "arxiv")
    assert not visits(online, "hugging_face")


def test_a_digest_neither_waits_for_votes_nor_says_that_they_failed(online):
    online.services.fail("hugging_face", "429", times=None)
    online.services.publish([preprint(1, -1, categories=("cs.CL",))])
    reader_of(online, "cs.CL")
    [digest] = export.export(online.app, online.subscriber())["digests"]
    assert visits(online, "hugging_face")
    assert (len(digest["papers"]), list(digest["unavailable"])) == (1, [])


@pytest.mark.parametrize(("votes", "named"), [(90, True), (5, False)])
def test_a_digest_names_the_most_read_paper_near_the_readers_field(ada, literature, votes, named):
    dragons = [paper for paper in literature if "dragon" in paper.abstract][-15:]
    near = [
        ada.paper(
            f"Again {n}",
            abstract=p.abstract,
            id=f"2608.{90000 + n}",
            votes=Votes(votes + n, "2026-08-13"),
        )
        for n, p in enumerate(dragons)
    ]
    far = ada.paper("Rye bread", votes=Votes(500, "2026-08-13"))
    ada.add([*near, far, *(ada.paper(f"Unrelated{n} matter{n}") for n in range(40))])

    [letter] = ada.later(weeks=1)

    best = [paper for paper in near if paper.title not in letter.titles][-1]
    line = f"Much read this week: {best.title} ({best.votes.count} votes on Hugging Face)"
    assert (line in letter.text, "Much read" in letter.html) == (named, named)
    stored = export.export(ada.app, ada.subscriber())["digests"]
    assert [d["much_read"]["id"] for d in stored if d["much_read"]] == [best.id] * named
