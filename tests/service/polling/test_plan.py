"""A digest plans its subscriber's watches only if something has changed. All data is fictional."""

from dataclasses import replace

import pytest

from citewire.model.people import Author
from citewire.model.records import Origin
from citewire.model.subscription import Role
from citewire.service.polling import operator_fields, plan
from citewire.store import feedback, libraries, watches
from citewire.store.tables.polling import WatchKind
from tests.catalogs import preprint, published

QUILL = Author("Ada Quill", "11/1")
OWN = preprint(1, -300, authors=(QUILL,))
OTHER = preprint(2, -200, categories=("cs.DL",))


@pytest.fixture
def planned(world, monkeypatch):
    """The plans that are made after Ada's second digest."""
    world.add([OWN, OTHER])
    world.subscribe(QUILL.name, pid=QUILL.pid)
    world.later()
    world.later(weeks=1)
    made, original = [], watches.assign_each
    monkeypatch.setattr(watches, "assign_each", lambda *given: made.append(original(*given)))
    return made


def categories(world):
    plan.plan_changed(world.app, [row := world.subscriber()])
    with world.app.database.read() as session:
        return {w.target for w in watches.serving(session, row.id) if w.kind == WatchKind.CATEGORY}


def test_of_four_weekly_digests_one_plans_while_only_other_papers_arrive(world, planned):
    for week in range(4):
        world.add([preprint(10 + week, 7 * week, fresh=True)])
        assert world.later(weeks=1)
    assert len(planned) == 1


def test_a_new_paper_of_ones_own_changes_the_plan(world, planned):
    world.add([preprint(3, authors=(QUILL,), categories=("cs.CL",))])
    assert categories(world) == {"cs.AI", "cs.CL"}


def test_subscribers_who_are_planned_together_keep_their_own_watches(world, planned):
    bo = Author("Bo Reed", "11/2")
    world.subscribe(bo.name, pid=bo.pid, email="bo@example.org")
    world.add([preprint(3, authors=(QUILL,), categories=("cs.CL",))])
    world.add([preprint(4, authors=(bo,), categories=("cs.RO",))])
    planned.clear()
    plan.plan_changed(world.app, rows := [world.subscriber(), world.subscriber("bo@example.org")])
    with world.app.database.read() as session:
        targets = [{watch.target for watch in watches.serving(session, row.id)} for row in rows]
    assert targets == [{"11/1", "cs.AI", "cs.CL", "Daily Papers"}, {"11/2", "cs.RO"}]
    assert len(planned) == 1


def test_a_cross_listing_changes_the_plan(world, planned):
    world.add([replace(OWN, categories=("cs.CL",))], Origin.ARXIV)
    assert "cs.CL" in categories(world)


def test_a_rating_and_its_reversal_change_the_plan(world, planned):
    for relevant, expected in [(True, {"cs.AI", "cs.DL"}), (False, {"cs.AI"})]:
        with world.app.database.write() as session:
            feedback.record(session, world.subscriber().id, OTHER.id, relevant, world.time.now)
        assert categories(world) == expected


def test_unticking_a_paper_changes_the_plan(world, planned):
    with world.app.database.write() as session:
        libraries.add_papers(session, world.subscriber().id, [OWN.id], Role.OWN, ticked=False)
    assert categories(world) == set()


def test_a_category_in_the_settings_serves_every_subscriber(world, planned):
    world.app.settings = world.app.settings.model_copy(update={"arxiv_categories": ("cs.CL",)})
    operator_fields.pin(world.app)
    assert categories(world) == {"cs.AI", "cs.CL"}


def test_the_categories_of_cited_papers_count_when_they_come(world):
    world.add([published(1, -300, authors=(QUILL,), references=(OTHER.id,))])
    world.subscribe(QUILL.name, pid=QUILL.pid)
    world.later()
    assert categories(world) == set()
    world.add([OTHER])
    assert categories(world) == {"cs.DL"}
