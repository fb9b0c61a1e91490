"""Keeping in step with a Zotero library, against the stand-in. All papers are fictional."""

import json
import logging
from dataclasses import replace
from itertools import pairwise

import pytest
from sqlmodel import select

from citewire.model.errors import InputError, SourceUnavailableError
from citewire.model.subscription import Applicant, Role
from citewire.model.zotero import Choices
from citewire.service.collections import saved
from citewire.service.polling import poll, readiness
from citewire.service.subscribers import account, export, library, subscribe, zotero
from citewire.store import catalog, sources, watches
from citewire.store.tables.polling import WatchKind
from citewire.store.tables.zotero import ZoteroItemRow, ZoteroLinkRow
from tests.standins.zotero import KEY
from tests.visitors import Visitor

WHOLE = Choices(whole_library=True)
SAVING = Choices(save_to="INBOX")


class Reader:
    """A subscriber who has connected the stand-in's library."""

    def __init__(self, world, email="ada@example.org"):
        self.world, self.app = world, world.app
        self.id = subscribe.subscribe(world.app, Applicant(), email).id
        zotero.connect(self.app, self.id, KEY)

    def choose(self, choices):
        zotero.choose(self.app, self.id, choices)
        return self.sync(hours=0)

    def sync(self, hours=1):
        """Let time pass, poll while the watch is due, and return the number of requests."""
        self.world.time.advance(hours=hours)
        before = len(self.world.services.requests)
        with self.app.database.read() as session:
            watch = watches.find(session, WatchKind.ZOTERO, str(self.id))
        while poll.poll(self.app, watch.id):
            pass
        return len(self.world.services.requests) - before

    def save(self, *titles):
        papers = [self.world.paper(title, "Ada van Loom") for title in titles]
        self.world.add(papers)
        for paper in papers:
            saved.save(self.app, self.id, paper.id)

    def on_site(self, path):
        self.world.later()  # The first digest comes before the sign-in link.
        return Visitor(self.world).log_in().open(path)

    @property
    def titles(self):
        return sorted(entry.title for entry in library.get(self.app, self.id).ticked)

    @property
    def connection(self):
        return zotero.connection(self.app, self.id)


@pytest.fixture
def remote(online):
    remote = online.services.zotero
    remote.add_collection("INBOX", "Inbox")
    remote.add_collection("WEAVE", "Weaving")
    remote.add_collection("LOOMS", "Looms", parent="WEAVE")
    remote.put("A", title="Knots", DOI="10.5555/knots", collections=["WEAVE"])
    remote.put("B", title="Shuttles", collections=["LOOMS"])
    remote.put("C", title="Teapots")
    remote.put("N", itemType="note", note="Buy wool")
    return remote


@pytest.fixture
def reader(online, remote):
    return Reader(online)


def remote_titles(remote):
    return sorted(i["title"] for i in remote.items.values() if "INBOX" in i["collections"])


def test_the_first_sync_adds_the_papers_as_liked_and_private(reader):
    reader.choose(WHOLE)
    assert reader.titles == ["Knots", "Shuttles", "Teapots"]
    entries = library.get(reader.app, reader.id).entries
    assert {(entry.role, entry.matched) for entry in entries} == {(Role.LIKED, False)}


def test_changes_deletions_and_the_trash_are_followed(reader, remote):
    reader.choose(WHOLE)
    remote.put("A", title="Better knots")
    remote.put("D", title="Dyes")
    remote.put("B", deleted=1)
    remote.delete("C")
    reader.sync()
    assert reader.titles == ["Better knots", "Dyes"]
    remote.put("B", deleted=0)
    reader.sync()
    assert reader.titles == ["Better knots", "Dyes", "Shuttles"]


def test_a_chosen_collection_includes_those_inside_it(reader, remote):
    reader.choose(Choices(collections=("WEAVE",)))
    assert reader.titles == ["Knots", "Shuttles"]
    assert reader.sync() == 1
    remote.put("A", collections=[])
    remote.put("C", collections=["LOOMS"])
    reader.sync()
    assert reader.titles == ["Shuttles", "Teapots"]
    remote.delete("LOOMS")
    reader.sync()
    assert (reader.titles, reader.connection.error) == ([], None)


def test_a_deletion_spares_a_duplicate_and_an_upload(reader, remote):
    upload = reader.world.paper("Teapots", id="10.5555/tea")
    subscribe.extend(reader.app, reader.id, Applicant(papers=(upload,)))
    remote.put("C", DOI="10.5555/tea")
    remote.put("A2", title="Knots", DOI="10.5555/knots")
    reader.choose(WHOLE)
    for key in "ABC":
        remote.delete(key)
    reader.sync()
    assert reader.titles == ["Knots", "Teapots"]


def test_one_subscribers_item_does_not_change_anothers(reader, remote):
    reader.choose(WHOLE)
    remote.put("A", title="A private remark")
    other = Reader(reader.world, "bo@example.org")
    other.choose(WHOLE)
    assert reader.titles == ["Knots", "Shuttles", "Teapots"]
    assert other.titles == ["A private remark", "Shuttles", "Teapots"]


@pytest.mark.slow
def test_5000_items_cost_one_request_when_nothing_changed(reader, remote):
    for number in range(4996):
        remote.put(f"K{number}", title=f"Pattern {number}", DOI=f"10.5555/{number}")
    assert reader.choose(WHOLE) == 10 * 2 + 100 + 1
    assert reader.connection.papers == 4999  # One item is a note.
    assert reader.sync() == 1


def test_backoff_on_a_200_keeps_the_reply_and_pauses_everyone(reader, remote):
    for number in range(56):
        remote.put(f"K{number}", title=f"Pattern {number}")
    remote.backoff[remote.answered + 3] = 2 * 3600  # After the two lists come the first 50 items.
    assert reader.choose(WHOLE) == 3
    assert reader.connection.papers == 49
    with pytest.raises(SourceUnavailableError, match="fewer requests"):
        reader.app.clients.zotero.access(KEY, None)
    assert reader.sync() == 0
    assert reader.sync(hours=1.1) == 2  # The other items, and the check that nothing is new.
    assert reader.connection.papers == 59


@pytest.mark.parametrize("seconds", [5, 900])
def test_backoff_on_every_reply_slows_connecting_reading_and_sending_and_fails_none(
    online, remote, seconds
):
    for number in range(56):
        remote.put(f"K{number}", title=f"Pattern {number}", collections=["WEAVE"])
    remote.usual_backoff, times, answer = seconds, [], remote.answer
    remote.answer = lambda request: times.append(online.time.now) or answer(request)

    def wait():
        for _ in range(12):
            reader.sync(hours=0.26)
            assert reader.connection.error is None

    reader = Reader(online)
    wait()
    reader.save("Good")
    reader.choose(Choices(collections=("WEAVE",), save_to="INBOX"))
    wait()

    assert (reader.connection.papers, remote_titles(remote)) == (58, ["Good"])
    assert min((b - a).total_seconds() for a, b in pairwise(times)) >= seconds
    with reader.app.database.read() as session:
        assert not sources.failing(session)


def test_items_that_are_deleted_during_a_pause_do_not_hold_up_the_others(reader, remote):
    for number in range(56):
        remote.put(f"K{number}", title=f"Pattern {number}")
    remote.usual_backoff = 900
    reader.choose(WHOLE)
    for key in list(remote.items)[:50]:
        remote.delete(key)
    for _ in range(4):
        reader.sync()
    assert reader.connection.papers == 10


def test_zotero_never_gets_six_wrong_keys_in_five_minutes_and_syncs_go_on(reader, remote):
    reader.choose(WHOLE)
    world, times = reader.world, []
    guessers = [subscribe.subscribe(world.app, Applicant(), f"{n}@example.org") for n in "abc"]
    for attempt in range(60):
        before = remote.answered
        with pytest.raises(
            (InputError, SourceUnavailableError), match=r"refused the key|wrong keys"
        ):
            zotero.connect(world.app, guessers[attempt % 3].id, "x" * 24)
        times += [world.time.now] * (remote.answered - before)
        world.time.advance(seconds=10)

    assert len(times) > 5
    assert all((b - a).total_seconds() > 300 for a, b in zip(times, times[5:], strict=False))
    remote.put("D", title="Dyes")
    with world.app.database.read() as session:
        watch = watches.find(session, WatchKind.ZOTERO, str(reader.id))
    poll.poll(world.app, watch.id, early=True)
    assert "Dyes" in reader.titles


def test_many_revoked_keys_are_not_all_tried_at_once(online, remote):
    readers = [Reader(online, f"{name}@example.org") for name in "abcdefg"]
    for reader in readers:
        reader.choose(WHOLE)
    remote.keys = {}
    online.time.advance(hours=1)

    assert sum(reader.sync(hours=0) for reader in readers) < 6
    for reader in readers:
        reader.sync(hours=0.1)
        assert "may have been revoked" in reader.connection.error


def test_a_group_that_one_may_only_read_is_named_as_such_and_is_still_read(reader, remote):
    remote.library, remote.read_only = "groups/42", True
    remote.keys[KEY] = {"groups": {"all": {"library": True, "write": True}}}
    zotero.connect(reader.app, reader.id, KEY, "42")
    reader.save("Good")
    reader.choose(replace(WHOLE, save_to="INBOX"))
    assert "group's library is read-only" in reader.connection.error

    remote.put("D", title="Dyes")
    reader.sync()
    assert "Dyes" in reader.titles
    remote.read_only = False
    reader.sync()
    assert (remote_titles(remote), reader.connection.error) == (["Good"], None)


def test_a_deleted_collection_is_reported_and_counts_until_one_chooses_again(reader, remote):
    reader.choose(Choices(collections=("LOOMS",)))
    remote.delete("LOOMS")
    reader.sync()
    reader.sync()
    assert reader.titles == ["Shuttles"]
    visitor = reader.on_site("/account/zotero")
    assert "has been deleted in Zotero" in visitor.text

    visitor.press("Save and sync now", collection="WEAVE")
    reader.sync(hours=0)
    assert reader.titles == ["Knots"]
    assert "has been deleted" not in visitor.open("/account/zotero").text


def test_a_saved_paper_is_sent_within_a_minute_and_its_card_says_so(reader, remote):
    reader.choose(SAVING)
    reader.world.add([reader.world.paper("Good", id="10.5555/good")])
    visitor = reader.on_site("/papers/10.5555/good")
    reply = visitor.client.post(
        visitor.page.xpath("//button[@data-key='s']/@data-do")[0],
        data={"form_key": visitor.page.xpath("//input[@name='form_key']/@value")[0]},
        headers={"X-Requested-With": "fetch"},
    )
    reader.sync(hours=0.5 / 60)
    assert remote_titles(remote) == ["Good"]
    assert "goes to Zotero within a minute" in reply.json()["message"]


def test_a_paper_that_is_saved_during_a_poll_does_not_wait_for_the_next(reader, remote):
    reader.save("First")
    answer = remote.answer

    def save_meanwhile(request):
        if request.body and not remote_titles(remote):
            reader.save("Second")
        return answer(request)

    remote.answer = save_meanwhile
    reader.choose(SAVING)
    assert remote_titles(remote) == ["First", "Second"]


def test_a_revoked_key_is_reported_to_its_owner_and_loses_nothing(reader, remote):
    reader.choose(WHOLE)
    remote.keys = {"AnotherFictionalKey23456": remote.keys[KEY]}
    remote.delete("C")
    reader.sync()
    assert "may have been revoked" in reader.connection.error
    assert len(reader.titles) == 3
    assert reader.sync() == 0
    with reader.app.database.read() as session:
        assert not sources.failing(session)
    zotero.connect(reader.app, reader.id, "AnotherFictionalKey23456")
    reader.sync(hours=0)
    assert (reader.titles, reader.connection.error) == (["Knots", "Shuttles"], None)


@pytest.mark.parametrize("mode", ["down", "truncated", "429"])
def test_an_outage_deletes_nothing(reader, remote, mode):
    reader.choose(WHOLE)
    remote.delete("C")
    reader.world.services.fail("zotero", mode)
    reader.sync()
    assert len(reader.titles) == 3
    assert "Zotero is unavailable" in reader.connection.error
    with reader.app.database.read() as session:  # No new paper is missed, so no digest warns.
        assert not readiness.unavailable(session, reader.world.subscriber())
    reader.sync()
    assert (len(reader.titles), reader.connection.error) == (2, None)


def test_a_partly_failed_write_repeats_only_what_failed(reader, remote):
    reader.save("Good", "Later", "Refused")
    remote.refusals = {"Later": 500, "Refused": 400}
    reader.choose(SAVING)
    assert remote_titles(remote) == ["Good"]
    remote.refusals = {}
    reader.sync()
    assert remote_titles(remote) == ["Good", "Later"]
    assert reader.connection.refused == [("Refused", "Not <b>saved</b> (code 400)")]
    reader.choose(SAVING)
    assert (remote_titles(remote), reader.connection.refused) == (["Good", "Later", "Refused"], [])


def test_a_paper_is_written_once_though_the_reply_is_lost_or_it_is_deleted(reader, remote):
    reader.save("Good")
    reader.world.services.fail("zotero", "disconnect", only="Good")
    reader.choose(SAVING)
    assert reader.connection.error
    reader.sync()
    assert (remote_titles(remote), reader.connection.refused) == (["Good"], [])
    remote.delete(list(remote.items)[-1])
    reader.sync()
    assert remote_titles(remote) == []


def test_many_saved_papers_go_in_batches_without_those_that_zotero_has(reader, remote):
    reader.save(*(f"Pattern {number}" for number in range(51)))
    reader.world.add([reader.world.paper("Knots", id="10.5555/knots")])
    saved.save(reader.app, reader.id, "10.5555/knots")
    reader.choose(replace(WHOLE, save_to="INBOX"))
    assert remote_titles(remote) == sorted(f"Pattern {number}" for number in range(51))


def test_a_group_library_needs_a_key_that_may_read_it(reader, remote):
    reader.choose(WHOLE)
    address = "https://www.zotero.org/groups/42/weavers/library"
    with pytest.raises(InputError, match="may not read"):
        zotero.connect(reader.app, reader.id, KEY, address)
    remote.library, remote.keys[KEY] = "groups/42", {"groups": {"all": {"library": True}}}
    zotero.connect(reader.app, reader.id, KEY, address)
    assert reader.titles == []
    with pytest.raises(InputError, match="may not write"):
        reader.choose(SAVING)
    reader.choose(WHOLE)
    assert len(reader.titles) == 3


@pytest.mark.parametrize("leave", [zotero.disconnect, account.delete])
def test_leaving_deletes_the_key_and_the_items(reader, leave):
    reader.choose(WHOLE)
    leave(reader.app, reader.id)
    with reader.app.database.read() as session:
        assert not session.exec(select(ZoteroLinkRow)).all()
        assert not session.exec(select(ZoteroItemRow)).all()
        assert not catalog.papers(session, ["10.5555/knots"])


def test_a_subscriber_connects_on_the_site_and_the_key_shows_nowhere(online, remote, caplog):
    caplog.set_level(logging.DEBUG)
    remote.add_collection("ODD", "<i>Odd</i>")
    subscribe.subscribe(online.app, Applicant(), "ada@example.org")
    online.later()
    visitor = Visitor(online).log_in().open("/account/zotero")
    assert "not a Zotero key" in visitor.press("Connect", key="my password").text
    assert "refused the key" in visitor.press("Connect", key="x" * 24).text
    assert "<i>Odd</i>" in visitor.press("Connect", key=f" {KEY}\n").text
    visitor.press("Save and sync now", whole_library="yes")
    online.work()
    assert "Your digests use 3 papers" in visitor.open("/account/zotero").text
    exported = export.export(online.app, online.subscriber())
    assert exported["zotero"]["items"].keys() == set("ABCN")
    with online.app.database.read() as session:
        stored = session.exec(select(ZoteroLinkRow)).one().encrypted_key
    pages = [visitor.page.xpath("string(.)"), *visitor.page.xpath("//@*")]
    shown = " ".join([*pages, json.dumps(exported), caplog.text, str(online.services.requests)])
    assert KEY not in shown + stored
    assert stored not in shown


def test_the_next_digest_follows_the_library(online, remote):
    old = [online.paper(f"Weaving wool on looms {n}", fresh=False, date="2020") for n in range(3)]
    others = [online.paper(f"{word} of engines", f"Al {word}") for word in ("Heat", "Noise", "Oil")]
    online.add([*old, *others, online.paper("Faster looms for wool", "Bo Weft")])
    remote.put("W", title="Wool and looms", abstractNote="Weaving wool on looms.", date="2025")
    Reader(online).choose(WHOLE)
    [letter] = online.later()
    assert letter.titles[0] == "Faster looms for wool"
