"""`citewire subscribers`, with fictional people."""

import json
from pathlib import Path

import pytest

from citewire.model.people import Author
from citewire.store import dump, subscribers

BO, CY = "bo@example.org", "cy@example.org"
TABLE = f"""E-mail,Who,Topic
{BO},Bo Quill,
wei@example.org,Wei Fiction,
not an address,Bo Quill,
{CY},,woollen clouds
BO@example.org,Bo Quill,
nobody@example.org,,
"""


@pytest.fixture
def imported(cli, world):
    namesakes = tuple(Author(f"Wei Fiction 000{n}", f"00/{n}") for n in (1, 2))
    papers = [world.paper("Kites in fog", "Bo Quill"), world.paper("Woollen clouds", "Di Other")]
    world.add([*papers, type(papers[0])(id="w", title="Sails", authors=namesakes)])
    Path("lab.csv").write_text(TABLE)
    return cli("subscribers", "import", "lab.csv", "--added-by", "the <b>office", "--json")


def states(cli):
    listed = json.loads(cli("subscribers", "list", "--json").out)["subscribers"]
    return {one["email"]: one["state"] for one in listed}


def everything(world):
    with world.app.database.read() as session:
        return {name: list(rows) for name, rows in dump.tables(session)}


def test_an_import_keeps_the_good_rows_and_reports_the_others(cli, imported):
    rows = json.loads(imported.out)["rows"]

    results = [row["result"] for row in rows]
    assert results == ["added", "failed", "failed", "added", "skipped", "invited"]
    assert "00/1 (Wei Fiction 0001); 00/2" in rows[1]["detail"]
    assert imported.status == 1
    assert states(cli) == {BO: "active", CY: "active"}


def test_importing_again_changes_nothing(cli, imported, world):
    world.mail()
    before = everything(world)
    assert "0 added" in cli("subscribers", "import", "lab.csv").err
    assert everything(world) == before
    assert world.mail() == []


def test_the_welcome_says_who_added_them_and_its_link_lets_them_leave_for_good(
    cli, imported, world
):
    [welcome] = [letter for letter in world.mail() if letter.to == BO]
    assert "You were added by the <b>office." in welcome.text
    assert "ignore this message" not in welcome.text

    world.browser.post(welcome.link("/unsubscribe/"))

    assert "Only they can return" in cli("subscribers", "import", "lab.csv").out
    assert "only they can undo" in cli("subscribers", "resume", BO).err
    cli("subscribers", "move", BO, "new@example.org")
    assert states(cli)["new@example.org"] == "unsubscribed"


def test_a_subscriber_is_paused_resumed_moved_and_removed(cli, imported, world):
    cli("subscribers", "pause", BO.upper())
    assert (states(cli)[BO], world.subscriber(BO).due_at) == ("paused", None)
    cli("subscribers", "resume", BO)
    assert states(cli)[BO] == "active"
    assert world.subscriber(BO).due_at

    before = world.subscriber(BO)
    assert "has an account already" in cli("subscribers", "move", BO, CY).err
    cli("subscribers", "move", BO, "new@example.org")
    after = world.subscriber("new@example.org")
    assert after.id == before.id
    assert after.access_key != before.access_key

    assert "--yes" in cli("subscribers", "remove", CY).err
    assert CY in cli("subscribers", "list").out
    cli("subscribers", "remove", CY, "--yes")
    assert states(cli) == {"new@example.org": "active"}
    assert "is not a subscriber" in cli("subscribers", "pause", CY).err


@pytest.mark.parametrize("cure", [["resume", BO], ["move", BO, "new@example.org"]])
def test_a_stop_after_bounces_ends_with_resume_or_a_new_address(cli, imported, world, cure):
    with world.app.database.write() as session:
        row = subscribers.by_email(session, BO)
        row.unsubscribed_at, row.stop_reason, row.due_at = world.time.now, "dead address", None
    assert states(cli)[BO] == "stopped"

    cli("subscribers", *cure)

    assert states(cli)[cure[-1]] == "active"
    assert world.subscriber(cure[-1]).due_at
