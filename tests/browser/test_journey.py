from dataclasses import replace

import pytest
from playwright.sync_api import expect

from citewire.daemon.demo.fiction import READER
from citewire.model.people import Author
from citewire.service.subscribers import export
from tests.world import ADA

expect.set_options(timeout=30_000)


def verdicts(world):
    held = export.export(world.app, world.subscriber())
    return [(said["title"], said["relevant"]) for said in held["feedback"]]


def press(page, label):
    page.get_by_role("button", name=label, exact=True).first.click()


def heading(page):
    return page.get_by_role("heading", level=1)


def test_from_a_name_with_a_namesake_to_a_deleted_account(world, literature, new_page):
    namesake = replace(world.paper("Scones", date="2020"), authors=(Author(f"{READER} 0002"),))
    world.add([*literature, namesake])
    page = new_page()

    page.goto("/")
    page.get_by_label("A topic, your name").press_sequentially("ada quill")
    expect(page.locator("#who-names option")).to_have_attribute("value", READER)
    page.keyboard.type("feather\n")
    expect(page.get_by_text("Scones")).to_be_visible()
    press(page, f"Choose {READER}")
    expect(page.get_by_role("progressbar")).to_be_visible()

    page.get_by_label("Get the digest by e-mail").fill(ADA)
    world.work()
    expect(page.get_by_text("A preview of your first digest")).to_be_visible()
    press(page, "Subscribe")
    expect(heading(page)).to_have_text("Check your mail")
    page.goto(world.later()[0].link("/confirm/"))
    press(page, "Confirm")
    expect(heading(page)).to_have_text("You are subscribed")

    [digest] = world.later()
    first, second = digest.titles[:2]
    page.goto(digest.link("/digests/"))
    with page.expect_response("**/rate/relevant?*"):
        press(page.locator(".card", has=page.get_by_role("heading", name=first)), "Relevant")
    page.reload()
    expect(page.get_by_role("button", name="Relevant", pressed=True)).to_have_count(1)

    page.goto(digest.feedback_link(second, "irrelevant"))
    expect(heading(page)).to_have_text("Marked irrelevant")
    assert sorted(verdicts(world)) == sorted([(first, True), (second, False)])
    press(page, "Undo")
    expect(heading(page)).to_have_text("Not marked")
    page.go_back()
    page.wait_for_load_state("networkidle")
    assert verdicts(world) == [(first, True)]

    page.goto("/account/delivery")
    page.get_by_label("Papers per digest").select_option("1")
    press(page, "Save")
    expect(page.get_by_role("status")).to_have_text("Saved.")
    world.add([world.paper("Juvenile dragons"), world.paper("Armoured dragons")])
    [shorter] = world.later(weeks=1)
    assert len(shorter.titles) == 1

    page.goto(shorter.link("/unsubscribe/"))
    press(page, "Unsubscribe")
    expect(heading(page)).to_have_text("You are unsubscribed")
    assert world.later(weeks=1) == []

    page.goto("/account/data")
    page.get_by_label("Delete my address").check()
    press(page, "Delete my account")
    expect(heading(page)).to_have_text("Your account is deleted")
    assert world.subscriber() is None


@pytest.mark.parametrize("scripts", [True, False])
def test_a_scanner_that_opens_every_link_changes_nothing(ada, new_page, scripts):
    before = export.export(ada.app, ada.subscriber())
    page = new_page(java_script_enabled=scripts)
    methods = []
    page.on("request", lambda request: methods.append(request.method))

    for link in ada.first.links:
        if link.startswith(ada.app.settings.site):
            page.goto(link)

    assert set(methods) == {"GET"}
    assert export.export(ada.app, ada.subscriber()) == before
