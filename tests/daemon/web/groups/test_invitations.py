"""Making a group on the site, and who is in it. All people are fictional."""

import json
import re

import pytest

from citewire.model.errors import InputError
from citewire.service.groups import access, invitations, membership
from citewire.service.operations import maintenance
from citewire.service.subscribers import account, export, joining
from citewire.store import dump
from tests.world import ADA

BO, CY, NOBODY = "bo@example.org", "cy@example.org", "nobody@example.org"


def invited(letters):
    return sorted(letter.to for letter in letters if "invited to a group" in letter.subject)


def owners(lab):
    return [one.id for one in membership.members_of(lab.app, lab.group) if one.is_owner]


def test_a_group_made_on_the_site_gets_its_digest_and_only_those_who_accept_take_part(site):
    ada, bo, cy = map(site.person, (ADA, BO, CY))
    site.person("di@example.org")
    site.later()

    ada.press("Create", name=" R&D  <lab> ")
    ada.press("Invite", addresses=f"{BO}, {CY} di@example.org")
    assert (ada.heading, ada.last_request.method) == ("R&D <lab>", "GET")
    letters = site.later(hours=1)
    assert invited(letters) == sorted(one.to for one in letters) == [BO, CY, "di@example.org"]
    assert f"({ADA}) invites you to the group “R&D <lab>”" in " ".join(letters[0].text.split())
    bo.open(letters[0].link("/account/groups")).press("Accept")
    assert "Invitations" not in cy.open("/account/groups").press("Decline").texts("//h2")

    digests = site.later(minutes=15)
    assert sorted(one.to for one in digests) == [ADA, BO]
    assert set(re.findall(r"\((ada|bo|cy|di)\)", digests[0].text)) == {"ada", "bo"}
    assert not re.search(r"\b(cy|di)\b", bo.follow("Members").text)
    bo.open(bo.address.replace("members", "digests")).follow(digests[0].titles[0][:30])
    assert bo.heading.endswith("new papers for R&D <lab>")
    assert bo.texts("//h3") == digests[0].titles


def test_a_member_of_whom_nothing_is_known_gets_the_digest_and_has_no_vote(lab):
    with lab.app.database.write() as session:
        joining.account_for(lab.app, session, CY)
    lab.join(lab.person(CY))
    [letter] = (one for one in lab.later(hours=1) if one.to == CY and "[Lab]" in one.subject)
    assert "(bo)" in letter.text
    assert not re.search(r"Why: .*\bcy\b", letter.text)


def test_an_owner_alone_can_ask_for_the_first_digest(site):
    ada = site.person(ADA)
    site.later()
    ada.press("Create", name="Lab")
    ada.open(ada.address.replace("members", "digests")).press("Send the first digest now")
    assert [one.subject[:5] for one in site.later()] == ["[Lab]"]
    assert "first digest" not in ada.open(ada.address).text


def test_the_owner_sees_the_same_whether_an_address_has_an_account_or_declines(lab):
    cy, seen = lab.person(CY), set()
    for email in (CY, NOBODY):
        page = lab.ada.open(f"{lab.path}/members").press("Invite", addresses=email).text
        if email == CY:
            cy.open("/account/groups").press("Decline")
        assert lab.ada.open(lab.ada.address).text == page
        exported = export.export(lab.app, lab.ada.row)["group_invitations"][-1]
        seen.add((page + json.dumps(exported)).replace(email, ""))
        lab.ada.press(f"Withdraw {email}")
    assert len(seen) == 1
    assert invited(lab.later()) == [BO, CY, NOBODY]

    lab.ada.press("Invite", addresses=NOBODY)
    assert lab.person(NOBODY).press("Accept").heading == "Lab"


@pytest.mark.parametrize(
    "typed",
    [
        f"{CY}\r\n{NOBODY}\r\n",
        f" CY@Example.ORG;{NOBODY}; {CY}, {BO},{ADA}",
        f'"Lee, Cy" <{CY}>, No Body <{NOBODY}>',
        f"{CY}\t{NOBODY}",
    ],
)
def test_a_list_is_read_as_people_paste_it(lab, typed):
    invitations.invite(lab.app, lab.group, lab.ada.row, typed)
    assert list(invitations.pending(lab.app, lab.group)) == [CY, NOBODY]


def test_one_bad_address_is_named_and_nothing_typed_is_lost(lab):
    lab.ada.open(f"{lab.path}/members").press(
        "Invite", addresses=(typed := f"{CY}, di.example.org")
    )
    assert "'di.example.org' is not an e-mail address" in lab.ada.text
    assert (lab.ada.texts("//textarea"), invitations.pending(lab.app, lab.group)) == ([typed], {})


def test_nobody_can_be_flooded(lab):
    app, ada = lab.app, lab.ada.row
    for _ in range(3):
        invitations.invite(app, lab.group, ada, NOBODY)
        invitations.withdraw(app, lab.group, NOBODY)
    assert invited(lab.later()).count(NOBODY) == 1

    for sender in (ada, lab.bo.row) * 3:
        group = membership.create(app, sender, "Again")
        invitations.invite(app, group, sender, NOBODY)
        membership.delete(app, group)
    assert invited(lab.later()) == [NOBODY] * 2

    cy = lab.person(CY)
    lab.browser.post(lab.later()[0].link("/unsubscribe/"))
    invitations.invite(app, lab.group, ada, CY)
    assert invited(lab.later()) == []
    assert cy.open("/account/groups").texts("//form//button")[-1] == "Decline"


def test_the_limits_are_stated_and_outlast_a_deleted_group(lab, monkeypatch):
    monkeypatch.setattr(invitations, "MOST_A_DAY", 3)
    monkeypatch.setattr(invitations, "MOST_PEOPLE", 4)
    other = membership.create(lab.app, lab.ada.row, "Other")
    invitations.invite(lab.app, other, lab.ada.row, "a@example.org")
    membership.delete(lab.app, other)

    lab.ada.open(f"{lab.path}/members").press("Invite", addresses=f"{CY} {NOBODY}")
    assert "You can invite 3 addresses a day" in lab.ada.text
    assert "have 1 left. Nobody was invited." in lab.ada.text
    lab.time.advance(days=1)
    assert lab.ada.press("Invite").status == 200
    assert "can have 4 members" in lab.ada.press("Invite", addresses="a@example.org").text


def test_an_invitation_ends_after_30_days_and_its_address_is_then_forgotten(lab):
    cy = lab.person(CY)
    invitations.invite(lab.app, lab.group, lab.ada.row, CY)
    cy.open("/account/groups")
    lab.time.advance(days=30, seconds=1)
    with pytest.raises(InputError, match="no such invitation"):
        invitations.accept(lab.app, cy.row, lab.group.id)
    maintenance.tidy(lab.app)
    assert export.export(lab.app, lab.ada.row)["group_invitations"] == []


def test_an_unanswered_invitation_does_not_let_a_removed_member_back_in(lab):
    cy = lab.person(CY)
    invitations.invite(lab.app, lab.group, lab.ada.row, CY)
    cy.open("/account/groups")
    membership.remove(lab.app, membership.save(lab.app, "Lab", [cy.row]), [cy.row])
    assert cy.press("Accept").status == 404


def test_a_taken_name_is_refused_and_pressing_twice_makes_one_group(lab):
    assert "is taken" in lab.bo.press("Create", name="LAB").text
    assert lab.bo.page.xpath("//input[@id='name']/@value") == ["LAB"]
    assert lab.ada.press("Create", name="Lab").heading == "Lab"
    for number in range(membership.MOST_OWNED):
        lab.ada.open("/account/groups").press("Create", name=f"Lab {number}")
    assert "You can own 10 groups. Hand" in lab.ada.text
    assert len(access.of(lab.app, lab.ada.row.id)) == 10


def test_the_owner_hands_the_group_over(lab):
    lab.ada.open(f"{lab.path}/members").press("Make owner")
    assert owners(lab) == [lab.bo.row.id]
    assert [one.open(f"{lab.path}/settings").status for one in (lab.ada, lab.bo)] == [403, 200]


@pytest.mark.parametrize("how", ["leaves", "deletes the account"])
def test_the_longest_member_follows_an_owner_who_goes_and_the_last_takes_the_group_along(lab, how):
    early = lab.person(CY)
    late = lab.join(lab.person("di@example.org"))
    lab.join(early)

    def go(visitor):
        if how == "leaves":
            assert "You own this group" in visitor.open("/account/groups").follow("Leave").text
            visitor.press("Leave the group")
        else:
            account.delete(lab.app, visitor.row.id)

    for leaver, heir in [(lab.ada, lab.bo), (lab.bo, late), (late, early)]:
        go(leaver)
        assert owners(lab) == [heir.row.id]
    go(early)
    with pytest.raises(InputError, match="no group"):
        membership.named(lab.app, "Lab")


@pytest.mark.parametrize("gone", [ADA, CY])
def test_a_deleted_account_leaves_no_invitation_that_it_sent_or_got(lab, gone):
    lab.person(CY)
    invitations.invite(lab.app, lab.group, lab.ada.row, CY)
    account.delete(lab.app, lab.subscriber(gone).id)
    assert CY not in invited(lab.later())
    with lab.app.database.read() as session:
        assert gone not in repr([list(rows) for _, rows in dump.tables(session)])


def test_the_operator_gives_a_group_from_the_command_line_its_owner(site, cli):
    bo = site.person(BO)
    cli("groups", "add", "Lab", BO)
    assert "has no owner" in bo.open("/account/groups").follow("Lab").follow("Members").text

    cli("groups", "add", "Lab", "--owner", BO)

    assert json.loads(cli("groups", "list", "--json").out)["groups"][0]["owner"] == BO
    assert bo.open(bo.address).follow("Settings").status == 200
