"""A table of screening decisions describes a reader. The papers are fictional."""

import io
import json

import pytest
from sqlmodel import select

from citewire.model.errors import InputError, NotFoundError
from citewire.model.subscription import Role
from citewire.service.digests import build
from citewire.service.operations import maintenance
from citewire.service.signup import applicants
from citewire.service.subscribers import export, feedback, members, subscribe
from citewire.store.tables.catalog import PaperRow
from citewire.store.tables.polling import LookupRow
from tests.visitors import Visitor
from tests.world import ADA

BO = "bo@example.org"
TABLE = "title,label_included\n" + "".join(
    f"Kites of size {n} in fog,{label}\n" for n, label in enumerate([1] * 3 + [0] * 10 + [""] * 2)
)
COUNTS = "3 rated relevant, 10 rated irrelevant, 2 undecided"


def screen(world, text, email=ADA):
    application = applicants.from_file(io.BytesIO(text.encode()), "screened.csv", Role.LIKED)
    return subscribe.subscribe(world.app, application.applicant, email)


def ratings(world, email=ADA):
    rated = export.export(world.app, world.subscriber(email))["feedback"]
    return {one["title"]: one["relevant"] for one in rated}


def test_the_command_stores_ratings_and_says_how_many(cli, tmp_path):
    (tmp_path / "screened.csv").write_text(TABLE)
    result = cli("subscribe", "screened.csv", "--like", "--email", ADA)
    held = json.loads(cli("export", "--email", ADA).out)

    assert COUNTS in result.err
    assert "with 13 ratings." in result.out
    assert held["papers"] == []
    assert sorted(one["relevant"] for one in held["feedback"]) == [False] * 10 + [True] * 3


def test_a_visitor_signs_up_with_a_table_and_can_undo_one_of_its_ratings(world):
    visitor = Visitor(world).open("/").press("Use these papers", files={"file": ("a.csv", TABLE)})
    assert COUNTS in visitor.text
    visitor.press("Subscribe", email=ADA)
    visitor.open(world.later()[-1].link("/confirm/")).press("Confirm")
    assert len(ratings(world)) == 13

    visitor.open("/account/feedback").press("Relevant", near="size 0 in fog")
    assert len(ratings(world)) == 12

    more = {"file": ("a.csv", "title,keep\nMoths at lamps,no")}
    visitor.open("/account/papers").press("Add these papers", files=more)
    assert "0 rated relevant, 1 rated irrelevant" in visitor.text
    assert ratings(world)["Moths at lamps"] is False


@pytest.mark.parametrize(("kept", "rejected"), [("moths", "kites"), ("kites", "moths")])
def test_ratings_of_papers_that_the_catalog_lacks_count_in_the_ranking(
    world, literature, kept, rejected
):
    new = {
        "moths": world.paper("Moths circle lamps at night", "Ann One"),
        "kites": world.paper("Kites circle towers at night", "Ben Two"),
    }
    world.add([*literature, *new.values()])
    rows = [f"{paper.title} again,1" for paper in new.values()]
    without = screen(world, "\n".join(["title,included", *rows]), BO)
    rows.append(f"{new[rejected].title} in winter,0")
    rejecting = screen(world, "\n".join(["title,included", *rows]))
    maintenance.tidy(world.app)

    before, after = (
        {item.paper.id: item.score for item in (*digest.items, *digest.runners_up)}
        for digest in build.preview(world.app, [without, rejecting], None)
    )
    assert set(list(before)[:2]) == {paper.id for paper in new.values()}
    assert next(iter(after)) == new[kept].id
    assert after.get(new[rejected].id, 0) < before[new[rejected].id]


def test_a_rated_upload_is_nobody_elses_and_goes_with_the_account(world):
    screen(world, "doi,title,included\n10.5555/a,My secret kite,1\n10.5555/b,My secret moth,0")
    with pytest.raises(NotFoundError):
        feedback.rate(world.app, screen(world, TABLE, BO), "10.5555/a", True)
    screen(world, "doi,title,included\n10.5555/a,,1\n10.5555/b,Another text,0", BO)

    assert ratings(world) == {"My secret kite": True, "My secret moth": False}
    assert "secret" not in str(ratings(world, BO))
    members.remove(world.app, ADA)
    with world.app.database.read() as session:
        assert "secret" not in str(session.exec(select(PaperRow.title)).all())


def test_a_paper_that_is_rejected_by_its_doi_alone_is_looked_up(world):
    screen(world, "doi,label_included\n10.5555/a,1\n10.5555/b,0\n10.5555/c,")
    with world.app.database.read() as session:
        assert set(session.exec(select(LookupRow.identifier))) == {"10.5555/a", "10.5555/b"}


def test_rejections_alone_start_no_subscription(world):
    with pytest.raises(InputError, match="marks no paper as relevant"):
        screen(world, "title,included\nKites in fog,0")
    assert not world.subscriber()
