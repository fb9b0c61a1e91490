"""A fictional group, from its creation to its digest, by keyboard alone."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from citewire.model.alerts import Alert
from citewire.service.alerts import manage
from citewire.service.groups import invitations, membership, reading
from citewire.service.subscribers import login
from tests.world import ADA

BO = "bo@example.org"


@pytest.fixture
def page_of(world, literature, new_page):
    world.add(literature[-150:])

    def signed_in(email, **options):
        page, session = (
            new_page(**options),
            login.open_session(world.app, world.subscribe(email=email)),
        )
        cookie = {"name": "citewire_session", "value": session, "url": world.app.settings.site}
        page.context.add_cookies([cookie])
        return page

    return signed_in


def tab_to(page, target):
    for _ in range(80):
        page.keyboard.press("Tab")
        if target.and_(page.locator(":focus")).count():
            return
    raise AssertionError(f"The Tab key does not reach {target}.")


def fill(page, label, text):
    tab_to(page, page.get_by_label(label))
    page.keyboard.type(text)


def go(page, role, name):
    tab_to(page, page.get_by_role(role, name=name, exact=True))
    with page.expect_navigation():
        page.keyboard.press("Enter")


@pytest.mark.parametrize("scripts", [True, False])
def test_a_group_is_made_joined_and_used_by_keyboard(world, literature, page_of, scripts):
    ada, bo = (page_of(email, java_script_enabled=scripts, locale="en-US") for email in (ADA, BO))
    ada.goto("/account/groups")
    fill(ada, "Name", "Kite club")
    go(ada, "button", "Create")
    fill(ada, "Invite people", BO)
    go(ada, "button", "Invite")
    ada.reload()
    [mail] = [letter for letter in world.later() if "invited" in letter.subject]

    bo.goto(mail.link("/account/groups"))
    go(bo, "button", "Accept")
    fill(bo, "A paper’s title", literature[-1].title)
    go(bo, "button", "Recommend")
    tab_to(bo, bo.locator("summary", has_text="Date and presenter"))
    bo.keyboard.press("Enter")
    fill(bo, "Date", "09012026")
    tab_to(bo, bo.get_by_label("Presenter"))
    bo.keyboard.press("ArrowDown")
    go(bo, "button", "Save")
    expect(bo.locator(".when")).to_contain_text("Tuesday, 2026-09-01 · Presented by")

    [digest, _] = world.later(minutes=15)
    go(bo, "link", "Digests")
    go(bo, "link", digest.subject.removeprefix("[Kite club] "))
    expect(bo.locator("h1")).to_contain_text("new papers for Kite club")


@pytest.mark.parametrize(("width", "scheme"), [(360, "light"), (1200, "dark")])
def test_a_groups_pages_pass_axe_and_fit_the_screen(world, literature, page_of, width, scheme):
    page = page_of(ADA, viewport={"width": width, "height": 800}, color_scheme=scheme)
    app, ada, bo = world.app, world.subscriber(), world.subscribe(email=BO)
    group = membership.save(app, "Kite club", [bo], owner=ada, topics=["haunted routers"])
    invitations.invite(app, group, ada, "somebody.with.a.long.name@institute.example.org")
    invitations.invite(app, membership.create(app, bo, "Bakers"), bo, ADA)
    manage.add(app, group, Alert("dragons"))
    reading.recommend(app, group.id, bo.id, literature[-1].id, "See figure 2.")
    reading.schedule(app, group.id, bo.id, literature[-1].id, day="2026-09-01", presenter_id=bo.id)
    digest = next(letter for letter in world.later() if "[Kite club]" in letter.subject)
    tabs = ("", "/digests", "/members", "/alerts", "/settings")
    faults = {}

    for address in [
        *("/account/groups", digest.link("/digests/"), digest.link("/leave-group/")),
        *(f"/account/groups/{group.id}{tab}" for tab in tabs),
    ]:
        assert page.goto(address).ok
        page.evaluate("document.querySelectorAll('details:not(.menu)').forEach(d => d.open = true)")
        faults[address] = [v["id"] for v in Axe().run(page).response["violations"]]
        if page.evaluate("document.documentElement.scrollWidth") > width:
            faults[address].append("wider than the screen")

    assert {address: found for address, found in faults.items() if found} == {}
