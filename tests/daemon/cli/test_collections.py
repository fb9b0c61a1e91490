"""`citewire collections`, on a fictional table."""

import json

from tests.projects import TABLE
from tests.world import ADA

HERS = ("--email", ADA)


def test_a_table_fills_a_collection_whose_export_fills_another(cli, tmp_path):
    (table := tmp_path / "screened.csv").write_text(TABLE)
    assert cli("subscribe", "--topic", "dragons", *HERS).status == 0
    assert "has no collection" in cli("collections", "export", "Kelp", *HERS).err

    made = cli("collections", "fill", "Kelp", table, *HERS).out
    table.write_text(cli("collections", "export", "kelp", *HERS).out, encoding="utf-8")

    assert made == "Made “Kelp”: 2 rated relevant, 1 rated irrelevant, 1 undecided and left out.\n"
    assert "3 as before" in cli("collections", "fill", "kelp", table, *HERS).out
    assert cli("collections", "fill", "Copy", table, "--no-section", *HERS).status == 0
    assert cli("collections", "fill", "Copy", table, *HERS).status == 0
    listed = json.loads(cli("collections", "list", *HERS, "--json").out)["collections"]
    assert [(one["name"], one["size"], one["is_interest"]) for one in listed] == [
        ("Kelp", 2, True),
        ("Copy", 2, False),
    ]
    assert json.loads(cli("export", *HERS).out)["feedback"] == []
