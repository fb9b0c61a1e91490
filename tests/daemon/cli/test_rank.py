"""`citewire rank` and `citewire evaluate`, on the demo's fictional literature."""

import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from citewire.daemon.cli import main
from citewire.daemon.demo import fiction
from citewire.formats.corpus import corpus_line
from citewire.model.people import Author

RANK = ["rank", "--corpus", "papers.jsonl", "--since", "2026-07-01", "--readers", "names.txt"]
EVALUATE = ["evaluate", "--corpus", "papers.jsonl", "--horizon", "1", "--condition", "full"]


@pytest.fixture
def run(literature, monkeypatch, capsys):
    """Gives the exit status, the output and the messages."""
    Path("papers.jsonl").write_text("".join(f"{corpus_line(p)}\n" for p in literature))
    Path("names.txt").write_text(fiction.READER)
    monkeypatch.setenv("CITEWIRE_EMBEDDING_MODEL", "off")
    monkeypatch.setattr("citewire.logs.start_logging", lambda style: None)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["citewire", *arguments])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    return run


def test_each_reader_gets_a_line_of_new_papers_by_others(run, literature, tmp_path):
    status, output, _ = run(*RANK, "--json", "--top", "1000")

    [line] = map(json.loads, output.splitlines())
    new = [p for p in literature if p.date >= "2026-07-01"]
    assert (status, line["reader"]) == (0, fiction.READER)
    assert {p["id"] for p in line["papers"]} == {
        p.id for p in new if Author(fiction.READER) not in p.authors
    }
    assert line["papers"][0].keys() == {"id", "score", "why"}
    assert not (tmp_path / "home").exists()


def test_a_reader_may_be_a_library_and_clicks_in_a_corpus_without_references(run, literature):
    bare = [replace(p, references=None, venue=None, authors=()) for p in literature]
    Path("papers.jsonl").write_text("".join(f"{corpus_line(p)}\n" for p in bare))
    ghosts = [p.id for p in bare if "study of ghost" in p.abstract]
    readers = [
        {"reader": "library", "liked": [*ghosts[:4], "missing"]},
        {"reader": "clicks", "relevant": ghosts[:4], "irrelevant": [ghosts[-1]]},
        {"reader": "nobody"},
    ]
    Path("names.txt").write_text("\n".join(map(json.dumps, readers)))

    status, output, messages = run(*RANK, "--json", "--top", "3")

    library, clicks = (
        {p["id"] for p in json.loads(line)["papers"]} for line in output.splitlines()
    )
    assert (status, len(library), len(clicks)) == (0, 3, 3)
    assert library <= set(ghosts)
    assert clicks <= set(ghosts[:-1])
    assert "such as 'missing'" in messages
    assert "'nobody' has no paper" in messages


def test_an_unknown_reader_and_a_broken_line_are_named_and_the_rest_goes_on(run):
    Path("names.txt").write_text("Nobody Atall\r\n\r\nQUILLFEATHER, Ada\r\n", "utf-16")
    with Path("papers.jsonl").open("a") as corpus:
        corpus.write('{"id": "torn\n')

    status, output, messages = run(*RANK, "--top", "2")

    assert (status, output.splitlines()[0], output.count("[fictional:")) == (
        0,
        "QUILLFEATHER, Ada",
        2,
    )
    assert "'Nobody Atall' is not an author in the corpus" in messages
    assert "not valid JSON" in messages


def test_two_runs_print_the_same(run):
    command = [sys.executable, "-c", "from citewire.daemon.cli import main; main()", *RANK]
    other = subprocess.check_output([*command, "--json"], env=os.environ | {"PYTHONHASHSEED": "7"})
    assert run(*RANK, "--json")[1] == other.decode()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([*RANK, "--since", "2030"], "No paper in papers.jsonl is dated from 2030 on"),
        ([*RANK, "--since", "2000"], "has no paper before 2000"),
        ([*RANK, "--since", "June"], "is not a date"),
        ([*RANK, "--method", "magic"], "There is no method 'magic'"),
        ([*RANK, "--readers", "gone.txt"], "no such file"),
        ([*RANK, "--readers", os.devnull], "names no reader"),
        ([*EVALUATE, "--window", "1990"], "The window 1990 has 0 arrivals"),
        ([*EVALUATE, "--window", "2023", "--window", "2024"], "once for each --corpus"),
        ([*EVALUATE, "--task", "magic"], "There is no task 'magic'"),
        ([*EVALUATE, "--plot", "plot.doc"], "Cannot draw into plot.doc"),
        ([*EVALUATE, "--embeddings"], "without a model"),
    ],
)
def test_bad_input_is_explained(run, arguments, message):
    status, output, messages = run(*arguments)
    assert (status, output) == (1, "")
    assert message in messages


def test_evaluate_prints_json_and_draws(run):
    pytest.importorskip("matplotlib")
    options = ["--window", "2023,2024", "--method", "darwr", "--json", "--plot", "plot.svg"]
    rows = json.loads(run(*EVALUATE, *options)[1])["results"]

    first, second, mean = (r for r in rows if (r["method"], r["papers"]) == ("darwr", "all"))
    assert mean["ndcg@10"] == pytest.approx((first["ndcg@10"] + second["ndcg@10"]) / 2)
    assert "darwr" in Path("plot.svg").read_text()


def test_evaluate_prints_a_table_for_the_latest_year_that_it_can(run):
    headings, first, *_ = run(*EVALUATE)[1].splitlines()
    assert "ndcg@10" in headings
    assert first.split()[:3] == ["full", "papers", "2025"]
