"""A restore goes back in time, but not on what people have withdrawn or been sent since."""

from contextlib import closing
from pathlib import Path

import pytest

from citewire.model.chat import Service
from citewire.model.people import Person
from citewire.model.subscription import Applicant
from citewire.model.zotero import Choices
from citewire.service import hold
from citewire.service.delivery import chat, stop_address
from citewire.service.digests import build
from citewire.service.groups import membership
from citewire.service.installation import Installation
from citewire.service.operations import backup, problems
from citewire.service.signup import signup
from citewire.service.subscribers import account, export, login, members, tokens
from citewire.store import dump, zotero
from citewire.store.tables.zotero import ZoteroLinkRow
from tests.store.freeze import FORMATS, KEY
from tests.visitors import Visitor
from tests.world import ADA, World

BO, CY = "bo@example.org", "cy@example.org"


def back_up(world, name="backup.zip"):
    backup.back_up(world.app, Path(name), str)
    world.time.advance(minutes=1)


def restore(world, name="backup.zip"):
    return backup.restore(world.app, Path(name), str, replace=True)


def everyone(world):
    return {row.email: members.state_of(row) for row in members.everyone(world.app)}


def api_status(world, token):
    headers = {"Authorization": f"Bearer {token}"}
    return world.browser.get("/api/v1/collections", headers=headers).status_code


def restarted(world, **settings):
    world.app.close()
    return World(world.time, **settings)


@pytest.fixture
def lab(world, literature):
    """Ada, Bo and Cy, with their first digests by address as `lab.first`."""
    world.add(literature[-150:])
    for email in (ADA, BO, CY):
        world.subscribe(email=email)
    world.first = {letter.to: letter for letter in world.later()}
    return world


def test_whoever_left_paused_or_bounced_since_the_backup_gets_no_mail(lab):
    Visitor(lab).log_in(CY)
    for email in ("di@example.org", "ed@example.org"):
        lab.subscribe(email=email)
    back_up(lab)
    lab.browser.post(lab.first[BO].link("/unsubscribe/"))
    members.remove(lab.app, CY)
    members.pause(lab.app, "di@example.org")
    with lab.app.database.write() as session:
        row = session.merge(lab.subscriber("ed@example.org"))
        stop_address.stop_address(lab.app, session, row, "dead address")
    before = everyone(lab)

    restored = restore(lab)

    assert everyone(lab) == before
    assert [letter.to for letter in lab.later(weeks=1)] == [ADA]
    assert restored.withdrawn == {"accounts": 1, "subscriptions": 2}
    with lab.app.database.read() as session:
        assert CY not in repr([list(rows) for _, rows in dump.tables(session)])


def test_moved_addresses_stay_moved_even_if_they_were_swapped(lab):
    back_up(lab)
    ada, bo = lab.subscriber(ADA).id, lab.subscriber(BO).id
    for old, new in ((ADA, "spare@example.org"), (BO, ADA), ("spare@example.org", BO)):
        members.move(lab.app, old, new)
    since = next(letter for letter in lab.later(weeks=1) if letter.is_digest and letter.to == BO)

    restore(lab)

    assert (lab.subscriber(BO).id, lab.subscriber(ADA).id) == (ada, bo)
    assert lab.browser.post(lab.first[ADA].link("/relevant")).status_code == 404
    assert BO in lab.browser.get(since.link("/unsubscribe/")).text


def test_what_was_revoked_stays_revoked_and_the_rest_stays_whole(lab):
    app, ada, bo = lab.app, lab.subscriber(ADA), lab.subscriber(BO)
    group = membership.save(app, "Dragon club", [ada, bo, lab.subscriber(CY)])
    made = {row.id: tokens.create(app, row.id, "A script") for row in (ada, bo)}
    for row in (ada, bo):
        chat.connect(app, row, Service.SLACK, "http://127.0.0.1/hook", allow_private=True)
        with app.database.write() as session:
            link = {"encrypted_key": f"fictional {row.id}", "library": "users/1"}
            unchosen = {"can_write": False, "choices": Choices(), "collections": ()}
            session.add(ZoteroLinkRow(subscriber_id=row.id, **link, **unchosen))
    back_up(lab)
    tokens.revoke(app, ada.id, tokens.listed(app, ada.id)[0].id)
    account.renew_feed(app, ada.id)
    membership.remove(app, group, [ada])
    chat.disconnect(app, ada)
    with app.database.write() as session:
        zotero.unlink(session, ada.id)
    before = [export.export(app, lab.subscriber(email)) for email in (ADA, BO)]

    restore(lab)

    assert [export.export(app, lab.subscriber(email)) for email in (ADA, BO)] == before
    assert [api_status(lab, made[row.id]) for row in (ada, bo)] == [401, 200]
    assert lab.browser.get(app.links.feed(ada.feed_key)).status_code == 404


def test_ended_sessions_and_used_links_stay_so(lab):
    leaver, stayer = Visitor(lab).log_in(), Visitor(lab).log_in(BO)
    cookies = dict(leaver.client.cookies)
    login.request_login(lab.app, CY)
    link = lab.later()[0].link("/login/")
    back_up(lab)
    leaver.press("Sign out")
    Visitor(lab).open(link).press(f"Continue as {CY}")

    restore(lab)

    leaver.client.cookies = cookies
    assert leaver.open("/account").heading == "Open your account"
    assert stayer.open("/account").heading == "Digests"
    assert Visitor(lab).open(link).status == 410


def test_nothing_is_mailed_twice_and_nothing_that_waits_is_lost(lab):
    first, second = "Soaring juvenile dragons", "Wingbeat telemetry of elderly dragons in flight"
    membership.save(lab.app, "Dragon club", [lab.subscriber(ADA)])
    lab.later()
    lab.add([lab.paper(first)])
    build.build_now(lab.app, [lab.subscriber(BO).id], None)  # It waits in the backup's outbox.
    back_up(lab)
    sent = [(letter.to, letter.titles) for letter in lab.later(weeks=1)]
    assert sent.count((ADA, [first])) == 2
    assert (BO, [first]) in sent
    lab.add([lab.paper(second)])
    [waiting] = build.build_now(lab.app, [lab.subscriber(CY).id], None)
    assert waiting.message_id

    restore(lab)
    lab.add([lab.paper(second)])

    assert [(letter.to, letter.titles) for letter in lab.later()] == [(CY, [second])]
    assert first not in [title for letter in lab.later(weeks=1) for title in letter.titles]


def test_a_newer_backup_after_an_older_one_loses_nobody_and_revives_nobody(world):
    world.subscribe(email=ADA), world.subscribe(email=BO)
    back_up(world, "monday.zip")
    kept = tokens.create(world.app, world.subscribe(email=CY).id, "A script")
    world.subscribe(email="di@example.org")
    back_up(world, "tuesday.zip")
    members.remove(world.app, BO), members.remove(world.app, "di@example.org")

    restore(world, "monday.zip")
    assert everyone(world) == {ADA: "active"}
    restore(world, "tuesday.zip")

    assert everyone(world) == {ADA: "active", CY: "active"}
    assert api_status(world, kept) == 200


def test_a_database_that_never_held_the_backup_deletes_nobody(world, tmp_path):
    world.subscribe(email=ADA)
    back_up(world)
    with closing((other := World(world.time, home=tmp_path / "b", database_url=None)).app):
        other.subscribe(email=BO)

        assert not restore(other).held
        assert everyone(other) == {ADA: "active"}


def test_a_database_older_than_the_backup_undoes_nothing_and_holds_the_mail(world, tmp_path):
    world.subscribe(email=ADA)
    back_up(world, "monday.zip")
    world.subscribe(email=BO), members.move(world.app, ADA, CY)
    back_up(world, "tuesday.zip")
    with closing((copy := World(world.time, home=tmp_path / "b", database_url=None)).app):
        restore(copy, "monday.zip")

        assert restore(copy, "tuesday.zip").held
        assert everyone(copy) == {BO: "active", CY: "active"}


@pytest.mark.parametrize("revision", ["0001", "0010"])
def test_a_deletion_outlasts_the_restore_of_a_releases_backup(time, revision):
    with closing((world := World(time, secret_key=KEY)).app):
        restore(world, FORMATS / f"{revision}.zip")
        members.remove(world.app, ADA)
        restore(world, FORMATS / f"{revision}.zip")
        assert everyone(world) == {}


def test_an_old_backup_without_its_database_holds_everything_until_confirmed(lab, tmp_path):
    token, feed = tokens.create(lab.app, lab.subscriber().id, "A script"), lab.subscriber().feed_key
    build.build_now(lab.app, [lab.subscriber().id], "2020-01-01")
    back_up(lab)
    lab.time.advance(weeks=1)
    settings = {"home": tmp_path / "new", "database_url": None, "operator_email": "op@example.org"}
    restore(world := World(lab.time, **settings))
    with closing((world := restarted(world, **settings)).app):
        problems.report(world.app)
        [alert] = world.later()
        assert (alert.to, "resume --restored" in alert.html) == ("op@example.org", True)
        assert api_status(world, token) == 503
        assert world.browser.get(world.app.links.feed(feed)).status_code == 503
        assert restore(world).held  # Restoring it again is no confirmation.

        assert hold.release(world.app)

        assert {letter.to for letter in world.later()} == {ADA, BO, CY}
        assert api_status(world, token) == 200


def test_the_commands_say_that_mail_is_held_and_how_to_confirm(cli, monkeypatch):
    monkeypatch.setenv("CITEWIRE_SECRET_KEY", KEY)
    monkeypatch.setattr(backup, "_TRUSTED_FOR", -backup._TRUSTED_FOR * 10**5)  # At any date.
    for command in (["restore", FORMATS / "0010.zip"], ["status"], ["resume"]):
        said = cli(*command)
        assert "--restored" in said.out + said.err
    assert cli("resume", "--restored").status == 0
    assert "--restored" not in cli("status").out


def test_a_confirmation_that_was_used_since_the_backup_stays_used(world):
    guest = signup.begin(world.app, Applicant(person=Person("Bo Fictional", "00/9")))
    signup.request_confirmation(world.app, guest, BO)
    link = world.later()[0].link("/confirm/")
    back_up(world)
    Visitor(world).open(link).press("Confirm")

    restore(world)

    assert not world.browser.post(link).cookies
    assert everyone(world) == {BO: "active"}


def test_a_deleted_group_stays_deleted_and_reasons_stay_hidden(lab):
    ada = lab.subscriber()
    kept, gone = (membership.save(lab.app, name, [ada]) for name in ("Kept", "Gone"))
    membership.share_reasons(lab.app, kept.id, ada.id, True)
    back_up(lab)
    membership.share_reasons(lab.app, kept.id, ada.id, False)
    membership.delete(lab.app, gone)

    restore(lab)

    [group] = export.export(lab.app, ada)["groups"]
    assert (group["name"], group["shares_reasons"]) == ("Kept", False)


def test_the_homes_former_key_is_kept_and_its_links_work(lab, tmp_path):
    with closing((other := World(lab.time, home=tmp_path / "b", database_url=None)).app):
        back_up(other, "other.zip")
    former = (lab.app.settings.home / "secret_key").read_text()
    back_up(lab)

    restore(lab, "other.zip")

    kept = lab.app.settings.home / "former_secret_keys"
    assert (kept.read_text(), kept.stat().st_mode & 0o077) == (former, 0)
    with closing(Installation(lab.app.settings, lab.time.clock)) as app:
        assert app.links.fingerprints()[1:] == lab.app.links.fingerprints()


def test_a_key_that_was_changed_since_the_backup_does_not_come_back(lab):
    back_up(lab)
    (lab.app.settings.home / "secret_key").write_text("a fictional new key")

    restore(lab)

    assert (lab.app.settings.home / "secret_key").read_text() == "a fictional new key"
    with closing((world := restarted(lab)).app):
        assert world.browser.post(lab.first[ADA].link("/relevant")).status_code == 200
