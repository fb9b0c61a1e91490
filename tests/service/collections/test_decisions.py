"""A collection learns by itself, from single ratings and from tables. All papers are fictional."""

import csv
import io

import pytest
from sqlmodel import select

from citewire.model.chat import Service
from citewire.model.drafts import Draft
from citewire.model.errors import InputError, NotAllowedError, NotFoundError
from citewire.model.people import Author
from citewire.model.subscription import Applicant, Role
from citewire.service.collections import decisions, drafts, saved
from citewire.service.delivery import chat
from citewire.service.digests import build
from citewire.service.recommendations import today
from citewire.service.signup import applicants
from citewire.service.subscribers import account, export, subscribe
from citewire.store import dump, feedback, watches
from citewire.store.tables.chat import PostRow
from citewire.store.tables.polling import WatchKind
from citewire.store.tables.saved import ShareRow
from tests.catalogs import held, preprint, published, visits
from tests.journals import article
from tests.projects import TABLE, Projects, field_of
from tests.visitors import Visitor
from tests.world import ADA


@pytest.fixture
def lab(ada, literature):
    return Projects(ada, literature)


@pytest.fixture
def review(world):
    """The id of an empty collection of Ada's, who has written one paper."""
    world.add([own := preprint(1, -300)])
    ada = subscribe.subscribe(world.app, Applicant(papers=(own,)), ADA)
    return saved.create(world.app, ada.id, "Review")


def fill(world, collection, text, *, keep_undecided=False, is_interest=True, email=ADA):
    read = applicants.from_file(io.BytesIO(text.encode()), "screened.csv", Role.LIKED)
    screening = decisions.screening_of(read.applicant, keep_undecided=keep_undecided)
    owner = world.subscriber(email).id
    return decisions.fill(world.app, owner, collection, screening, is_interest=is_interest)


def decided(world, collection, email=ADA):
    rated, _ = decisions.listed(world.app, world.subscriber(email).id, collection)
    return {one.paper.title: one.relevant for one in rated}


def ranked(world, collection=None):
    page = today.recommendations(world.app, world.subscriber(), collection=collection)
    return [(item.paper.id, item.score) for item in page.items]


def next_digest(world):
    return build.preview(world.app, [world.subscriber()], None)[0]


def test_ratings_in_one_collection_leave_every_other_order_exactly_unchanged(lab):
    def others():
        digest = next_digest(lab.world)
        return (
            ranked(lab.world),
            ranked(lab.world, lab.weather),
            digest.items,
            digest.collections[1],
        )

    before, its_own = others(), ranked(lab.world, lab.ghosts)
    assert all(before)
    # These are the best papers of all three lists, so each list would feel a shared rating.
    rated = {before[0][0][0]: False, before[1][0][0]: False, its_own[0][0]: False}
    rated[before[0][1][0]] = True
    for key, relevant in rated.items():
        decisions.decide(lab.world.app, lab.ada, lab.ghosts, key, relevant)

    assert others() == before
    after = ranked(lab.world, lab.ghosts)
    assert rated.keys().isdisjoint(key for key, _ in after)
    assert [key for key, _ in after] != [key for key, _ in its_own if key not in rated]
    with lab.world.app.database.read() as session:
        assert feedback.of(session, lab.ada) == {}

    for key in rated:
        decisions.decide(lab.world.app, lab.ada, lab.ghosts, key, None)
    assert ranked(lab.world, lab.ghosts) == its_own


def test_general_ratings_leave_a_collections_order_unchanged(lab):
    before = ranked(lab.world, lab.ghosts)
    with lab.world.app.database.write() as session:
        feedback.record(session, lab.ada, before[0][0], False, lab.world.time.now)
    assert ranked(lab.world, lab.ghosts) == before


def test_each_section_has_its_own_subject_and_no_paper_comes_twice(lab):
    # These two compete with an earlier collection, and with Ada's own papers.
    lab.collect("More ghosts", "Ghost")
    lab.collect("Dragons", "Dragon")

    digest = next_digest(lab.world)

    subjects = {one.name: {lab.fields[i.paper.id] for i in one.items} for one in digest.collections}
    assert subjects == {
        "Ghosts": {"Ghost"},
        "Weather": {"Weather"},
        "More ghosts": {"Ghost"},
        "Dragons": {"Dragon"},
    }
    shown = [item.paper.id for item in digest.all_items]
    assert len(shown) == len(set(shown))


def test_mutes_and_alerts_hold_in_a_section(lab):
    first, second, *_ = (item.paper for item in next_digest(lab.world).collections[0].items)
    lab.world.alert(f'title:"{first.title}"', mode="mute")

    assert first.id not in dict(ranked(lab.world, lab.ghosts))
    lab.world.alert(f'title:"{second.title}"')
    digest = build.preview(lab.world.app, [lab.world.subscriber()], "2026-08-14")[0]
    assert second.id in {hit.paper.id for alert in digest.alerts for hit in alert.hits}
    assert {first.id, second.id}.isdisjoint(item.paper.id for item in digest.all_items)


def test_a_section_is_stored_and_exported_and_reaches_no_chat_channel(lab):
    # The installation is offline, so the post stays in its outbox.
    url, app = "http://127.0.0.1/never-asked", lab.world.app
    chat.connect(app, lab.world.subscriber(), Service.JSON, url, allow_private=True)
    build.build_now(app, [lab.ada], None)
    with app.database.read() as session:
        posted = session.exec(select(PostRow.content)).one()
    [letter] = lab.world.later()

    sent = export.export(lab.world.app, lab.world.subscriber())["digests"][-1]
    assert [one["name"] for one in sent["collections"]] == ["Ghosts", "Weather"]
    titles = [paper["title"] for one in sent["collections"] for paper in one["papers"]]
    assert letter.titles[-len(titles) :] == titles
    assert sent["papers"][0]["title"] in posted
    assert not [text for text in ("Ghosts", "Weather", *titles) if text in posted + letter.subject]
    again = build.preview(lab.world.app, [lab.world.subscriber()], "2026-08-14")[0]
    assert not [item for item in again.chosen if item.paper.title in titles]


def test_an_empty_collection_is_offered_nothing(lab):
    empty = saved.create(lab.world.app, lab.ada, "Empty")
    saved.change(lab.world.app, lab.ada, empty, name="Empty", is_interest=True)
    assert [one.name for one in next_digest(lab.world).collections] == ["Ghosts", "Weather"]
    assert ranked(lab.world, empty) == []


def test_a_draft_alone_earns_a_section_whose_reasons_do_not_quote_it(world, review):
    owner = world.subscriber().id
    draft = Draft(title="Zqx looms", abstract="We weave wet kelp on tidal looms, and call it Zqx.")
    drafts.put(world.app, owner, review, draft)
    saved.change(world.app, owner, review, name="Review", is_interest=True)
    close = preprint(2, title="Tidal looms weave kelp", abstract="Wet kelp is woven.", fresh=True)
    world.add([close, *(preprint(number, fresh=True) for number in range(3, 30))])

    [section] = next_digest(world).collections

    assert [(item.paper.id, item.why) for item in section.items] == [
        (close.id, "Close in wording to your draft.")
    ]


def test_a_table_fills_a_collection_and_a_newer_one_updates_it(world, review):
    assert fill(world, review, TABLE) == decisions.Filled(2, 1, 0, 0, 1)
    newer = TABLE.replace("each tide.,yes", "each tide.,no").replace("salt.,", "salt.,yes")
    newer = newer.replace("kelp.,no", "kelp.,maybe")

    assert fill(world, review, newer) == decisions.Filled(1, 1, 1, 1, 1)

    assert decided(world, review) == {
        "Kelp looms at low tide in the north": True,
        "Tidal looms that weave wet kelp": False,
        "=Kelp as fodder for island sheep": False,
        "Kelp in soup": True,
    }
    kept = saved.papers(world.app, world.subscriber().id, review)
    assert {paper.title for paper in kept} == {
        "Kelp looms at low tide in the north",
        "Kelp in soup",
    }


def test_a_decided_paper_is_not_offered_when_a_source_announces_it(world, review):
    fill(world, review, TABLE)
    about = {"abstract": "We weave kelp on tidal looms.", "fresh": True}
    world.add(
        [
            preprint(2, title="Tidal Looms That Weave Wet Kelp.", **about),
            preprint(
                3, title="Kelp as fodder for island sheep", authors=(Author("Dov Wick"),), **about
            ),
            new := preprint(4, title="Faster tidal looms for kelp", **about),
        ]
    )
    [letter] = world.later()
    assert "Collection: Review" in letter.text
    assert [key for key, _ in ranked(world, review)] == [new.id]
    assert [title for title in letter.titles if "kelp" in title.lower()] == [new.title]


def test_the_export_makes_the_same_collection_again(world, review):
    owner = world.subscriber().id
    unnamed = preprint(3, id="fictional:3", title="Kelp", authors=())
    world.add([preprint(2, title="Kelp, $x<y$ and “looms”"), unnamed])
    fill(world, review, TABLE)
    decisions.decide(world.app, owner, review, unnamed.id, False)
    saved.save(world.app, owner, preprint(2).id, review)
    table = decisions.as_table(world.app, owner, review)

    assert fill(world, review, table) == decisions.Filled(0, 0, 0, 5, 0)
    fill(world, copy := saved.create(world.app, owner, "Copy"), table)

    assert decisions.as_table(world.app, owner, copy) == table
    assert decisions.listed(world.app, owner, copy) == decisions.listed(world.app, owner, review)
    cells = [cell for row in csv.reader(io.StringIO(table)) for cell in row]
    assert " =Kelp as fodder for island sheep" in cells  # No spreadsheet takes it for a formula.


def test_a_file_without_decisions_is_kept_only_on_request(world, review):
    with pytest.raises(InputError, match="No decision was found"):
        fill(world, review, preprint(1, -300).id)
    assert fill(world, review, preprint(1, -300).id, keep_undecided=True).relevant == 1


def test_a_table_past_the_limit_stores_nothing(world, review, monkeypatch):
    monkeypatch.setattr(decisions, "MOST_PAPERS", 1)
    with pytest.raises(InputError, match="limit of 1 relevant papers"):
        fill(world, review, TABLE)
    assert decided(world, review) == {}


def test_saving_a_rejected_paper_outweighs_the_rejection(world, review):
    world.add([paper := preprint(2)])
    owner = world.subscriber().id
    decisions.decide(world.app, owner, review, paper.id, False)
    saved.save(world.app, owner, paper.id, review)
    assert decided(world, review) == {paper.title: True}
    assert decisions.on_papers(world.app, owner, {paper.id: review}) == {paper.id: True}


def test_two_reviewers_of_one_unknown_paper_each_keep_their_own_text(world, review):
    bo = subscribe.subscribe(world.app, Applicant(papers=(preprint(1, -300),)), "bo@example.org")
    his = saved.create(world.app, bo.id, "His")
    fill(world, review, "Title,DOI,Include\nHer secret title,10.5555/x,no\n")
    fill(world, his, "DOI,Include\n10.5555/x,yes\n", email=bo.email)

    assert decided(world, review) == {"Her secret title": False}
    assert decided(world, his, bo.email) == {"": True}
    with pytest.raises(NotFoundError):
        decisions.listed(world.app, bo.id, review)


def test_a_colleague_sees_only_the_kept_papers_that_are_public(world, review):
    bo = subscribe.subscribe(world.app, Applicant(papers=(preprint(1, -300),)), "bo@example.org")
    world.add([public := preprint(2), preprint(3)])
    fill(world, review, TABLE)
    fill(world, review, f"arXiv,Include\n{public.id},1\n{preprint(3).id},0\n")
    with world.app.database.write() as session:
        session.add(ShareRow(collection_id=review, email=bo.email, may_add=True))

    assert [paper.id for paper in saved.papers(world.app, bo.id, review)] == [public.id]
    with pytest.raises(NotAllowedError):
        decisions.as_table(world.app, bo.id, review)


@pytest.mark.parametrize("whole_account", [False, True])
def test_a_tables_papers_go_with_the_collection_or_the_account(world, review, whole_account):
    fill(world, review, TABLE)
    [exported] = export.export(world.app, owner := world.subscriber())["collections"]
    assert {one["title"]: one["relevant"] for one in exported["decisions"]} == decided(
        world, review
    )

    if whole_account:
        account.delete(world.app, owner.id)
    else:
        saved.delete(world.app, owner.id, review)

    assert [held(world, one["id"]) for one in exported["decisions"]] == [None] * 3
    with world.app.database.read() as session:
        assert not [
            rows for name, rows in dump.tables(session) if name == "rejected_paper" and [*rows]
        ]


def test_a_collections_categories_are_watched_while_it_is_followed(world, review):
    def categories():
        with world.app.database.read() as session:
            serving = watches.serving(session, owner)
        return {watch.target for watch in serving if watch.kind == WatchKind.CATEGORY}

    owner = world.subscriber().id
    # Among her own newer papers, this old one would be outvoted.
    world.add([old := preprint(2, -5000, categories=("cs.RO",))])
    fill(world, review, f"arXiv,Include\n{old.id},1\n")
    assert categories() == {"cs.AI", "cs.RO"}

    saved.change(world.app, owner, review, name="Review", is_interest=False)
    assert categories() == {"cs.AI"}


@pytest.mark.parametrize("named", ["DOI", "Title,Journal"])
def test_a_review_stays_up_to_date_with_the_journal_of_its_papers(online, named):
    kept, new = [article(number, -400) for number in (1, 2)], article(3, 9)
    online.services.publish([own := preprint(9, -300), *kept, new])
    ada = subscribe.subscribe(online.app, Applicant(papers=(own,)), ADA)
    rows = (p.id if named == "DOI" else f"{p.title} on roofs in the rain,{p.venue}" for p in kept)
    table = f"{named},Include\n" + "".join(f"{row},yes\n" for row in rows)
    fill(online, saved.create(online.app, ada.id, "Moss"), table)

    letters = [letter for days in (0, 7, 3, 4) for letter in online.later(days=days)]

    assert "Collection: Moss" in letters[-1].text
    assert [title for letter in letters for title in letter.titles] == [new.title]


@pytest.mark.parametrize(
    ("author", "abstract", "is_offered"),
    [
        ("Dov Wick", "Sheep eat kelp on tidal looms.", False),
        ("Dov Wick", "", False),
        ("Dov Wick", "A new survey of how we weave kelp.", True),
        ("Ilse Moss", "", True),
    ],
)
def test_a_short_title_of_another_year_is_told_by_its_abstract_or_authors(
    world, review, author, abstract, is_offered
):
    fill(world, review, TABLE + 'Kelp looms,"Wick, Dov",2001,Sheep eat kelp on tidal looms,no\n')
    about = {"authors": (Author(author),), "abstract": abstract, "fresh": True}
    world.add([new := preprint(2, title="Kelp Looms.", **about)])
    world.later()
    assert (new.id in dict(ranked(world, review))) is is_offered


def test_a_tables_titles_are_looked_up_only_on_request(online):
    known = published(1, -99)
    online.services.publish([known])
    ada = subscribe.subscribe(online.app, Applicant(), ADA)
    row = f"{known.title},{known.authors[0].name},{known.year},{known.venue},yes"
    review = saved.create(online.app, ada.id, "Review")
    fill(online, review, f"Title,Authors,Year,Journal,Include\n{row}\n")
    online.work()
    assert not visits(online, "semantic_scholar", "search")

    page = Visitor(online).log_in().open(f"/saved/{review}/decisions")
    page.follow("Look them up by title").press("Send these titles")
    assert "The titles will be looked up." in page.text
    online.work()

    [one], _ = decisions.listed(online.app, ada.id, review)
    assert (one.catalogued, one.relevant, one.paper.abstract) == (True, True, known.abstract)


def test_someone_with_nothing_but_collections_gets_a_whole_digest(lab, literature):
    bo = subscribe.subscribe(lab.world.app, Applicant(), "bo@example.org")

    def subjects_after_adding(field):
        ids = [paper.id for paper in literature if field_of(paper) == field][-8:]
        table = "citewire_id,Include\n" + "".join(f"{key},1\n" for key in ids)
        fill(lab.world, saved.create(lab.world.app, bo.id, field), table, email=bo.email)
        [digest] = build.preview(lab.world.app, [lab.world.subscriber(bo.email)], None)
        assert digest.items == digest.runners_up == ()
        return [[field_of(item.paper) for item in one.items] for one in digest.collections]

    assert subjects_after_adding("Ghost") == [["Ghost"] * 10]
    assert subjects_after_adding("Weather") == [["Ghost"] * 5, ["Weather"] * 5]
    [letter] = [one for one in lab.world.later() if one.to == bo.email]
    assert len(letter.titles) == 10
    assert (
        "lists of their own: Ghost, Weather"
        in Visitor(lab.world).log_in(bo.email).open("/today").text
    )
