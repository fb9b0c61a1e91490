"""Subscribing an address that has an account already. The papers are fictional."""

import json
from dataclasses import replace

import pytest

from citewire.api import open_installation
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.model.subscription import Applicant, Role
from citewire.service.delivery.stop_address import stop
from citewire.service.subscribers import members, subscribe
from citewire.store import libraries, subscribers
from tests.world import ADA


def papers(numbers, role=Role.OWN, ticked=True):
    listed = tuple(Paper(id=f"10.5555/{n}", title="") for n in numbers)
    return Applicant(role, papers=listed, ticked=ticked)


def sign_up(world, applicant):
    """What the site does when the address is confirmed."""
    with world.app.database.write() as session:
        guest = subscribers.add(session, world.time.now)
        subscribe.describe(world.app, session, guest, applicant)
        subscribe.admit(world.app, session, guest, ADA)


def library(world):
    with world.app.database.read() as session:
        entries = libraries.entries(session, world.subscriber().id)
    return {int(e.key.removeprefix("10.5555/")): e.role for e in entries if e.ticked}


def unsubscribe(world):
    with world.app.database.write() as session:
        stop(world.app, session, subscribers.by_email(session, ADA))


def test_signing_up_again_with_one_doi_adds_it_to_the_library(world):
    sign_up(world, papers(range(49)))
    sign_up(world, papers([49]))
    assert library(world) == dict.fromkeys(range(50), Role.OWN)


@pytest.mark.parametrize("again", [papers([1], Role.LIKED), papers([1, 2], ticked=False)])
def test_signing_up_again_neither_disowns_nor_unticks_a_paper(world, again):
    sign_up(world, papers([1]))
    sign_up(world, again)
    assert library(world) == {1: Role.OWN}


def by_operator(world, applicant):
    subscribe.subscribe(world.app, applicant, ADA)


@pytest.mark.parametrize("again", [sign_up, by_operator])
def test_subscribing_again_adds_papers_and_leaves_the_pause_and_settings(world, again):
    by_operator(world, papers(range(8)))
    with world.app.database.write() as session:
        row = subscribers.by_email(session, ADA)
        row.preferences, row.seen_version = replace(row.preferences, length=3), 1
    members.pause(world.app, ADA)
    before = world.subscriber()
    world.time.advance(days=3)

    again(world, papers([8]))

    assert library(world).keys() == set(range(9))
    assert world.subscriber().model_dump() == before.model_dump()
    assert before.preferences.paused


def test_replacing_removes_only_the_papers_in_the_same_role(world):
    by_operator(world, papers([1, 2]))
    by_operator(world, papers([3], Role.LIKED))
    members.pause(world.app, ADA)
    subscribe.subscribe(world.app, papers([2, 4], Role.LIKED), ADA, replace_papers=True)
    assert library(world) == {1: Role.OWN, 2: Role.LIKED, 4: Role.LIKED}
    assert world.subscriber().preferences.paused


def test_the_command_and_the_api_add_unless_they_are_told_to_replace(cli):
    def held():
        return [paper["id"] for paper in json.loads(cli("export", "--email", ADA).out)["papers"]]

    cli("subscribe", "10.5555/1", "--email", ADA)
    cli("subscribers", "pause", ADA)
    assert "stay paused" in cli("subscribe", "10.5555/2", "--email", ADA).err
    with open_installation() as service:
        service.subscribe(ADA, "10.5555/3")
        assert held() == ["10.5555/1", "10.5555/2", "10.5555/3"]
        service.subscribe(ADA, "10.5555/4", replace=True)
        assert held() == ["10.5555/4"]
    cli("subscribe", "10.5555/5", "--email", ADA, "--replace")
    cli("subscribe", "10.5555/6", "--email", ADA, "--add")
    assert held() == ["10.5555/5", "10.5555/6"]


def test_someone_who_paused_and_then_unsubscribed_gets_digests_after_signing_up_again(world):
    by_operator(world, papers([1]))
    members.pause(world.app, ADA)
    unsubscribe(world)
    sign_up(world, papers([2]))
    assert not world.subscriber().preferences.paused
    assert world.subscriber().due_at == world.time.now


def test_only_the_person_can_undo_their_unsubscribe(world):
    subscribe.subscribe(world.app, papers([1]), ADA)
    unsubscribe(world)

    with pytest.raises(InputError, match=r"unsubscribed on 2026-08-13.*sign up again at http"):
        subscribe.subscribe(world.app, papers([2]), ADA)
    assert world.later() == []
    assert library(world).keys() == {1}

    sign_up(world, papers([2]))
    assert world.subscriber().unsubscribed_at is None


def test_the_operator_can_subscribe_an_address_that_bounces_had_stopped(world):
    subscribe.subscribe(world.app, papers([1]), ADA)
    unsubscribe(world)
    with world.app.database.write() as session:
        subscribers.by_email(session, ADA).stop_reason = "dead address"

    assert subscribe.subscribe(world.app, papers([1]), ADA).unsubscribed_at is None
