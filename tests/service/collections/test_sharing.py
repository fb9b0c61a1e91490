"""Sharing a collection, and taking that back. All the data is fictional."""

import re
from contextlib import closing
from pathlib import Path

import pytest

from citewire.model.drafts import Draft
from citewire.model.errors import InputError, NotAllowedError, NotFoundError
from citewire.model.paper import Paper
from citewire.model.subscription import Screening
from citewire.service.catalog.on_demand import PaperAwaitedError
from citewire.service.collections import (
    awaited_papers,
    decisions,
    drafts,
    notes,
    saved,
    search,
    sharing,
)
from citewire.service.groups import membership
from citewire.service.operations import backup
from citewire.service.subscribers import account, tokens
from citewire.store import zotero
from tests.colleagues import BO, CY, KITES, LOOMS, SCONES, Colleagues
from tests.world import ADA, World

DEE = "dee@example.org"
FILE = Path("backup.zip")


@pytest.fixture
def lab(world):
    return Colleagues(world)


def group_of(lab, *emails):
    return membership.save(lab.app, "Lab", [lab.world.subscriber(email) for email in emails])


def test_an_owner_shares_and_a_reader_is_told_reads_and_leaves(lab):
    lab.world.later()
    ada = lab.visit().follow("Sharing")
    for _ in range(2):
        ada.press("Share", emails=f"Lee, Bo <{BO.upper()}>; {DEE} {BO}")
    assert ada.texts("//li//b") == [BO, DEE]
    [letter] = lab.world.later()
    assert (letter.to, "Thesis" in letter.text) == (BO, False)

    bo = lab.visit(BO).open(letter.link("/saved"))
    assert ("Shared by ada. You may read it." in bo.text, bo.texts("//h3")[0]) == (True, "Kites")
    assert f"{ADA} has shared it with you" in bo.follow("Sharing").text
    assert DEE not in bo.text
    bo.press("Leave this collection")
    assert not lab.can_read(lab.bo)


@pytest.mark.parametrize("typed", [f"{BO}, cy", f"{BO} {ADA}", ",", "a@example.org " * 101])
def test_a_wrong_list_of_addresses_shares_with_nobody_and_stays_in_the_form(lab, typed):
    ada = lab.visit().follow("Sharing").press("Share", emails=typed)
    assert (ada.status, ada.page.xpath("//input[@id='emails']/@value")) == (400, [typed])
    assert "Only you." in ada.text


def test_the_owner_cannot_tell_which_address_has_an_account(lab):
    ada, views = lab.visit(), []
    headers = {"Authorization": f"Bearer {tokens.create(lab.app, lab.ada, 'Script')}"}
    path = f"/api/v1/collections/{lab.thesis}/shares"
    for email in (BO, DEE):
        [share] = ada.client.put(path, params={"email": email}, headers=headers).json()["shares"]
        page = ada.open(f"/saved/{lab.thesis}/sharing").text
        assert ada.client.delete(f"{path}/{share.pop('id')}", headers=headers).is_success
        lab.share(email)
        views.append(str([share, page, lab.exported()["shares"]]).replace(email, ""))
        sharing.end(lab.app, lab.ada, lab.thesis, lab.share(email))
    assert views[0] == views[1]


def test_sharing_again_and_again_sends_only_a_few_mails(lab):
    lab.world.later()
    for _ in range(8):
        sharing.end(lab.app, lab.ada, lab.thesis, lab.share(BO))
    assert len(lab.world.later()) == 5


def test_a_share_waits_for_its_subscriber_and_then_follows_them(lab):
    lab.share(DEE)
    dee = lab.subscribe(DEE)
    assert lab.can_read(dee)

    with lab.app.database.write() as session:
        row = session.merge(lab.world.subscriber(DEE))
        account.set_address(lab.app, session, row, "moved@example.org")
    assert (lab.can_read(dee), lab.can_read(lab.subscribe(DEE))) == (True, False)
    assert [share["email"] for share in lab.exported()["shares"]] == [DEE]


def test_one_who_may_add_removes_only_their_own_papers(lab):
    lab.share(BO, may_add=True)
    bo = lab.visit(BO).open(f"/papers/{LOOMS}").press("Thesis (ada)")
    assert len(saved.papers(lab.app, lab.ada)) == 3
    assert bo.page.xpath("//button[@data-key='s']/@aria-pressed")[0] == "false"

    saved.unsave(lab.app, lab.bo, LOOMS)
    with pytest.raises(NotAllowedError):
        saved.unsave(lab.app, lab.bo, KITES, lab.thesis)
    assert len(saved.papers(lab.app, lab.ada)) == 3
    assert saved.unsave(lab.app, lab.bo, LOOMS, lab.thesis)


def test_a_shared_read_later_is_not_the_readers_own(lab):
    hers = saved.save(lab.app, lab.ada, KITES)
    sharing.with_people(lab.app, lab.ada, hers, [BO], may_add=True)
    assert saved.save(lab.app, lab.bo, LOOMS) != hers


@pytest.mark.parametrize("leaver", [ADA, BO])
def test_leaving_a_group_ends_what_was_shared_through_it(lab, leaver):
    group = group_of(lab, CY, ADA)
    sharing.with_group(lab.app, lab.ada, lab.thesis, "lab")
    group_of(lab, BO)
    assert lab.can_read(lab.bo)

    membership.remove(lab.app, group, [lab.world.subscriber(leaver)])
    assert (lab.can_read(lab.bo), lab.can_read(lab.cy)) == (False, leaver == BO)


def test_nobody_shares_with_a_group_that_they_are_not_in(lab):
    group_of(lab, BO)
    with pytest.raises(InputError, match="in no group called"):
        sharing.with_group(lab.app, lab.ada, lab.thesis, "Lab")


def test_the_wider_of_two_shares_counts(lab):
    group_of(lab, ADA, BO)
    sharing.with_group(lab.app, lab.ada, lab.thesis, "Lab", may_add=True)
    lab.share(BO)
    assert saved.collection(lab.app, lab.bo, lab.thesis).may_add


def test_the_draft_needs_its_own_choice_and_so_does_the_next_draft(lab):
    lab.share(BO, may_add=True)
    drafts.put(lab.app, lab.ada, lab.thesis, Draft(title="Zzdraft"))
    bo, path = lab.visit(BO), f"/saved/{lab.thesis}/draft"
    assert bo.open(path).status == 403

    lab.visit().follow("Sharing").press("Show the draft")
    assert "Zzdraft" in bo.open(path).text

    drafts.remove(lab.app, lab.ada, lab.thesis)
    drafts.put(lab.app, lab.ada, lab.thesis, Draft(title="Another"))
    assert bo.open(path).status == 403


def test_the_owners_uploads_and_their_notes_stay_hidden(lab):
    upload = lab.world.paper("Zzupload on kites", id="10.5555/private")
    decisions.fill(lab.app, lab.ada, lab.thesis, Screening((upload,), (), ()), is_interest=False)
    lab.note(lab.ada, "Zznote", upload.id, is_shown=True)
    lab.share(BO, may_add=True)
    assert {"Zzupload", "Zznote"} <= set(lab.visit().text.split())

    bo = lab.visit(BO)
    export = bo.client.get("/saved/export", params={"collection": lab.thesis}).text
    assert ("2 papers" in bo.text, "Zz" in bo.text + export) == (True, False)
    assert search.papers(lab.app, lab.bo, "zz", limit=9) == ([], 0)
    assert search.noted(lab.app, lab.bo, "", limit=9) == ([], 0)
    with pytest.raises(NotFoundError):
        lab.note(lab.bo, "Is it there?", upload.id)
    assert saved.unsave(lab.app, lab.bo, upload.id, lab.thesis) == {}


@pytest.mark.parametrize("how", ["end", "read only", "group"])
def test_a_save_that_waits_for_its_paper_ends_with_the_right_to_add(online, how):
    lab, paper = Colleagues(online), online.paper("Late", id="2608.00009")
    online.services.publish([paper])
    group = group_of(lab, ADA, BO)
    if how == "group":
        sharing.with_group(lab.app, lab.ada, lab.thesis, "Lab", may_add=True)
    else:
        share = lab.share(BO, may_add=True)
    with pytest.raises(PaperAwaitedError):
        saved.save(lab.app, lab.bo, paper.id, lab.thesis)

    if how == "group":
        membership.remove(lab.app, group, [online.subscriber(BO)])
    elif how == "end":
        sharing.end(lab.app, lab.ada, lab.thesis, share)
    else:
        sharing.change(lab.app, lab.ada, lab.thesis, share, may_add=False)
    assert awaited_papers.of(lab.app, lab.bo) == []
    online.later()

    assert len(saved.papers(lab.app, lab.ada)) == 2
    saved.save(lab.app, lab.ada, paper.id)  # It has come.


def test_a_backup_holds_notes_and_shares(lab, time, tmp_path):
    group_of(lab, ADA, CY)
    sharing.with_group(lab.app, lab.ada, lab.thesis, "Lab")
    lab.share(BO, may_add=True)
    lab.note(lab.bo, "Zzbo", is_shown=True)
    backup.back_up(lab.app, FILE, on_table=str)

    other = World(time, home=tmp_path / "other", database_url=None)
    with closing(other.app):
        backup.restore(other.app, FILE, on_table=str, replace=False)
        [(_, note)], _ = search.noted(other.app, lab.cy, "zzbo", lab.thesis, limit=9)
        assert note.author == "bo"


def test_a_restore_brings_back_nothing_that_was_withdrawn(lab):
    dee, eve = lab.subscribe(DEE), lab.subscribe("eve@example.org")
    drafts.put(lab.app, lab.ada, lab.thesis, Draft(title="Zzdraft"))
    group_of(lab, ADA, "eve@example.org")
    sharing.with_group(lab.app, lab.ada, lab.thesis, "Lab")
    ended, _, reduced = (lab.share(email, may_add=True) for email in (BO, CY, DEE))
    sharing.change(lab.app, lab.ada, lab.thesis, reduced, shows_draft=True)
    lab.note(lab.ada, "Regretted", is_shown=True)
    lab.note(dee, "Still shown", is_shown=True)
    backup.back_up(lab.app, FILE, on_table=str)

    for share in (ended, sharing.of(lab.app, lab.ada, lab.thesis).shares[0].id):
        sharing.end(lab.app, lab.ada, lab.thesis, share)
    sharing.leave(lab.app, lab.cy, lab.thesis)
    sharing.change(lab.app, lab.ada, lab.thesis, reduced, may_add=False, shows_draft=False)
    lab.note(lab.ada, "Regretted")
    backup.restore(lab.app, FILE, on_table=str, replace=True)

    assert [lab.can_read(who) for who in (lab.bo, lab.cy, eve, dee)] == [False, False, False, True]
    assert lab.exported(DEE)["shared_with_you"] == [
        {"collection": "Thesis", "may_add": False, "shows_draft": False}
    ]
    assert lab.notes_for(dee) == ["Still shown"]
    assert lab.notes_for(lab.ada) == ["Regretted", "dee: Still shown"]


def test_a_restore_brings_back_no_deleted_note_collection_or_draft(lab):
    group_of(lab, ADA, BO)
    [listed] = (one.id for one in saved.collections(lab.app, lab.bo))
    saved.save(lab.app, lab.bo, KITES, listed)
    gone = saved.create(lab.app, lab.ada, "Zzname")
    table = Screening((Paper(id="10.5555/x", title="Zzupload"),), (), ())
    decisions.fill(lab.app, lab.ada, gone, table, is_interest=True)
    for collection in (gone, lab.thesis):
        drafts.put(lab.app, lab.ada, collection, Draft(title="Zzdraft"))
    lab.note(lab.ada, "Zznote", SCONES, is_shown=True)
    lab.note(lab.ada, "First thoughts")
    notes.write(lab.app, lab.bo, listed, KITES, "Zzgroup")
    backup.back_up(lab.app, FILE, on_table=str)

    notes.delete(lab.app, lab.ada, lab.thesis, SCONES)
    notes.delete(lab.app, lab.bo, listed, KITES)
    drafts.remove(lab.app, lab.ada, lab.thesis)
    saved.delete(lab.app, lab.ada, gone)
    lab.world.add([lab.world.paper("Kites", id="2608.00001", aliases=(KITES,))])
    lab.note(lab.ada, "Second thoughts")
    restored = backup.restore(lab.app, FILE, on_table=str, replace=True)

    assert re.findall(r"Zz[a-z]{4,}", lab.stored()) == []
    assert lab.notes_for(lab.ada) == ["First thoughts"]
    assert (restored.withdrawn["notes"], restored.withdrawn["collections"]) == (2, 1)


def rating(lab, key):
    rated, _ = decisions.listed(lab.app, lab.ada, lab.thesis)
    found = {one.paper.id: one.relevant for one in rated}[key]
    assert decisions.on_papers(lab.app, lab.ada, {key: lab.thesis}) == {key: found}
    return found


def test_a_colleague_cannot_overrule_a_rejection_even_by_deleting_their_account(lab):
    lab.share(BO, may_add=True)
    decisions.decide(lab.app, lab.ada, lab.thesis, LOOMS, False)
    saved.save(lab.app, lab.bo, LOOMS, lab.thesis)
    assert saved.papers(lab.app, lab.bo, lab.thesis)[0].id == LOOMS  # He learns nothing of it.
    assert rating(lab, LOOMS) is False

    account.delete(lab.app, lab.bo)

    assert rating(lab, LOOMS) is False
    with lab.app.database.read() as session:
        assert zotero.unsent(session, lab.ada) == [SCONES, KITES]
    saved.save(lab.app, lab.ada, LOOMS, lab.thesis)
    assert rating(lab, LOOMS) is True


@pytest.mark.parametrize("by_saving", [False, True])
def test_a_colleague_cannot_take_out_a_paper_that_the_owner_has_kept_too(lab, by_saving):
    lab.share(BO, may_add=True)
    saved.save(lab.app, lab.bo, LOOMS, lab.thesis)
    assert rating(lab, LOOMS) is True
    if by_saving:
        saved.save(lab.app, lab.ada, LOOMS, lab.thesis)
    else:
        decisions.decide(lab.app, lab.ada, lab.thesis, LOOMS, True)
    with pytest.raises(NotAllowedError):
        saved.unsave(lab.app, lab.bo, LOOMS, lab.thesis)
    assert lab.exported()["added_to_shared"] == []


def test_shares_go_with_the_owners_account(lab):
    lab.share(BO, DEE)
    account.delete(lab.app, lab.ada)
    assert (lab.can_read(lab.bo), DEE in lab.stored()) == (False, False)


def test_names_stay_text_on_a_cards_buttons(lab):
    odd = 'A "<i>" & B'
    lab.world.add([lab.world.paper("Odd", odd, id='10.5555/a"<i>&b', venue=odd)])
    saved.change(lab.app, lab.ada, lab.thesis, name=odd, is_interest=False)
    lab.share(BO, may_add=True)
    bo = lab.visit(BO).open('/papers/10.5555/a"<i>&b').press(f"{odd} (ada)")
    assert bo.page.xpath("//i") == []
    assert f"Follow {odd}" in bo.page.xpath("//button/@aria-label")
    assert saved.papers(lab.app, lab.ada)[0].title == "Odd"
