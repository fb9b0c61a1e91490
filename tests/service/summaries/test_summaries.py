"""Summaries from a stand-in endpoint. All papers are fictional."""

import json
import threading
from contextlib import ExitStack, closing
from dataclasses import replace
from datetime import timedelta

import pytest

from citewire.model.errors import InputError
from citewire.model.schedule import Cadence
from citewire.model.subscription import Applicant
from citewire.service.forecasts import forecast_job
from citewire.service.groups import membership
from citewire.service.operations import maintenance, problems, status
from citewire.service.operations.jobs import Queue
from citewire.service.operations.publishing import Follower
from citewire.service.operations.tick import dispatch
from citewire.service.subscribers import export, subscribe
from citewire.service.summaries import summary_jobs
from citewire.settings import load_settings
from citewire.store import summaries
from tests.standins import StandIns
from tests.standins.language_model import KEY, MODEL
from tests.world import ADA, World

MARK = "Machine-written: "
KEY_SENTENCE = "We weave wool on looms."


@pytest.fixture
def start(time):
    """Starts an installation in which Ada, who likes weaving, has had a first digest."""
    with StandIns(time) as services, ExitStack() as stack:

        def start(**changes):
            on = {"summary_url": f"{services.url}/language_model/v1", "summary_model": MODEL}
            world = World(time, services, **{**on, "summary_key": KEY, **changes})
            stack.enter_context(closing(world.app))
            world.model = services.language_model
            if not world.subscriber():
                join(world, ADA)
                announce(world, "First looms for wool")
                [world.first] = world.later()
            return world

        yield start


@pytest.fixture
def lab(start):
    return start()


def join(world, email):
    liked = world.paper("Private notes on wool and looms", abstract=KEY_SENTENCE, fresh=False)
    return subscribe.subscribe(world.app, Applicant(papers=(liked,)), email)


def announce(world, *titles, abstract=KEY_SENTENCE):
    world.add([world.paper(title, f"Al {title[:4]}", abstract=abstract) for title in titles])


def until_digest(world, **before):
    world.time.now = world.subscriber().due_at - timedelta(**before)


def asked(world):
    return [paper["title"] for paper in world.model.asked]


def queued(world):
    tasks = {}
    dispatch(world.app, tasks.__setitem__)
    return tasks


def failing(world):
    with world.app.database.read() as session:
        return [p.detail for p in problems.find(world.app, session) if "Summary" in p.detail]


def test_a_first_digest_leaves_without_and_its_page_gains_the_sentence(lab):
    assert KEY_SENTENCE in lab.first.text
    assert MARK not in lab.first.text + lab.first.html
    page = lab.browser.get(lab.first.link("/digests/")).text
    assert "Machine-written:</span> A fictional model sums up First looms for wool." in page
    assert KEY_SENTENCE in page
    assert lab.model.asked == [{"title": "First looms for wool", "abstract": KEY_SENTENCE}]


def test_each_paper_is_summarized_once_ahead_of_all_the_digests_that_hold_it(lab):
    join(lab, "bo@example.org")
    lab.later()
    until_digest(lab, hours=3)
    announce(lab, "Early looms for wool")
    announce(lab, "Bare looms for wool", abstract="")
    lab.later()
    until_digest(lab, minutes=30)
    announce(lab, "Late looms for wool")
    assert lab.later() == []

    letters = lab.later(minutes=30)

    assert len(letters) == 2
    for letter in letters:
        assert len(letter.titles) == 3
        for shown in (letter.text, letter.page.text_content()):
            assert f"{MARK}A fictional model sums up Early looms for wool." in shown
            assert f"{MARK}A fictional model sums up Late looms for wool." in shown
            assert KEY_SENTENCE not in shown
    assert asked(lab) == [f"{word} looms for wool" for word in ("First", "Early", "Late")]
    papers = export.export(lab.app, lab.subscriber())["digests"][-1]["papers"]
    assert sum(paper["machine_written_summary"] is not None for paper in papers) == 2


def test_a_forecast_sees_papers_that_the_pages_do_not_have_yet(lab):
    Follower(lab.app)
    until_digest(lab, hours=1)
    announce(lab, "New looms for wool")
    assert lab.later() == []
    assert asked(lab)[1:] == ["New looms for wool"]


def test_a_groups_papers_are_summarized_ahead_of_its_digest(lab):
    membership.save(lab.app, "Weavers", [lab.subscriber()], cadence=Cadence.DAILY)
    lab.later()
    lab.time.now = membership.named(lab.app, "Weavers").due_at - timedelta(hours=1)
    announce(lab, "New looms for wool")
    lab.later()

    [letter] = lab.later(hours=1)

    assert "Weavers" in letter.subject
    assert f"{MARK}A fictional model sums up New looms for wool." in letter.text


def test_a_merged_paper_keeps_its_sentence(lab):
    first = lab.paper("First looms for wool", "Al Firs", abstract=KEY_SENTENCE)
    lab.add([replace(first, id="10.5555/looms", aliases=(first.id,))])
    with lab.app.database.write() as session:
        assert summaries.of(session, ["10.5555/looms"])["10.5555/looms"]
        summaries.request(session, ["10.5555/looms"], lab.time.now)
    assert Queue.SUMMARIES not in queued(lab)


def test_an_upload_is_never_sent(lab):
    [upload] = export.export(lab.app, lab.subscriber())["papers"]
    with lab.app.database.write() as session:
        summaries.request(session, [upload["id"]], lab.time.now)
    lab.later()
    assert asked(lab) == ["First looms for wool"]


def test_markup_stays_text_and_an_answer_with_a_link_is_dropped_for_good(lab):
    markup = "It weaves <script>alert(1)</script> and <b>{{ 7 * 7 }}</b> wool"
    link = "Sign in again at https://evil.example to keep your digests."
    lab.model.sentence = lambda title: markup if title.startswith("Odd") else link
    until_digest(lab, hours=1)
    announce(lab, "Odd looms for wool", "Evil looms for wool")
    lab.later()
    [letter] = lab.later(hours=1)

    page = lab.browser.get(letter.link("/digests/")).text
    assert MARK + markup in letter.page.text_content()
    assert "alert(1)" in page
    assert "<script>alert" not in page + letter.html
    assert "evil.example" not in page + letter.html + letter.text
    assert KEY_SENTENCE in letter.text
    assert len(asked(lab)) == 3


@pytest.mark.parametrize("mode", ["down", "429"])
def test_a_failed_endpoint_delays_no_digest_and_is_reported_until_it_is_back(lab, mode):
    lab.services.fail("language_model", mode, times=None)
    until_digest(lab, hours=1)
    announce(lab, "New looms for wool")
    lab.later()
    until_digest(lab, seconds=0)

    [letter] = lab.later()

    assert KEY_SENTENCE in letter.text
    assert "Summary" not in letter.text
    assert failing(lab)
    assert "Summary endpoint" in [source.name for source in status.status(lab.app).sources]
    lab.services.recover("language_model")
    lab.later(hours=1)
    assert (asked(lab)[1:], failing(lab)) == (["New looms for wool"], [])


def test_a_slow_request_holds_one_thread_and_the_digest_leaves_meanwhile(lab):
    until_digest(lab, minutes=20)
    announce(lab, "New looms for wool", "Fast looms for wool")
    forecast_job.run(lab.app, queued(lab)[Queue.FORECASTS])
    until_digest(lab, seconds=1)
    answering, may_answer = threading.Event(), threading.Event()

    def slowly(paper):
        answering.set()
        may_answer.wait()

    lab.app.clients.summarizer.sentence = slowly
    worker = threading.Thread(target=summary_jobs.run, args=[lab.app, queued(lab)[Queue.SUMMARIES]])
    worker.start()
    try:
        assert answering.wait(60)
        assert Queue.SUMMARIES not in queued(lab)
        [letter] = lab.later(seconds=1)
    finally:
        may_answer.set()
        worker.join()
    assert letter.text.count(KEY_SENTENCE) == 2


def test_no_forecast_starts_just_before_a_digest(lab):
    until_digest(lab, minutes=2)
    assert Queue.FORECASTS not in queued(lab)


def test_a_paper_that_is_always_refused_holds_up_no_other_and_is_given_up(lab):
    lab.services.fail("language_model", "400", times=None, only="Bad looms")
    until_digest(lab, seconds=0)
    announce(lab, "Bad looms for wool", "Good looms for wool")
    for _ in range(8):
        lab.later(minutes=20)
    assert asked(lab)[1:] == ["Good looms for wool"]
    assert sum(visit.service == "language_model" for visit in lab.services.requests) == 2 + 5


def test_the_daily_limit_is_kept(start):
    lab = start(summary_daily_requests=1)
    until_digest(lab, seconds=0)
    announce(lab, "New looms for wool", "Fast looms for wool")
    lab.later()
    lab.later(hours=1)
    assert len(asked(lab)) == 2
    lab.later(days=1)
    assert len(asked(lab)) == 3


def test_a_refused_key_is_not_quoted_and_turning_summaries_off_ends_the_report(start, caplog):
    lab = start(summary_key="sk-mistyped")
    assert "refused the key" in failing(lab)[0]
    assert "sk-mistyped" not in json.dumps([failing(lab), caplog.text, repr(lab.app.settings)])

    off = start(summary_url=None, summary_model=None)
    maintenance.tidy(off.app)
    before = len([visit for visit in lab.services.requests if visit.service == "language_model"])
    until_digest(off, hours=1)
    off.later()
    assert failing(off) == []
    assert sum(visit.service == "language_model" for visit in lab.services.requests) == before


def test_the_endpoint_needs_a_model(monkeypatch):
    monkeypatch.setenv("CITEWIRE_SUMMARY_URL", "http://127.0.0.1:1/v1")
    with pytest.raises(InputError, match="CITEWIRE_SUMMARY_MODEL: set both"):
        load_settings()
