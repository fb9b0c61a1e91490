"""Leads a browser through every page and mail, and yields a name at each."""

from datetime import timedelta

from citewire.display.links import Purpose
from citewire.model.schedule import monday_of
from citewire.model.subscription import Applicant
from citewire.model.usage import Usage
from citewire.service.collections import saved, sharing
from citewire.service.subscribers import login, subscribe
from citewire.store import usage
from tests.daemon.web.test_planner import PROGRAMME
from tests.drafts import ABSTRACT, AS_UPLOADS, TITLE
from tests.projects import TABLE

MIXED_PAGE = b"""<dblpperson name="Ivo Fictional" pid="00/5">
<person publtype="disambiguation" key="homepages/00/5">
<author pid="00/5">Ivo Fictional</author></person>
<homonyms><h><person key="homepages/00/5-1"><author pid="00/5-1">Ivo Fictional 0001</author>
<note type="affiliation">Fictional Bakery</note></person></h></homonyms>
<r><article key="journals/f/1"><author pid="00/5">Ivo Fictional</author>
<title>Fictional scones.</title><year>2025</year></article></r></dblpperson>"""


def tour(world, page, name):
    def press(label):
        with page.expect_navigation():
            page.get_by_role("button", name=label).first.click()

    def press_in_place(label):
        with page.expect_response("**/actions/**"):
            page.get_by_role("button", name=label, exact=True).first.click()

    def open_mail(letter):
        message = letter.message["Message-ID"].strip("<>").partition("@")[0]
        page.goto(world.app.links.to(Purpose.MESSAGE, message))

    page.goto("/")
    yield "home"
    page.get_by_text("With a file").click()
    page.locator("#file").set_input_files(
        {"name": "a.xml", "mimeType": "text/xml", "buffer": MIXED_PAGE}
    )
    yield "home-file"
    press("Use these papers")
    yield "mixed"
    page.goto("/")
    page.locator("#who").fill("haunted routers")
    press("Continue")
    page.keyboard.press("r")
    page.get_by_text("Ranked again").click()
    yield "topic"
    page.goto("/")
    page.locator("#who").fill(name[:-1] + "x")
    press("Continue")
    yield "choose"
    press(f"Choose {name}")
    yield "progress"
    world.work()
    press("Subscribe")
    page.get_by_text("in your profile.").first.click()
    yield "preview-refused"
    page.locator("#email").fill("reader@example.org")
    press("Subscribe")
    yield "check-mail"
    [confirmation] = world.later()
    open_mail(confirmation)
    yield "mail-confirm"
    page.goto(confirmation.link("/confirm/"))
    yield "confirm"
    press("Confirm")
    yield "welcome"

    [digest] = world.later()
    open_mail(digest)
    yield "mail-digest"
    signed_in = page.context.cookies()
    page.context.clear_cookies()  # A browser that is signed in is not asked to confirm a mark.
    for path in ("digests", "why", "unsubscribe", "relevant"):
        page.goto(digest.link(f"/{path}"))
        yield path
    press("Mark relevant")
    yield "marked"
    press("Undo")
    press("Irrelevant")
    yield "why-irrelevant"
    press("Not this subject")
    yield "what-moved"
    press("Undo")
    press("Relevant")
    page.context.add_cookies(signed_in)
    subscriber = world.subscriber("reader@example.org")
    world.follow("keyword", "survey", "mute", subscriber.email)
    page.goto("/today")
    press_in_place("Save")
    press_in_place("Irrelevant")
    page.get_by_text("More", exact=True).first.click()
    yield "today"
    page.locator("h3 a").first.click()
    page.wait_for_url("**/papers/*")
    yield "paper"
    page.locator(".byline a").first.click()
    page.wait_for_url("**/authors/*")
    yield "author"
    for path in ("search?q=dragons+zzz", "saved?collection=1", "planner"):
        page.goto(f"/{path}")
        yield path
    page.locator(".editions a").first.click()
    page.wait_for_url("**/edition?*")
    yield "plan"
    page.goto("/planner")
    page.locator("#papers").fill(PROGRAMME)
    press("Rank this programme")
    yield "timetable"
    page.goto("/saved/1/decisions")
    page.get_by_text("Add a table of decisions").click()
    page.locator("#file").set_input_files(
        {"name": "t.csv", "mimeType": "text/csv", "buffer": TABLE.encode()}
    )
    press("Add the decisions")
    yield "decisions"
    page.goto("/today?collection=1")
    yield "today-for-collection"
    yield from notes_and_sharing(world, page, press)
    page.goto("/saved/1/draft")
    yield "draft-upload"
    page.locator("#file").set_input_files(AS_UPLOADS)
    press("Read the draft")
    page.locator("main details").evaluate_all("all => all.forEach(one => one.open = true)")
    yield "draft"
    world.add([world.paper(f"More on {TITLE}", abstract=ABSTRACT.partition(". ")[2])])
    open_mail(next(one for one in world.later(days=1) if "your draft" in one.subject))
    yield "mail-close"
    page.goto("/saved/1/draft")
    yield "draft-watched"
    page.goto("/account")
    for link in page.locator(".tabs a").evaluate_all("links => links.map(link => link.href)"):
        page.goto(link)
        yield f"account-{link.rpartition('/')[2]}"
    press("Sign out")
    for path in ("login", "nowhere"):
        page.goto(f"/{path}")
        yield path
    keep_a_weeks_figures(world)
    page.goto(login.operator_link(world.app))
    press("Sign in")
    yield "operator"
    page.goto("/operator/fields")
    yield "operator-fields"


def notes_and_sharing(world, page, press):
    page.goto("/saved?collection=1")
    page.get_by_role("link", name="Add a note").first.click()
    page.locator("#text").fill("A fictional note.")
    yield "note"
    press("Save the note")
    yield "noted"
    page.goto("/saved/1/sharing")
    page.locator("#emails").fill("a.colleague.with.a.long.address@a.department.example.org")
    press("Share")
    yield "sharing"
    colleague = subscribe.subscribe(world.app, Applicant(), "colleague@example.org").id
    theirs = saved.create(world.app, colleague, "A colleague's collection")
    sharing.with_people(world.app, colleague, theirs, ["reader@example.org"])
    for path in ("saved/notes", "saved/1/settings", f"saved/{theirs}/sharing"):
        page.goto(f"/{path}")
        yield path


def keep_a_weeks_figures(world):
    monday = monday_of(world.time.now) - timedelta(weeks=1)
    figures = Usage(12, {"Places 1 to 3": 70, "Good matches": 45}, {"arXiv": 31})
    with world.app.database.write() as session:
        usage.keep(session, {monday: figures}, [monday])
