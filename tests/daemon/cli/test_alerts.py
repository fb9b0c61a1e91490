"""`citewire alerts`, on the fictional corpus."""

import json

import pytest

from citewire.daemon.demo.fiction import READER
from tests.world import ADA

HERS = ("--email", ADA)
SINCE = "2026-07-31"


@pytest.fixture
def stocked(cli, corpus):
    assert cli("import", corpus).status == 0
    assert cli("subscribe", READER, *HERS).status == 0
    return cli


def test_alerts_are_added_listed_and_removed(stocked):
    assert (
        stocked("alerts", "add", "title:ghost*", *HERS, "--name", "Ghosts", "--daily").status == 0
    )
    assert stocked("alerts", "add", "-dragon wool", *HERS, "--mute").status == 0
    assert stocked("alerts", "remove", "cited you", *HERS).status == 0

    listed = json.loads(stocked("alerts", "list", *HERS, "--json").out)["alerts"]

    assert [(alert["name"], alert["query"], alert["mode"]) for alert in listed] == [
        ("Ghosts", "title:ghost*", "daily"),
        ("-dragon wool", "-dragon wool", "mute"),
    ]
    assert "title:ghost*" in stocked("alerts", "list", *HERS).out


def test_the_preview_and_the_export_have_every_hit(stocked, literature):
    stocked("alerts", "add", "title:haunted", *HERS, "--name", "Ghosts")
    fitting = {p.id for p in literature if "haunted" in p.title.lower() and p.date >= SINCE}

    previewed = json.loads(stocked("digest", *HERS, "--since", SINCE, "--preview", "--json").out)
    stocked("digest", *HERS, "--since", SINCE)
    [exported] = json.loads(stocked("export", *HERS).out)["digests"]

    assert exported["alerts"] == previewed["alerts"]
    [papers] = [alert["papers"] for alert in exported["alerts"] if alert["name"] == "Ghosts"]
    assert {paper["id"] for paper in papers} == fitting != set()


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("add", "dragon AND"), "“AND” at character 8"),
        (("add", "category:cs.XX"), "not an arXiv category"),
        (("add", "dragon", "--mute", "--daily"), "Give one of them"),
        (("add", "dragon", "--name", "x" * 101), "up to 100 characters"),
        (("add", "dragon " * 600), "up to 4,000 characters"),
        (("remove", "dragon"), "There are: “Cited you”"),
    ],
)
def test_a_mistake_is_named(stocked, arguments, said):
    refused = stocked("alerts", *arguments, *HERS)
    assert (refused.status, said in refused.err) == (1, True)


@pytest.mark.parametrize(
    "steps",
    [
        "old subscribe alert new digest",
        "subscribe alert old since new digest",
        "old subscribe digest alert new since digest",
        "old subscribe alert new since digest",
    ],
)
def test_in_any_order_each_new_hit_is_previewed_and_sent_once(cli, tmp_path, steps):
    def corpus(name, *dates):
        papers = [
            {"id": f"fictional:{day}", "title": f"Jam of {day}", "date": day} for day in dates
        ]
        (path := tmp_path / f"{name}.jsonl").write_text("\n".join(map(json.dumps, papers)))
        return path

    def hits(digests):
        return sorted(p["id"] for one in digests for a in one["alerts"] for p in a["papers"])

    days = ["2026-06-01", "2026-07-01", "2026-08-01"]
    commands = {
        "old": ("import", corpus("old", "2026-05-01")),
        "new": ("import", corpus("new", *days)),
        "subscribe": ("subscribe", "--topic", "haunted ovens", *HERS),
        "alert": ("alerts", "add", "jam NOT 05", *HERS),
        "digest": ("digest", *HERS),
        "since": ("digest", *HERS, "--since", SINCE),
    }
    previews = []
    for step in steps.split():
        if step in ("digest", "since"):
            previews.append(json.loads(cli(*commands[step], "--preview", "--json").out))
        assert cli(*commands[step]).status == 0

    sent = json.loads(cli("export", *HERS).out)["digests"]
    assert hits(sent) == hits(previews) == [f"fictional:{day}" for day in days]
