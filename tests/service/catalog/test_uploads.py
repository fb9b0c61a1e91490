"""What one subscriber uploads reaches no other, and goes with them."""

import io
from itertools import permutations

import pytest
from sqlmodel import select

from citewire.model.people import Author
from citewire.model.records import Origin
from citewire.model.subscription import Role
from citewire.service.digests import build
from citewire.service.signup import applicants
from citewire.service.subscribers import account, export, library, subscribe
from citewire.store.tables.catalog import RecordRow
from tests.catalogs import preprint, published
from tests.world import ADA

DOI = "10.5555/unknown"


def upload(title=None, author="Bob Fictional", doi=DOI):
    entry = f"@article{{x, title={{{title}}}, author={{{author}}}, doi={{{doi}}}, year=2026,"
    text = f"{entry} abstract={{Private notes.}}}}" if title else doi
    return applicants.from_file(io.BytesIO(text.encode()), "a file", Role.LIKED).applicant


def titles(world, row):
    return [entry.title for entry in library.get(world.app, row.id).entries]


@pytest.mark.parametrize("given", list(permutations(["Bob's title", "Cy's title", ""])))
def test_each_who_gives_one_identifier_sees_their_own_text_alone(world, given):
    rows = [
        subscribe.subscribe(world.app, upload(t), f"{n}@example.org") for n, t in enumerate(given)
    ]
    assert [titles(world, row) for row in rows] == [[title] for title in given]


@pytest.mark.parametrize("given", [("", "Mended"), ("Mended", ""), ("Mispelt", "Mended")])
def test_a_paper_that_one_subscriber_gives_twice_is_one_paper(world, given):
    row = subscribe.subscribe(world.app, upload(given[0]), ADA)
    subscribe.extend(world.app, row.id, upload(given[1]))
    assert [(e.key, e.title) for e in library.get(world.app, row.id).entries] == [(DOI, "Mended")]


def test_no_reason_names_what_another_subscriber_uploaded(world):
    ada, soup = Author("Ada Quill", "11/1"), {"abstract": "Leeks.", "references": ()}
    world.add([published(1, -400, authors=(ada,), references=(DOI,))], Origin.DBLP)
    world.add([preprint(n, -300, title=f"Soup {n}", **soup) for n in range(10, 40)])
    world.add([preprint(n, title=f"Soup {n}", fresh=True, **soup) for n in range(50, 70)])
    world.add([citer := preprint(2, references=(DOI,), fresh=True)])
    subscribe.subscribe(world.app, upload("Secret", citer.authors[0].name), "bob@example.org")

    [shown] = build.preview(world.app, [world.subscribe(ada.name, pid=ada.pid)], None)

    assert shown.items[0].paper.id == citer.id
    assert "Secret" not in shown.items[0].why


@pytest.mark.parametrize("doi", ["", "10.5555/p1"])
def test_of_an_upload_that_a_source_describes_only_the_identifier_is_kept(world, doi):
    paper = published(1, -30)
    row = subscribe.subscribe(world.app, upload(paper.title, paper.authors[0].name, doi), ADA)
    world.add([paper], Origin.SEMANTIC_SCHOLAR)
    assert [(e.key, e.matched) for e in library.get(world.app, row.id).entries] == [
        (paper.id, True)
    ]

    account.delete(world.app, row.id)

    with world.app.database.read() as session:
        assert "Private" not in "".join(session.exec(select(RecordRow.content)))


@pytest.mark.parametrize("ending", [".", " in “quoted” words", " at great length" * 10])
def test_past_digests_stop_quoting_an_upload_that_is_removed(world, ending):
    given = upload(f"Quokka kites and tidal looms{ending}")
    subscribe.subscribe(world.app, given, ADA)
    subscribe.subscribe(world.app, upload("Clockwork beehives", doi="10.5555/kept"), ADA)
    new = ["Kites and tidal looms", "Clockwork beehives in frost", "Rye", "Moths", "Teapots"]
    world.add([world.paper(title) for title in new])
    world.later()

    def past():
        return str(export.export(world.app, world.subscriber())["digests"])

    assert "“Quokka" in past()

    kept = upload("Clockwork beehives", doi="10.5555/kept")
    subscribe.subscribe(world.app, kept, ADA, replace_papers=True)

    assert "Quokka" not in past()
    assert "“[removed]”" in past()
    assert "“Clockwork beehives”" in past()
