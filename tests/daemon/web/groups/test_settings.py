"""What a group's owner sets: topics, alerts, schedule and chat. All papers are fictional."""

import datetime
import json
from dataclasses import replace
from pathlib import Path

import pytest
from sqlmodel import select

from citewire.model.alerts import Alert, Mode
from citewire.service.alerts import manage
from citewire.service.groups import choice, digest, invitations, membership, reading, settings
from citewire.service.operations import backup
from citewire.service.polling import journal_watches
from citewire.service.subscribers import account, feedback
from citewire.store import digests, erasure, watches
from citewire.store.tables.chat import PostRow
from tests.world import ADA


def of_group(letters):
    return [one for one in letters if one.subject.startswith("[") and one.to == ADA]


def kept(lab):
    with lab.app.database.read() as session:
        return digests.of(session, lab.group, all_hits=True)[::-1]


def hits(lab):
    """The titles that each alert brought, in each kept digest that has any."""
    return [
        {alert.name: sorted(hit.paper.title for hit in alert.hits) for alert in one.alerts}
        for one in kept(lab)
        if one.alerts
    ]


def test_an_alert_brings_every_hit_once_and_a_mute_hides(lab):
    lab.later(hours=1)
    lab.ada.open(f"{lab.path}/alerts").press("Save alert", query="scones NOT jam", name="Baking")
    lab.ada.press("Save alert", query="tea").press("Save alert", query="burnt", mode="mute")
    titles = [f"Scones number {number}" for number in range(10, 40)]
    late = lab.paper("Afternoon habits", id="fictional:late")
    lab.add([late, *map(lab.paper, [*titles, "Scones with jam", "Burnt scones", "Tea and scones"])])

    [letter] = of_group(lab.later(weeks=1))
    lab.add([replace(late, abstract="People eat scones.")])
    lab.later(weeks=1)
    lab.add([lab.paper("Tea and scones", id="10.5555/tea", aliases=("fictional:Tea and scones",))])
    assert not of_group(lab.later(weeks=1))
    digest.build_now(lab.app, lab.group.id, since="2026")

    assert hits(lab) == [
        {"Baking": [*titles, "Tea and scones"], "tea": ["Tea and scones"]},
        {"Baking": ["Afternoon habits"]},
    ]
    assert "Burnt" not in repr(kept(lab))
    assert "31 papers" in lab.bo.open(letter.link("alert=1")).text
    assert lab.bo.open(f"{lab.path}/alerts").texts("//main//button") == []
    assert "Baking" in lab.bo.text


@pytest.mark.parametrize("mode", ["mute", "digest"])
def test_the_owner_cannot_ask_what_a_member_thinks_of_other_papers(lab, mode):
    """A member votes for one paper and 20 runners-up, however many the owner sets aside."""
    group, won = settings.change(lab.app, lab.group, length=1), []

    while items := choice.choose(lab.app, group, "2000").digest.items:
        won.append(items[0].paper.title)
        manage.add(lab.app, group, Alert(f'title:"{won[-1]}"', mode=Mode(mode)))
        assert len(won) <= 21

    assert len(set(won)) == len(won) > 1


def test_hits_are_in_the_order_of_their_votes_and_tell_no_more_of_a_member(lab):
    manage.add(lab.app, lab.group, Alert("dragon* OR dream* OR weather OR ghost*"))
    group = settings.change(lab.app, lab.group, length=1)

    def order():
        [alert] = choice.choose(lab.app, group, "2000").digest.alerts
        return [hit.paper.id for hit in alert.hits]

    before = order()
    for key in (before[0], *before[-10:]):
        feedback.rate(lab.app, lab.bo.row, key, key != before[0])
    after = order()

    assert before[:21] != after[:21]
    without_votes = set(before[42:]) & set(after[42:])
    assert len(without_votes) > 20
    assert [k for k in before if k in without_votes] == [k for k in after if k in without_votes]


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"query": "cites:me"}, "cannot use cites:me"),
        ({"query": "(kites"}, "bracket"),
        ({"query": "kites", "mode": "daily"}, "come with its digest"),
    ],
)
def test_an_alert_that_a_group_cannot_have_stays_in_the_form(lab, fields, said):
    assert said in lab.ada.open(f"{lab.path}/alerts").press("Save alert", **fields).text
    assert lab.ada.texts("//textarea") == [fields["query"]]
    assert manage.listed(lab.app, lab.group) == []


def test_what_an_alert_names_is_watched_for_as_long_as_the_group_has_it(lab):
    def watched():
        with lab.app.database.read() as session:
            return "econ.GN" in {one.target for one in watches.serving(session, lab.bo.row.id)}

    lab.ada.open(f"{lab.path}/alerts").press("Save alert", query="category:econ.GN")
    assert watched()
    lab.ada.follow("Change").press("Save alert", query="kites")
    assert not watched()


def test_a_groups_journals_do_not_count_towards_a_members_limit(lab, monkeypatch):
    monkeypatch.setattr(journal_watches, "MOST_FOLLOWED", 1)
    lab.alert("issn:0028-0836")
    manage.add(lab.app, lab.group, Alert("issn:0036-8075"))
    with lab.app.database.read() as session:
        watched = {one.target for one in watches.serving(session, lab.ada.row.id)}
    assert watched >= {"0028-0836", "0036-8075"}


def test_the_owner_sets_topics_schedule_name_and_chat(lab):
    lab.later(hours=1)
    lab.ada.open(f"{lab.path}/alerts").press("Add topic", topic="sourdough fermentation")
    assert "That is a query" in lab.ada.press("Add topic", topic="a AND b").text
    lab.ada.follow("Settings").press("Save", timezone="Mars/Base", name="Bakers")
    assert lab.ada.page.xpath("//input[@id='name']/@value") == ["Bakers"]
    lab.ada.press("Save", weekday=2, hour=9, timezone="Asia/Tokyo")
    for url, status in [("https://127.0.0.1/secret", 400), ("https://chat.example/secret", 200)]:
        assert lab.ada.press("Post the digests there", service="json", url=url).status == status
        assert not lab.ada.page.xpath("//*[contains(@value, 'secret') or contains(., 'secret')]")
    lab.add([lab.paper("Sourdough fermentation at altitude")])

    lab.time.now = datetime.datetime(2026, 8, 18, 23, 50, tzinfo=datetime.UTC)
    assert not of_group(lab.later())
    [letter] = of_group(lab.later(minutes=10))

    assert letter.subject == "[Bakers] Sourdough fermentation at altitude"
    with lab.app.database.read() as session:
        [post] = session.exec(select(PostRow.content))
    assert json.loads(post)["title"] == "New papers for Bakers"
    assert "Bakers" in lab.bo.open("/saved").text
    assert "Sourdough" not in lab.ada.open(f"{lab.path}/alerts").press("Remove").text.title()


def test_a_member_who_leaves_while_a_digest_is_chosen_is_not_named(lab, monkeypatch):
    def choose_and_leave(*arguments, choose=digest.choose):
        choice = choose(*arguments)
        assert "(bo)" in choice.digest.items[0].why
        membership.remove_members(lab.app, lab.group, [lab.bo.row.id])
        return choice

    monkeypatch.setattr(digest, "choose", choose_and_leave)
    [letter] = of_group(lab.later(hours=1))
    assert "(bo)" not in letter.text + repr(kept(lab))


def test_the_age_limit_deletes_a_groups_digests_and_no_paper_comes_again(lab):
    [first] = of_group(lab.later(hours=1))
    with lab.app.database.write() as session:
        erasure.delete_digests(session, lab.time.now + datetime.timedelta(days=1))
    assert kept(lab) == []
    again = digest.build_now(lab.app, lab.group.id, since="2000").digest
    assert again.items
    assert set(first.titles).isdisjoint(item.paper.title for item in again.items)


def test_a_restore_undoes_no_withdrawal_and_repeats_no_hit(lab, literature):
    app, group, scones = lab.app, lab.group, lab.paper("Scones")
    cy = lab.person("cy@example.org")
    removed = manage.add(app, group, Alert("kites"))
    invitations.invite(app, group, lab.ada.row, "nobody@example.org")
    reading.recommend(app, group.id, lab.bo.row.id, literature[-1].id, "Figure 2")
    lab.later(hours=1)
    backup.back_up(app, Path("backup.zip"), str)

    lab.time.advance(minutes=1)
    invitations.withdraw(app, group, "nobody@example.org")
    manage.remove(app, group, [removed.id])
    manage.add(app, group, Alert("scones"))
    lab.add([scones])
    assert of_group(lab.later(weeks=1))
    membership.hand_over(app, group, lab.join(cy).row.id)
    membership.remove_members(app, group, [lab.bo.row.id])
    account.delete(app, lab.ada.row.id)
    calendar = cy.open(lab.path).page.xpath("string(//p[@class='address']/a/@href)")
    backup.restore(app, Path("backup.zip"), str, replace=True)

    assert [(m.id, m.is_owner) for m in membership.members_of(app, group)] == [(cy.row.id, True)]
    assert [row.query for row in manage.listed(app, group)] == ["scones"]
    assert invitations.pending(app, group) == {}
    assert [one.notes for one in reading.entries(app, group, 0, 9)] == [[]]
    assert {item.why for item in kept(lab)[0].items} == {"For members of the group."}
    assert lab.browser.get(calendar).status_code == 200
    lab.add([scones, lab.paper("More scones")])
    lab.later(weeks=1)
    assert hits(lab) == [{"scones": ["More scones"]}]
