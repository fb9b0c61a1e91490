"""Groups, through mail and pages. All papers and people are fictional."""

import io
import json
from contextlib import closing
from dataclasses import replace

import pytest
from lxml import html
from sqlmodel import select

from citewire.daemon.demo.fiction import READER
from citewire.daemon.web.sessions import SESSION_COOKIE
from citewire.display.links import Purpose
from citewire.formats.members import read_members
from citewire.model.chat import Service
from citewire.model.errors import InputError
from citewire.service.delivery import chat
from citewire.service.groups import digest, membership, reading
from citewire.service.operations import problems
from citewire.service.signup.member_import import import_members
from citewire.service.subscribers import account, login
from citewire.store import digests, subscribers, watches
from citewire.store.tables.chat import PostRow
from citewire.store.tables.subscribers import MessageRow
from tests.catalogs import preprint
from tests.letters import Letter
from tests.standins import StandIns
from tests.world import ADA, World

BOB = "bob@example.org"
GROUPS = "/account/groups"
NEW = "Tail rudder control for flame-assisted lift in juvenile dragons"


@pytest.fixture
def lab(ada):
    """Ada and Bob, who share a publication list, are the group Lab."""
    ada.subscribe(email=BOB)
    ada.later()
    ada.group = membership.save(ada.app, "Lab", [ada.subscriber(), ada.subscriber(BOB)])
    return ada


def of_group(letters):
    return {letter.to: letter for letter in letters if "[Lab]" in letter.subject}


def reasons(letter):
    return [p.text_content().strip() for p in letter.page.iter("p") if (p.text or "")[:4] == "For "]


def signed_in(world, email):
    browser = world.new_browser()
    browser.cookies.set(SESSION_COOKIE, login.open_session(world.app, world.subscriber(email)))
    [key, *_] = html.fromstring(browser.get("/account/chat").text).xpath(
        "//*[@name='form_key']/@value"
    )
    return browser, lambda path, **form: browser.post(path, data={**form, "form_key": key})


def test_members_get_the_same_papers_once_and_all_links_work(lab):
    first = of_group(lab.later())
    assert first.keys() == {ADA, BOB}
    assert first[ADA].titles == first[BOB].titles != []
    ours = [link for link in first[BOB].links if link.startswith(lab.app.settings.site)]
    assert {lab.browser.get(link).status_code for link in ours} == {200}
    assert lab.browser.post(first[BOB].feedback_link(first[BOB].titles[0], "relevant")).is_success

    lab.add([lab.paper(NEW)])
    assert of_group(lab.later(weeks=1))[ADA].titles == [NEW]
    assert not of_group(lab.later(weeks=1))
    again = digest.build_now(lab.app, lab.group.id, since="2000").digest
    assert again.items
    assert {NEW, *first[ADA].titles}.isdisjoint(item.paper.title for item in again.items)


def test_a_reason_shows_only_after_its_member_has_chosen_so(lab):
    ada, bob = (f"{READER} ({name})" for name in ("ada", "bob"))
    private = digest.build_now(lab.app, lab.group.id).digest.items
    lab.later()
    assert {item.why for item in private} == {f"For {ada} and {bob}."}
    assert not any(i.interest or i.marks or i.behind or i.shares for i in private)

    _, post = signed_in(lab, BOB)
    post(f"/account/groups/{lab.group.id}/sharing", shared="true")
    lab.add([lab.paper(NEW)])

    [why] = reasons(of_group(lab.later(weeks=1))[ADA])
    assert f"The reason given to {bob}: " in why


def test_a_groups_own_topic_is_watched_and_gets_a_place(lab):
    topic = "sourdough fermentation"
    lab.add([lab.paper("Sourdough fermentation at altitude")])
    membership.save(lab.app, "lab", topics=[topic])

    letter = of_group(lab.later())[ADA]

    assert "Sourdough fermentation at altitude" in letter.titles
    assert f"For the topic “{topic}”." in reasons(letter)
    with lab.app.database.read() as session:
        assert "category words" in {
            watch.kind for watch in watches.serving(session, lab.subscriber().id)
        }


def test_one_click_leaves_the_group_and_keeps_the_subscription(lab):
    link = of_group(lab.later())[BOB].message["List-Unsubscribe"].strip("<>")
    assert [lab.browser.post(link).status_code for _ in range(2)] == [200, 200]
    lab.add([lab.paper(NEW)])

    letters = lab.later(weeks=1)

    assert of_group(letters).keys() == {ADA}
    assert BOB in {letter.to for letter in letters}


def test_a_member_who_unsubscribes_stays_in_sight_and_cannot_use_the_group(lab, literature, cli):
    paper, path = literature[-1], f"{GROUPS}/{lab.group.id}"
    (ada, as_ada), (bob, as_bob) = signed_in(lab, ADA), signed_in(lab, BOB)
    as_ada(f"{path}/recommend", paper=paper.id, note="See figure 2")
    as_bob(f"{path}/recommend", paper=paper.id, note="See table 3")

    lab.browser.post(lab.app.links.to(Purpose.UNSUBSCRIBE, lab.subscriber(BOB).uid))

    assert "(bob)</b> (unsubscribed)" in ada.get(f"{path}/members").text
    [listed] = json.loads(cli("groups", "list", "--json").out)["groups"]
    assert (listed["members"], listed["unsubscribed"]) == ([ADA, BOB], [BOB])
    for refused in (bob.get(path), as_bob(f"{path}/recommend", paper=paper.id)):
        assert (refused.status_code, "figure 2" in refused.text) == (403, False)
    assert of_group(lab.later()).keys() == {ADA}

    with lab.app.database.write() as session:
        subscribers.lock(session, lab.subscriber(BOB).id).unsubscribed_at = None
    assert "See figure 2" in bob.get(path).text
    assert "See table 3" in bob.get(path).text


def test_a_member_whose_mail_bounces_is_listed_and_keeps_the_notes(lab, literature):
    reading.recommend(lab.app, lab.group.id, lab.subscriber().id, literature[-1].id, "Figure 2")
    with lab.app.database.write() as session:
        bob = subscribers.lock(session, lab.subscriber(BOB).id)
        bob.unsubscribed_at, bob.stop_reason = lab.time.now, "repeated bounces"

    for email in (ADA, BOB):
        assert "Figure 2" in signed_in(lab, email)[0].get(f"{GROUPS}/{lab.group.id}").text
    assert len(membership.members_of(lab.app, lab.group)) == 2


@pytest.mark.parametrize("how", ["leaves", "stops sharing", "deletes the account", "group ends"])
def test_kept_digests_mail_and_posts_forget_a_member_and_still_go_out(lab, how):
    with lab.app.database.write() as session:
        bob = subscribers.lock(session, lab.subscriber(BOB).id)
        bob.names = ["Bob Gone"]
    membership.share_reasons(lab.app, lab.group.id, bob.id, True)

    def stored():
        with lab.app.database.read() as session:
            hers = select(MessageRow.content).where(MessageRow.recipient == ADA)
            letters = map(Letter, session.exec(hers))
            posts = session.exec(select(PostRow.content)).all()
            kept = map(repr, digests.of(session, lab.group))
            return [*(letter.text + letter.html for letter in letters), *posts, *kept]

    chat.connect(lab.app, lab.group, Service.SLACK, "https://chat.example/hook")
    lab.later()  # The installation is offline, so the posts wait.
    waiting = digest.build_now(lab.app, lab.group.id, since="2000").digest
    assert sum("The reason given to Bob Gone" in text for text in stored()) == 6

    {
        "leaves": lambda: membership.remove(lab.app, lab.group, [bob]),
        "stops sharing": lambda: membership.share_reasons(lab.app, lab.group.id, bob.id, False),
        "deletes the account": lambda: account.delete(lab.app, bob.id),
        "group ends": lambda: membership.delete(lab.app, lab.group),
    }[how]()

    assert not [text for text in stored() if "Bob Gone" in text]
    titles = [item.paper.title for item in waiting.items]
    assert sum(titles[0] in text for text in stored()) >= (1 if how == "group ends" else 2)
    assert of_group(lab.later())[ADA].titles == titles


def test_a_subscriber_sets_a_public_webhook_and_never_sees_its_address_again(ada):
    _, post = signed_in(ada, ADA)
    refused = post("/account/chat", service="slack", url="https://127.0.0.1/fictional-secret")
    saved = post("/account/chat", service="slack", url="https://chat.example/fictional-secret")

    assert (refused.status_code, saved.status_code) == (400, 200)
    assert "go to a Slack webhook" in saved.text
    assert "fictional-secret" not in refused.text + saved.text
    assert "go to a Slack webhook" not in post("/account/chat/remove").text


def test_a_digest_that_fails_is_reported_and_sent_later(lab, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(digest.chat, "enqueue", lambda *_: 1 / 0)
        assert not lab.later()
    with lab.app.database.read() as session:
        assert [problem.topic for problem in problems.find(lab.app, session)] == ["groups"]
    assert of_group(lab.later(minutes=5)).keys() == {ADA, BOB}


@pytest.mark.parametrize("start", ["late", "asked too early", "members added later"])
def test_the_first_digest_is_not_put_off_for_a_week(time, start):
    with StandIns(time) as services, closing((world := World(time, services)).app) as app:
        title = "Sourdough fermentation at altitude"
        services.publish([replace(preprint(1, -2), title=title)])
        table = io.BytesIO(f"Name,Email,Topic\nAda Quill,{ADA},sourdough fermentation".encode())
        list(import_members(app, read_members(table, "lab.csv")))
        group = membership.save(app, "Lab")
        if start == "members added later":
            digest.build_due(app, [group.id])
        membership.save(app, "Lab", [world.subscriber()])
        if start == "asked too early":
            assert not digest.build_now(app, group.id).digest.items
        time.advance(hours=2 if start == "late" else 0)
        digest.build_due(app, [group.id])

        letters = [letter for _ in range(3) for letter in world.later(minutes=2)]

    assert of_group(letters)[ADA].titles == [title]
    assert reasons(of_group(letters)[ADA]) == ["For Ada Quill."]


@pytest.mark.parametrize("name", [" ", "x" * 81, "a\0b"])
def test_a_bad_name_is_refused(world, name):
    with pytest.raises(InputError, match="80 characters"):
        membership.save(world.app, name)
