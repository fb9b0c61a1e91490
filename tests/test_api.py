"""`citewire.api`, on the demo's fictional papers."""

import json
import re
from pathlib import Path

import pytest

from citewire import api
from citewire.daemon.demo import fiction
from citewire.index.embeddings import Embeddings
from tests.fictional import bag_of_words
from tests.source_code import ROOT

PAGE = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
SINCE = "2026-07-01"


@pytest.fixture(autouse=True)
def no_model(monkeypatch, isolated_settings):
    monkeypatch.setenv("CITEWIRE_EMBEDDING_MODEL", "off")


def test_the_examples_of_the_docs_run(corpus, capsys):
    corpus.rename("papers.jsonl")
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)), names)

    assert len(capsys.readouterr().out.splitlines()) == 6
    assert len(names["best"]) == 10
    after = [item.paper.id for item in names["digest"].items]
    assert after
    assert names["first"].paper.id not in after
    assert Path("my-citewire/citewire.db").exists()


def test_the_docs_list_each_of_at_most_a_dozen_names():
    assert sorted(re.findall(r"^\| `(\w+)", PAGE, re.MULTILINE)) == sorted(api.__all__)
    assert len(api.__all__) <= 12


def test_it_ranks_as_the_command_does_with_and_without_embeddings(cli, corpus, monkeypatch):
    Path("names.txt").write_text(fiction.READER)

    def scores():
        ran = cli("rank", "--corpus", corpus, "--since", SINCE, "--readers", "names.txt", "--json")
        items = api.Recommender(api.read_papers(corpus), since=SINCE).rank(fiction.READER)
        ours = [(item.paper.id, round(item.score, 5), item.why) for item in items]
        assert ours == [(p["id"], p["score"], p["why"]) for p in json.loads(ran.out)["papers"]]
        return ours

    without = scores()
    model = Embeddings(bag_of_words, Path("vectors"))
    monkeypatch.setattr("citewire.index.embeddings.open_embeddings", lambda *_, **__: model)
    monkeypatch.setenv("CITEWIRE_EMBEDDING_MODEL", "fictional/bag-of-words")
    assert scores() != without


def test_an_unreadable_entry_is_left_out_with_a_warning():
    Path("few.jsonl").write_text('{"id": "a", "title": "Fog"}\n{"id": "torn\n')
    with pytest.warns(UserWarning, match=r"few\.jsonl.*2"):
        assert [paper.id for paper in api.read_papers("few.jsonl")] == ["a"]


@pytest.mark.parametrize(
    ("reader", "message"),
    [
        ({}, "Describe the reader"),
        ({"liked": ["nowhere"]}, "No paper has the id 'nowhere'"),
        ({"author": "Nobody Atall"}, "is not an author"),
        ({"liked": ["old"], "top": -1}, "at least 1"),
    ],
)
def test_a_reader_who_cannot_be_ranked_for_is_explained(reader, message):
    papers = [api.Paper(id="old", title="Fog"), api.Paper(id="new", title="Fog", date=SINCE)]
    with pytest.raises(api.InputError, match=message):
        api.Recommender(papers, since=SINCE).rank(**reader)


def test_namesakes_are_listed_and_nobody_is_subscribed():
    lines = (
        {"id": pid, "title": f"Fog {pid}", "authors": [f"Wei Fiction 000{n}"], "pids": [pid]}
        for n, pid in enumerate(["00/1", "00/2"], 1)
    )
    Path("two.jsonl").write_text("\n".join(map(json.dumps, lines)))
    with api.open_installation() as service:
        assert service.import_file("two.jsonl") == 2
        with pytest.raises(api.InputError, match=r"00/1 \(Wei Fiction 0001\); 00/2"):
            service.subscribe("wei@example.org", "Wei Fiction")
        with pytest.raises(api.InputError, match="has not subscribed"):
            service.preview("wei@example.org")
        service.subscribe("wei@example.org", "00/2")
        with pytest.raises(api.InputError, match="no paper"):
            service.rate("wei@example.org", "nowhere", True)
