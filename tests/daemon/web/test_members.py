"""The operator's page of subscribers, with fictional people."""

from types import SimpleNamespace

import pytest

from citewire.daemon.demo.fiction import READER
from citewire.model.people import Person
from citewire.service.signup import member_import
from citewire.service.subscribers import login
from tests.visitors import Visitor
from tests.world import ADA, ADA_PID, as_published

PAGE = "/operator/subscribers"
BO = "bo@example.org"


def operator_of(world):
    link = login.operator_link(world.app)
    return Visitor(world).open(link).press("Sign in for twelve hours").open(PAGE)


def upload(operator, text):
    return operator.press("Import", files={"file": ("lab.csv", text)}, added_by="the office")


@pytest.fixture
def operator(world):
    return upload(operator_of(world), f"email,topic\n{ADA},kites\n{BO},fog\n<b>,fog")


def test_the_operator_imports_pauses_moves_and_removes(operator, world):
    results = operator.texts("//td/strong")
    assert results == ["Added.", "Added.", "Failed."]
    assert not operator.page.xpath("//b")
    assert sum("added by the office" in letter.text for letter in world.later()) == 2

    operator.press("Pause", near=BO)
    assert operator.texts("//summary") == [f"{ADA} active", f"{BO} paused"]
    operator.press("Resume", near=BO).press("Move", near=BO, new_email="cy@example.org")
    assert "Tick the box" in operator.press("Remove", near=ADA).text
    operator.press("Remove", near=ADA, sure="yes")

    assert operator.texts("//summary") == ["cy@example.org active"]
    assert operator.press("Find", find="nobody").texts("//summary") == []


@pytest.mark.parametrize("typed", ["muller", "Mueller", "MÜLLER", "lukasz", "Muller, Lukasz"])
def test_a_name_is_found_without_its_accents_and_every_change_keeps_the_filter(
    operator, world, typed
):
    with world.app.database.write() as session:
        session.add(row := world.subscriber(BO))
        row.names = ["Łukasz Müller"]

    assert operator.press("Find", find=typed).texts("//summary/strong") == [BO]
    for button, fields in [("Pause", {}), ("Move", {"new_email": "no address"}), ("Resume", {})]:
        assert operator.press(button, **fields).texts("//summary/strong") == [BO]
        assert operator.page.xpath("//input[@id='find']/@value") == [typed]


def test_the_operator_signs_out_from_the_page_of_subscribers(operator):
    cookies = dict(operator.client.cookies)
    operator.press("Sign out")
    operator.client.cookies.update(cookies)
    assert operator.open(PAGE).status == 403


def test_a_change_needs_the_operators_session_and_the_forms_key(operator, world):
    [key, *_] = operator.page.xpath("//input[@name='form_key']/@value")
    form = {"action": "remove", "email": ADA, "sure": "yes"}
    stranger = world.new_browser()

    replies = [
        stranger.get(PAGE),
        stranger.post(f"{PAGE}/change", data=form | {"form_key": key}),
        operator.client.post(f"{PAGE}/change", data=form),
        operator.client.post(f"{PAGE}/import", files={"file": ("a.csv", "email,topic")}),
    ]

    assert [reply.status_code for reply in replies] == [403] * 4
    assert world.subscriber(ADA)


def test_a_member_may_be_given_by_an_orcid_id(online):
    at_dblp, only_there = "0000-0002-1825-0097", "0000-0000-0000-0001"
    online.services.add_people([Person("Ivo Fictional", "00/5")])
    online.services.dblp.link_orcid("00/5", at_dblp)
    online.services.orcid.works[only_there] = [("Kites in fog", "10.5555/kites")]
    table = f"email,ORCID iD\n{ADA},{at_dblp}\n{BO},https://orcid.org/{only_there}"

    operator = upload(operator_of(online), table)
    assert "1 added, 0 skipped, 1 waiting" in operator.text
    online.later()

    assert operator.open(operator.address).texts("//td[strong]") == [
        "Added. From the publications of Ivo Fictional. The page is DBLP 00/5.",
        "Added. From 1 given paper.",
    ]


def test_names_that_wait_for_dblp_are_added_without_a_second_import(online, literature):
    papers = as_published(literature)
    online.services.publish(papers)
    bo, cy, *_ = dict.fromkeys(a.name for p in papers for a in p.authors if a.pid != ADA_PID)
    rows = [f"{ADA},{READER}", f"{BO},{bo}", f"cy@example.org,{cy}", "di@example.org,Xqz Wvvk"]

    operator = upload(operator_of(online), "\n".join(["email,who", *rows]))
    assert "1 added, 0 skipped, 3 waiting, 0 failed." in operator.text
    welcomed = [letter for letter in online.later() if "added by the office" in letter.text]

    assert len(welcomed) == 3
    assert "3 added, 0 skipped, 1 failed." in operator.follow("Check again").text
    assert operator.texts("//td/strong") == ["Added.", "Added.", "Added.", "Failed."]


def test_a_member_counts_as_added_though_a_second_worker_finds_their_new_account(
    online, literature, monkeypatch
):
    online.services.publish(papers := as_published(literature))
    bo = next(a.name for p in papers for a in p.authors if a.pid != ADA_PID)
    operator = upload(operator_of(online), f"email,who\n{ADA},{READER}\n{BO},{bo}")
    assert "1 waiting" in operator.text
    second_worker = SimpleNamespace(plan=lambda app, _: member_import.finish_waiting(app))
    monkeypatch.setattr(member_import, "plan", second_worker)

    online.later()

    assert "2 added, 0 skipped, 0 failed." in operator.open(operator.address).text


def test_a_row_names_the_id_that_was_not_found(online, literature):
    online.services.publish(papers := as_published(literature))
    table = f"email,who\n{ADA},10.1234/nosuchdoi\n{BO},{papers[0].id}"

    operator = upload(operator_of(online), table)
    online.later()
    unknown, known = operator.open(operator.address).texts("//td[strong]")

    assert "Not found so far, and so not used: 10.1234/nosuchdoi." in unknown
    assert known == "Added. From 1 given paper."


def test_a_removed_subscriber_leaves_the_result_of_the_import(operator):
    operator.press("Remove", near=ADA, sure="yes").follow("See its rows")
    assert "kites" not in operator.text
    assert operator.texts("//td/strong") == ["Added.", "Failed."]


def test_the_command_also_names_the_id_that_was_not_found(cli, tmp_path):
    (tmp_path / "lab.csv").write_text(f"email,who\n{ADA},10.1234/nosuchdoi\n")
    assert "not used: 10.1234/nosuchdoi" in cli("subscribers", "import", "lab.csv").out
