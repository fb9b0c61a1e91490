"""The files of `../shared/misread`, each with the right value that its README gives."""

import json
import os
import subprocess
import sys

import pytest

CONVERTED = {
    "pubmed-summary.txt": [
        {"id": "10.5555/km.2020.1", "title": "Kite injuries in coastal towns"},
        {"title": "Water uptake of roof moss", "authors": ["P. Dunmore"]},
    ],
    "feed-unlabelled-byline.xml": [
        {
            "authors": ["Mira Tolland", "Osk Verhane", "Pell Dunmore"],
            "abstract": "We logged the height of forty kites every minute for three summers.",
        }
    ],
    "glued-names.csv": [
        {"authors": ["Mira P. Tolland", "Osk Verhane", "Pell McDunmore"]},
        {"authors": ["Ada Quill"]},
    ],
    "ris-type-not-first.ris": [
        {"title": "Kite tails in gusts", "authors": ["Mira Tolland"], "date": "2019"},
        {"title": "Roof moss in towns", "authors": ["Osk Verhane"], "date": "2020"},
    ],
    "affiliation-as-author.xml": [{"authors": ["Mira Tolland", "Osk Verhane"]}],
    "csl-subtitle.json": [{"title": "KITE: tails and stability in gusts"}],
    "ris-abstract-label.ris": [
        {
            "abstract": "BACKGROUND - Kites cut hands. AIM - To count the cuts. "
            "CONCLUSIONS - Gloves prevent them."
        }
    ],
    "feed-bare-ampersand.xml": [{"title": "Kite makers and their R&D at sea"}],
    "date-loses-day.csv": [{"date": "2024-03-14"}],
}


@pytest.fixture
def misread(shared, monkeypatch):
    monkeypatch.setenv("CITEWIRE_OFFLINE", "1")
    return shared / "misread"


@pytest.mark.parametrize("name", CONVERTED)
def test_a_file_converts_to_its_right_values_with_no_complaint(cli, misread, name):
    run = cli("convert", misread / name)
    papers = list(map(json.loads, run.out.splitlines()))
    pairs = zip(papers, CONVERTED[name], strict=True)
    assert [{key: paper[key] for key in right} for paper, right in pairs] == CONVERTED[name]
    assert len(run.err.splitlines()) == 1


def test_bare_pubmed_ids_are_named_in_the_refusal(cli, misread):
    run = cli("convert", misread / "pubmed-unnamed.txt")
    assert run.status == 1
    assert "These are PubMed ids" in run.err
    assert "Save and the format PubMed" in run.err


def test_two_versions_of_a_preprint_are_one_paper(cli, misread):
    cli("import", misread / "preprint-versions.xml")
    assert len(json.loads(cli("search", "kite", "--json").out)["papers"]) == 1


def test_both_chapters_with_their_books_doi_are_found(cli, misread):
    cli("import", misread / "shared-book-doi.bib")
    assert "Water uptake of roof moss" in cli("search", "moss").out
    assert "Kite tails and stability in gusts" in cli("search", "kite").out


def member(cli, file):
    assert cli("subscribers", "import", file).status == 0
    return json.loads(cli("export", "--email", "mira@example.org").out)


def test_a_name_in_two_columns_is_kept(cli, misread):
    assert member(cli, misread / "members-split-name.csv")["names"] == ["Mira Tolland"]


def test_each_line_of_a_cell_is_a_topic(cli, misread):
    interests = member(cli, misread / "members-topic-lines.csv")["preferences"]["interests"]
    assert [interest["words"] for interest in interests] == ["kite stability", "roof moss"]


def test_a_member_is_reported_in_an_ascii_locale(misread):
    command = [sys.executable, "-c", "from citewire.daemon.cli import main; main()"]
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    arguments = ["subscribers", "import", misread / "ascii-locale.csv"]
    run = subprocess.run([*command, *arguments], capture_output=True, env=ascii_only, text=True)
    assert run.returncode == 0
    assert "mira@example.org" in run.stdout
