"""Invitations to the installation, of fictional people."""

import json
from contextlib import closing
from datetime import timedelta
from itertools import pairwise

import pytest

from citewire.model.errors import InputError
from citewire.service.operations import backup
from citewire.service.operations.jobs import JOBS, Queue
from citewire.service.operations.tick import dispatch
from citewire.service.signup import invitations
from citewire.service.subscribers import account, export, interests, login, members
from citewire.store.tables.subscribers import MessageRow
from tests.daemon.web.test_every_route import everything
from tests.daemon.web.test_members import operator_of, upload
from tests.servers import smtp_server
from tests.visitors import Visitor
from tests.world import ADA, World

BO, CY = "bo@example.org", "cy@example.net"


@pytest.fixture
def world(time):
    world = World(time, members_only=True, signup_domains="example.org")
    with closing(world.app):
        yield world


@pytest.fixture
def links(world):
    """The links of the invitations to Bo and Cy, by address."""
    upload(operator_of(world), f"{BO}\n{CY}")
    return {letter.to: letter.link("/join/") for letter in world.later()}


def accept(world, links, email):
    return Visitor(world).open(links[email]).press(f"Join as {email}")


def test_each_person_gets_one_invitation_however_often_the_table_is_imported(world):
    world.subscribe()
    world.later()
    table = f"email\n{BO}\n{CY}\nBO@example.org\n{ADA}\nnobody"

    assert "2 invited, 2 skipped, 1 failed." in upload(operator_of(world), table).text
    assert "0 added, 4 skipped, 1 failed." in upload(operator_of(world), table).text
    letters = world.later()

    assert sorted(letter.to for letter in letters) == [BO, CY]
    assert all("invited by the office" in letter.text for letter in letters)
    assert {letter.to for letter in world.later(weeks=5)} == {ADA}
    assert world.subscriber(BO) is None


def test_an_invitation_leads_through_the_first_steps_to_a_digest(world, links, literature):
    world.add(literature)
    before = everything(world)
    assert Visitor(world).open(links[CY]).heading == "Welcome to Citewire"
    assert everything(world) == before

    cy = accept(world, links, CY)  # Outside the sign-up domains.
    assert world.later(hours=1) == []
    assert cy.open("/").address.endswith("/start")
    cy.press("Continue", who="haunted routers")
    assert cy.client.post(cy.address).status_code == 403
    cy.press("Subscribe")

    [digest] = world.later()
    assert (digest.to, digest.is_digest, bool(digest.titles)) == (CY, True, True)
    assert cy.open("/").address.endswith("/today")


def test_digests_also_begin_for_someone_who_skips_the_first_steps(world, links, literature):
    world.add(literature)
    accept(world, links, BO)
    assert world.later(weeks=1) == []
    interests.add(world.app, world.subscriber(BO).id, name="Ghosts", words="haunted routers")
    assert [(letter.to, letter.is_digest) for letter in world.later(weeks=1)] == [(BO, True)]


def test_a_used_link_opens_no_account_but_mails_a_new_one(world, links):
    bo = accept(world, links, BO)
    assert bo.client.post(links[BO]).url.path == "/start"  # A second press.

    other = Visitor(world).open(links[BO]).press("Mail me a new link")
    assert other.open("/account").address.endswith("/login")
    [letter] = world.later()
    assert (letter.to, "/login/" in letter.text) == (BO, True)


def test_after_thirty_days_the_invitation_holds_but_its_link_is_replaced(world, links):
    world.later(days=31)
    cy = Visitor(world).open(links[CY]).press("Mail me a new link")
    cy.open(world.later()[0].link("/join/")).press(f"Join as {CY}")
    assert [one.email for one in invitations.listed(world.app) if one.is_accepted] == [CY]


def test_the_operator_sees_who_has_accepted_and_can_withdraw_and_invite_again(world, links):
    accept(world, links, CY)
    operator = operator_of(world).follow("Invitations")
    assert "1 of 2 accepted." in operator.text
    assert operator.texts("//*[@aria-label='Accepted']//tbody//th") == [CY]

    operator.press("Withdraw")
    assert "withdrawn" in Visitor(world).open(links[BO]).text
    assert Visitor(world).client.post(links[BO]).status_code == 404
    assert BO not in repr(everything(world))

    upload(operator_of(world), f"{BO}\n{CY}")
    assert [letter.to for letter in world.later()] == [BO]


def test_an_address_whose_holder_has_moved_away_can_be_invited_again(world, links):
    accept(world, links, BO)
    accept(world, links, CY)
    members.move(world.app, CY, "cy@example.org")
    world.later()
    assert "first withdraw that invitation" in upload(operator_of(world), CY).text

    operator = operator_of(world).follow("Invitations")
    assert operator.page.xpath("//main//button[@name='email']/@value") == [CY]
    with pytest.raises(InputError, match="no open invitation"):
        invitations.withdraw(world.app, BO)
    operator.press("Withdraw")

    upload(operator_of(world), CY)
    [letter] = world.later()
    accept(world, {CY: letter.link("/join/")}, CY)
    assert world.subscriber(CY).id != world.subscriber("cy@example.org").id


def test_an_invitation_is_exported_and_deleted_with_the_account(world):
    table = {"file": ("a.csv", f"Name,Email\nCy Oz,{CY}")}
    operator_of(world).press("Import", files=table, invite="true")
    links = {CY: world.later()[0].link("/join/")}
    accept(world, links, CY)
    exported = export.export(world.app, world.subscriber(CY))
    assert (exported["names"], exported["invitations"][0]["email"]) == (["Cy Oz"], CY)

    account.delete(world.app, world.subscriber(CY).id)
    assert CY not in repr(everything(world))
    assert Visitor(world).open(links[CY]).status == 404


def test_a_restore_does_not_bring_a_withdrawn_invitation_back(world, links, tmp_path):
    backup.back_up(world.app, tmp_path / "backup.zip", on_table=str)
    invitations.withdraw(world.app, BO)
    backup.restore(world.app, tmp_path / "backup.zip", on_table=str, replace=True)
    assert [one.email for one in invitations.listed(world.app)] == [CY]


def test_the_operator_sees_an_invitation_that_was_refused(time):
    with smtp_server() as inbox, closing((world := World(time, smtp_url=inbox.url)).app):
        inbox.refusals.append("550 5.1.1 No such user")
        operator = upload(operator_of(world), BO)
        world.later()
        assert "No such user" in operator.follow("Invitations").text


def test_200_invitations_keep_to_the_mail_rate_and_delay_no_sign_in_link(time):
    table = "\n".join(f"person{number}@example.org" for number in range(200))
    with smtp_server() as inbox:
        world = World(time, smtp_url=inbox.url, mail_per_minute=30)
        with closing(world.app):
            upload(operator_of(world), table)
            tasks = []
            dispatch(world.app, lambda queue, ids: tasks.append((queue, ids)))
            assert [(queue, len(ids)) for queue, ids in tasks] == [(Queue.MAIL, 30)]

            login.request_login(world.app, "person199@example.org")
            dispatch(world.app, lambda queue, ids: tasks.append((queue, ids)))
            assert [(queue, len(ids)) for queue, ids in tasks[1:]] == [(Queue.NOTICES, 1)]
            for queue, ids in tasks:
                JOBS[queue].load()(world.app, ids)
            world.work()
            with world.app.database.read() as session:
                times = sorted(session.get(MessageRow, n + 1).sent_at for n in range(201))

    assert len({letter.to for letter in inbox.letters}) == len(inbox.letters) - 1 == 200
    assert min(b - a for a, b in pairwise(times)) >= timedelta(seconds=1.89)
    assert min(b - a for a, b in zip(times, times[30:], strict=False)) >= timedelta(seconds=59.8)


def test_the_commands_invite_list_and_withdraw(cli, tmp_path):
    (tmp_path / "people.csv").write_text(f"Name,Email\nBo Quill,{BO}\nCy Oz,{CY}\n")
    assert "2 invited" in cli("subscribers", "import", "people.csv", "--invite").err
    assert "2 skipped" in cli("subscribers", "import", "people.csv", "--invite").err
    assert len(list((tmp_path / "home/outbox/new").iterdir())) == 2

    assert cli("subscribers", "withdraw", BO).status == 0
    assert "no open invitation" in cli("subscribers", "withdraw", BO).err
    assert CY in cli("subscribers", "list").out
    listed = json.loads(cli("subscribers", "list", "--json").out)
    assert [(one["email"], one["is_accepted"]) for one in listed["invitations"]] == [(CY, False)]
    assert listed["subscribers"] == []
    assert "has not subscribed" in cli("subscribers", "unlink", CY).err
