"""Plants a marker word in each private place, and looks for it wherever it must not be.

To cover a new kind of private data, add a line to `PLACES`. To cover a new page or API call, add
its path to `PAGES` or `CALLS`. All papers and people are fictional.
"""

import binascii
import io
import json
import logging
import re
from contextlib import ExitStack, closing
from dataclasses import replace
from urllib.parse import unquote_plus

import pytest
from sqlalchemy import MetaData

from citewire.model.chat import Service
from citewire.model.people import Author
from citewire.model.subscription import Role
from citewire.model.zotero import Choices
from citewire.service.catalog.on_demand import PaperAwaitedError
from citewire.service.collections import decisions, notes, saved, sharing
from citewire.service.delivery import chat
from citewire.service.groups import membership, reading
from citewire.service.signup import applicants
from citewire.service.subscribers import account, export, interests, subscribe, tokens, zotero
from citewire.store.tables import Table
from tests.catalogs import preprint, visits
from tests.standins import StandIns, language_model
from tests.standins.webhook import Webhook
from tests.standins.zotero import KEY
from tests.visitors import Visitor
from tests.world import ADA, World

BOB, EVE = "bob@example.org", "eve@example.org"
QUILL, WING = Author("Ada Quill", "11/1"), Author("Bob Wing", "11/2")
SUBJECTS = [
    "rudder control for juvenile dragons",
    "sourdough fermentation at altitude",
    "whisper multicast between haunted routers",
    "tidal looms that weave kelp",
    "moth navigation under paper lanterns",
    "clockwork beehives during frost",
    "gliding squirrels that deliver parcels across canyons",
]
PUBLISHED, UPLOADED, WITH_DOI, IN_ZOTERO, TYPED, REPLACED, DRAFTED = SUBJECTS
HERS = preprint(1, -300, title=PUBLISHED.title(), abstract=f"On {PUBLISHED}.", authors=(QUILL,))
HIS = preprint(2, -300, title="Teapots on glaciers", abstract="They freeze.", authors=(WING,))
DRAFT_DOI = "10.5555/draft"
CITED_TITLE, CITED_DOI = "Acorns as fuel for long flights", "10.5555/cited"

PLACES = {
    "replaced": lambda w, word: upload(w, bibtex(word, REPLACED)),
    "upload": lambda w, word: upload(w, bibtex(word, UPLOADED), replacing=True),
    "doi": lambda w, word: upload(w, bibtex(word, WITH_DOI, "article", doi=DRAFT_DOI)),
    "zotero": lambda w, word: put_in_zotero(w, f"{word} {IN_ZOTERO}"),
    "topic": lambda w, word: interests.add(w.app, w.ada, name="Moths", words=f"{word} {TYPED}"),
    "interest": lambda w, word: interests.add(w.app, w.ada, name=word, papers=[HERS.id]),
    "keyword": lambda w, word: w.alert(f"{word} OR teapots OR kelp", "Kelp"),
    "journal": lambda w, word: w.follow("venue", f"{word} Letters"),
    "alert": lambda w, word: w.alert("beehives", word),
    "collection": lambda w, word: saved.save(
        w.app, w.ada, HIS.id, saved.create(w.app, w.ada, word)
    ),
    "table": lambda w, word: give_table(w, word),
    "draft": lambda w, word: give_draft(w, word),
    "note": lambda w, word: reading.recommend(w.app, w.group.id, w.ada, HERS.id, word),
    "remark": lambda w, word: note_in_shared_collection(w, word),
    "awaited": lambda w, word: recommend_unknown_paper(w, word),
    "token": lambda w, word: tokens.create(w.app, w.ada, word),
    "guestupload": lambda w, word: as_guest(w, papers=bibtex(word, UPLOADED, "article")),
    "guesttopic": lambda w, word: as_guest(w, who=f"{word} lanterns"),
}
"""How Ada, or a guest, gives each thing. They run in this order, with a digest after each."""
OF_GUESTS = {"guestupload", "guesttopic"}

PAGES = [
    "/today",
    "/account",
    "/account/groups",
    "/saved?q=z",
    "/saved/notes",
    "/account/alerts?query=kelp",
    "/names?typed=Zq",
    "/people",
    f"/authors/{QUILL.pid}",
    f"/papers/{HERS.id}",
    f"/papers/{DRAFT_DOI}",
    f"/reading-list/results?papers={HERS.id}",
    *(f"/search?q={subject}" for subject in SUBJECTS),
]
OF_GROUP = ["", "/digests", "/members", "/alerts"]
CALLS = [
    "/recommendations",
    "/collections",
    "/notes",
    "/alerts",
    f"/papers/{HERS.id}",
    f"/papers/{DRAFT_DOI}",
    *(f"/search?q={subject}" for subject in SUBJECTS),
]


def marker(place):
    """A word that is its own stem, so that the index stores it unchanged."""
    return f"Zq{place}x"


def places_in(*texts):
    """The places whose markers are in these texts or bytes, also as mail encodes them."""
    raw = b" ".join(t if isinstance(t, bytes) else t.encode() for t in texts)
    searched = (raw + binascii.a2b_qp(raw)).lower()
    return {place for place in PLACES if marker(place).lower().encode() in searched}


def bibtex(word, subject, kind="unpublished", **more):
    fields = {
        "title": f"{word} {subject}",
        "abstract": f"We study {subject}, and call it {word}.",
        "author": f"Ada Quill and {word} Hidden",
        "journal": "Journal of Wishes",
        "year": 2026,
        **more,
    }
    return f"@{kind}{{key, {', '.join(f'{name} = {{{v}}}' for name, v in fields.items())}}}"


def upload(world, text, *, replacing=False):
    applicant = applicants.from_file(io.BytesIO(text.encode()), "mine.bib", Role.OWN).applicant
    applicant = replace(applicant, papers=(*applicant.papers, HERS), names=(QUILL.name,))
    subscribe.subscribe(world.app, applicant, ADA, replace_papers=replacing)


def give_table(world, word):
    """Fills a collection that has a section in her digest."""
    rows = (
        f"{word} {title},{word} is {title}.,{said}"
        for title, said in {REPLACED: 1, TYPED: 0}.items()
    )
    table = io.BytesIO("\n".join(["Title,Abstract,Include", *rows]).encode())
    screening = applicants.from_file(table, "screened.csv", Role.LIKED).applicant.screening
    review = saved.create(world.app, world.ada, "Review")
    decisions.fill(world.app, world.ada, review, screening, is_interest=True)


def note_in_shared_collection(world, word):
    """The collection is shared with Ada's group, and the note is not."""
    collection = saved.create(world.app, world.ada, "For the lab")
    saved.save(world.app, world.ada, HIS.id, collection)
    sharing.with_group(world.app, world.ada, collection, world.group.name, may_add=True)
    notes.write(world.app, world.ada, collection, HIS.id, word)


def put_in_zotero(world, title):
    creators = [{"firstName": "Ada", "lastName": "Quill"}]
    world.services.zotero.put("A", title=title, creators=creators, date="2026")
    zotero.connect(world.app, world.ada, KEY)
    zotero.choose(world.app, world.ada, Choices(whole_library=True))


def give_draft(world, word):
    """Uploads a draft with the word in each of its parts, to a collection that Bob may add to."""
    source = rf"""\documentclass{{article}} % {word}
    \title{{{word}: {DRAFTED}}} \author{{Ada Quill \and Eli {word}}}
    \begin{{document}} \maketitle
    \begin{{abstract}} We train {DRAFTED}, and call that {word}. \end{{abstract}}
    \section{{Introduction}} Nobody has tried {word} \cite{{{word},titled,named,own,coming}}.
    \section{{{word}}} The method is {word}. \input{{{word}-missing}} \bibliography{{{word}}}
    \end{{document}}"""
    private = f"year = 2020, note = {{{word}}}, abstract = {{{word}}}"
    entries = f"""
    @article{{{word}, title = {{{word}: {DRAFTED}}}, author = {{Al Ias}}, {private}}}
    @article{{titled, title = {{{CITED_TITLE}}}, author = {{Cy {word}}}, {private}}}
    @article{{named, title = {{{word}}}, doi = {{{CITED_DOI}}}, {private}}}
    @article{{own, title = {{Our next paper on {word}}}, author = {{Ada Quill}}, {private}}}
    @article{{coming, title = {{More and more of {word}}}, author = {{Di Friend}}, {private},
              journal = {{In preparation}}}}
    @article{{uncited, title = {{Older work on {word}}}, author = {{Flo Far}}, {private}}}"""
    world.thesis = saved.create(world.app, world.ada, "Thesis")
    saved.change(world.app, world.ada, world.thesis, name="Thesis", is_interest=True)
    sharing.with_group(world.app, world.ada, world.thesis, "Lab", may_add=True)
    files = [("file", (f"{word}.tex", source)), ("file", (f"{word}.bib", entries))]
    author = Visitor(world).log_in().open(f"/saved/{world.thesis}/draft")
    return author.press("Read the draft", files=files)


def recommend_unknown_paper(world, note):
    with pytest.raises(PaperAwaitedError):
        reading.recommend(world.app, world.group.id, world.ada, "10.5555/unknown", note)


def as_guest(world, **form):
    assert "/start/" in str(world.new_browser().post("/start", data=form).url)


def announce(world, week):
    """Publishes a paper on each subject, which only Ada's private things make relevant to her."""
    day = (world.time.now - world.began).days
    world.services.publish(
        preprint(10 * week + n, day, title=f"{subject.title()}, Part {week}", abstract=subject)
        for n, subject in enumerate(SUBJECTS)
    )


@pytest.fixture
def lab(time):
    """Ada and Bob are a group, and Eve is outside it. Ada shares all that a member can."""
    with ExitStack() as stack:
        services, hook = stack.enter_context(StandIns(time)), stack.enter_context(Webhook())
        summaries = {
            "summary_url": f"{services.url}/language_model/v1",
            "summary_model": language_model.MODEL,
            "summary_key": language_model.KEY,
        }
        world = World(time, services, **summaries)
        stack.enter_context(closing(world.app))
        world.began, world.hook = time.now, hook
        services.publish([HERS, HIS])
        world.add([HERS, HIS])
        ada, bob, _ = (
            subscribe.subscribe(world.app, applicants.Applicant(papers=(paper,)), email)
            for email, paper in {ADA: HERS, BOB: HIS, EVE: HERS}.items()
        )
        world.ada, world.group = ada.id, membership.save(world.app, "Lab", [ada, bob])
        membership.share_reasons(world.app, world.group.id, ada.id, True)
        for owner in (ada, world.group):
            chat.connect(world.app, owner, Service.JSON, hook.url, allow_private=True)
        yield world


def client_of(world, email):
    """A browser that is signed in, and also has a token for the API."""
    browser, number = Visitor(world).log_in(email).client, world.subscriber(email).id
    browser.headers["Authorization"] = f"Bearer {tokens.create(world.app, number, 'T')}"
    return browser


def seen_by(world, email):
    """All that the site and the API show to someone, by path."""
    browser = client_of(world, email)
    replies = {path: browser.get(path) for path in PAGES}
    replies |= {f"API {path}": browser.get(f"/api/v1{path}") for path in CALLS}
    failed = {path for path, reply in replies.items() if reply.status_code != 200}
    assert failed == {path for path in replies if DRAFT_DOI in path}
    replies |= {f"group{p}": browser.get(f"/account/groups/{world.group.id}{p}") for p in OF_GROUP}
    return {path: reply.text for path, reply in replies.items()}


def stored(world):
    """The places whose markers each table and each file of the home holds."""
    with world.app.database.read() as session:
        (schema := MetaData()).reflect(session.connection())
        # Citewire's own tables unpack their compressed columns.
        tables = {**schema.tables, **Table.metadata.tables}
        rows = {name: session.execute(table.select()) for name, table in tables.items()}
        # The repr of a `Row` would cut long values short.
        held = {name: repr(list(map(tuple, found))) for name, found in rows.items()}
    home = world.app.settings.home
    held |= {str(f.relative_to(home)): f.read_bytes() for f in home.rglob("*") if f.is_file()}
    return leaks(held)


def leaks(received):
    return {where: found for where, text in received.items() if (found := places_in(text))}


def test_what_only_a_subscriber_gave_us_reaches_nobody_else_and_goes_with_the_account(lab):
    letters = []
    for week, (place, plant) in enumerate(PLACES.items(), 1):
        plant(lab, marker(place))
        letters += lab.later()
        if week % 4 == 1:  # The first of these weeks has the upload that is then replaced.
            announce(lab, week)
            letters += lab.later(weeks=1)

    asked = {
        f"{visit.service} {n}": unquote_plus(visit.path).encode() + visit.body
        for n, visit in enumerate(lab.services.requests)
    }
    mailed = {f"{m.to} {n}": m.raw for n, m in enumerate(letters) if m.to != ADA}
    posted = {f"post {n}": json.dumps(post) for n, post in enumerate(lab.hook.posts)}
    assert leaks(asked | mailed | posted) == {}
    # Nobody typed a name. A query to DBLP spells words as patterns, which would hide a marker.
    assert not visits(lab, "dblp")
    assert leaks(seen_by(lab, EVE)) == {}
    shown_on = ("group", f"/papers/{HERS.id}", "/saved?q=z", "API /notes")
    assert leaks(seen_by(lab, BOB)) == {where: {"note"} for where in shown_on}
    shared = " ".join(paper["why"] for post in lab.hook.posts for paper in post["papers"])
    assert not re.search("moth|navigation|lantern|asked for", shared, re.IGNORECASE)

    # There was something to find, and each way out was in use.
    hers = [letter.raw for letter in letters if letter.to == ADA]
    assert places_in(*hers) >= {"replaced", "upload", "doi", "zotero"}
    kept = places_in(json.dumps(export.export(lab.app, lab.subscriber())))
    assert kept == PLACES.keys() - OF_GUESTS - {"replaced"}
    assert {post["title"] for post in lab.hook.posts if HERS.title in json.dumps(post)} == {
        "New papers",
        "New papers for Lab",
    }
    assert any(f"your paper “{HERS.title}”" in m.text for m in letters if m.to == BOB)
    bodies = b" ".join(asked.values())
    assert DRAFT_DOI.encode() in bodies
    assert f"{UPLOADED.title()}, Part".encode() in bodies  # At the summary endpoint.
    before = stored(lab)
    assert set().union(*before.values()) >= kept
    assert "upload" in before["digest"] & before["message"]
    assert any("upload" in found for where, found in before.items() if where.startswith("index"))

    account.delete(lab.app, lab.ada)

    assert {
        where: found - OF_GUESTS for where, found in stored(lab).items() if found - OF_GUESTS
    } == {}


def thesis_seen_in(world, browser):
    """All that someone gets from each route of Ada's thesis, by path."""
    api = (f"/api/v1{path}" for path in browser.get("/api/v1/openapi.json").json()["paths"])
    query = {"collection": world.thesis, "q": "squirrels"}
    seen = {}
    for route in (*browser.app.openapi()["paths"], *api):
        path = re.sub(r"{collection(_id)?}", str(world.thesis), route)
        if "{" not in path and re.search("saved|today|collection|recommend|export", path):
            seen[route] = browser.get(path, params=query).text
    return seen


@pytest.mark.parametrize("deleted", ["draft", "collection"])
def test_a_draft_reaches_only_its_author_until_it_is_shared_itself(lab, caplog, deleted):
    caplog.set_level(logging.DEBUG)
    lab.later()
    author = give_draft(lab, marker("draft"))
    announce(lab, 1)
    rival = preprint(99, title=DRAFTED.title(), abstract=f"We train {DRAFTED}, and call that new.")
    lab.services.publish([rival])
    letters = lab.later(days=1) + lab.later(weeks=1)

    asked = " ".join(unquote_plus(v.path) + v.body.decode() for v in lab.services.requests)
    assert (CITED_TITLE in asked, CITED_DOI in asked) == (True, True)
    posted = json.dumps(lab.hook.posts)
    others = [letter.raw for letter in letters if letter.to != ADA]
    addresses = author.open(author.address).page.xpath("//@href|//@action|//@formaction|//title")
    feed = lab.browser.get(lab.app.links.feed(lab.subscriber().feed_key)).text
    public = [asked, posted, *others, *map(str, addresses), author.texts("//title")[0], feed]
    assert places_in(*public, caplog.text) == set()
    assert not re.search("draft|Thesis", posted)
    assert "Close in wording to your draft" in feed
    assert places_in(author.text) == places_in(*(letter.raw for letter in letters)) == {"draft"}
    bob, eve = client_of(lab, BOB), client_of(lab, EVE)
    assert leaks(thesis_seen_in(lab, bob)) == leaks(thesis_seen_in(lab, eve)) == {}
    assert not {where for where in stored(lab) if where.startswith(("index", "embed", "record"))}

    [share] = sharing.of(lab.app, lab.ada, lab.thesis).shares
    sharing.change(lab.app, lab.ada, lab.thesis, share.id, shows_draft=True)
    assert leaks(thesis_seen_in(lab, bob)).keys() == {
        "/saved/{collection_id}/draft",
        "/api/v1/collections/{collection}/draft",
    }
    assert leaks(thesis_seen_in(lab, eve)) == {}

    if deleted == "draft":
        author.press("Remove the draft")
    else:
        author.follow("Settings").press("Delete this collection")
    # The Maildir stands for her mailbox, which keeps what was mailed to her.
    assert [where for where in stored(lab) if not where.startswith("outbox/")] == []


@pytest.mark.parametrize("guest", [True, False])
def test_only_the_titles_that_their_owner_ticks_are_searched(online, guest):
    entries = bibtex(marker("upload"), UPLOADED, "article") + bibtex(
        marker("doi"), TYPED, journal=""
    )
    visitor = Visitor(online)
    if guest:
        visitor.open(str(visitor.client.post("/start", data={"papers": entries}).url))
    else:
        upload(online, entries)
        online.later()
        visitor.log_in().open("/account/papers")
    online.work()
    assert places_in(*(visit.path for visit in online.services.requests)) == set()

    visitor.follow("Look them up by title").press("Send these titles")
    online.work()

    assert places_in(*(visit.path for visit in online.services.requests)) == {"upload"}
    assert places_in(*visitor.follow("Look them up by title").texts("//main")) == {"doi"}
