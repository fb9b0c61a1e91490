"""Telling subscribers of retractions. All papers are fictional."""

from dataclasses import replace

import pytest

from citewire.model.drafts import Draft
from citewire.model.records import Origin
from citewire.service.collections import drafts, saved
from citewire.service.operations import backup
from citewire.service.polling.journal_watches import watch_for_everyone
from citewire.service.subscribers import export
from citewire.store import feedback
from citewire.store.tables.polling import WatchKind
from tests.catalogs import arrived, held
from tests.journals import article, join
from tests.world import ADA

OWN = article(1, -300, references=("10.5555/a2", "10.5555/unlisted"))
CITED, SAVED, LIKED, REJECTED = (article(number, -400, fresh=True) for number in range(2, 6))


@pytest.fixture
def lab(online):
    """Ada cites, saved, liked and rejected one paper each. Bob has nothing to do with them."""
    online.services.publish([OWN, CITED, SAVED, LIKED, REJECTED, article(9, -300)])
    online.add([SAVED, LIKED, REJECTED])
    online.ada = join(online, own=[OWN.id])
    join(online, email="bob@example.org", own=[article(9).id])
    saved.save(online.app, online.ada, SAVED.id, saved.create(online.app, online.ada, "Mine"))
    with online.app.database.write() as session:
        ratings = {LIKED.id: True, REJECTED.id: False}
        feedback.record_all(session, online.ada, ratings, online.time.now)
    watch_for_everyone(online.app, WatchKind.RETRACTIONS)
    online.later()
    return online


def retract(world, *papers):
    world.services.publish(replace(paper, withdrawn=True) for paper in papers)


def notices(world):
    return [letter for letter in world.later(days=1) if "retracted" in letter.subject]


def test_those_who_saved_liked_or_cite_a_paper_are_told_once(lab):
    retract(lab, CITED, SAVED, LIKED, REJECTED)

    [notice] = notices(lab)

    text = " ".join(notice.text.split())
    assert notice.to == ADA
    assert f"“{CITED.title}”. You cite it in “{OWN.title}”. https://doi.org/{CITED.id}" in text
    assert f"“{SAVED.title}”. It is among your saved papers." in text
    assert f"“{LIKED.title}”. You liked it." in text
    assert REJECTED.title not in text
    assert held(lab, SAVED.id).withdrawn
    assert arrived(lab) == []
    assert len(export.export(lab.app, lab.subscriber())["reported_retractions"]) == 3
    assert notices(lab) == []


def test_a_merge_or_a_restore_does_not_tell_them_again(lab, tmp_path):
    backup.back_up(lab.app, tmp_path / "earlier.zip", str)
    retract(lab, SAVED)
    assert len(notices(lab)) == 1
    backup.restore(lab.app, tmp_path / "earlier.zip", str, replace=True)
    lab.add([replace(SAVED, id="2401.00001", aliases=(SAVED.id,))], Origin.ARXIV)
    assert notices(lab) == []
    assert held(lab, "2401.00001").withdrawn


def test_a_library_full_of_retracted_papers_brings_one_mail(online):
    papers = [article(number, -400, withdrawn=True) for number in range(1, 54)]
    online.add(papers, Origin.CROSSREF)
    join(online, own=[paper.id for paper in papers])
    watch_for_everyone(online.app, WatchKind.RETRACTIONS)

    [notice] = notices(online) + notices(online)

    text = " ".join(notice.text.split())
    assert (text.count("It is among your papers."), "And 3 more." in text) == (50, True)
    assert len(export.export(online.app, online.subscriber())["reported_retractions"]) == 53


def test_a_cited_paper_need_not_be_in_the_catalog(lab):
    lab.services.publish([unlisted := article(6, -500, id="10.5555/unlisted")])
    retract(lab, unlisted)
    [notice] = notices(lab)
    assert "https://doi.org/10.5555/unlisted" in notice.text


def test_another_service_can_report_a_retraction_but_an_upload_cannot(lab):
    lab.add([replace(LIKED, withdrawn=True)], Origin.UPLOAD)
    assert notices(lab) == []
    lab.add([replace(LIKED, id="pmid:4", aliases=(), withdrawn=True)], Origin.EUROPE_PMC)
    [notice] = notices(lab)
    assert LIKED.title in " ".join(notice.text.split())


def test_the_author_of_a_draft_that_cites_it_is_told_without_the_drafts_title(lab):
    draft = Draft(title="Quokkas", references=(REJECTED,))
    drafts.put(lab.app, lab.ada, saved.create(lab.app, lab.ada, "Thesis"), draft)
    retract(lab, REJECTED)

    [notice] = notices(lab)

    assert f"“{REJECTED.title}”. Your draft cites it." in " ".join(notice.text.split())
    assert "Quokkas" not in notice.text
