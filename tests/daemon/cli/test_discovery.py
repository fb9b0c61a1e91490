import json

import pytest

from citewire.daemon.demo.fiction import READER
from citewire.formats.bibliographies import export
from citewire.formats.corpus import corpus_line
from tests.world import ADA


@pytest.fixture
def corpus(tmp_path, literature):
    file = tmp_path / "fiction.jsonl"
    file.write_text("\n".join(map(corpus_line, literature)), encoding="utf-8")
    return file


@pytest.fixture
def cited(literature):
    return [paper for paper in literature if "dragon flight" in paper.abstract][10:14]


@pytest.fixture
def ask(cli, corpus):
    def ask(*arguments):
        result = cli(*arguments, "--corpus", corpus, "--json")
        assert result.status == 0, result.err
        return json.loads(result.out) | {"err": result.err}

    return ask


@pytest.mark.parametrize("command", ["reading-list", "related"])
def test_json_is_one_object_with_papers_best_first(ask, cited, command, tmp_path):
    papers = ask(command, *(paper.id for paper in cited), "--top", 7)["papers"]
    assert len(papers) == 7
    assert all(paper["id"].startswith("fictional:") and paper["why"] for paper in papers)
    assert papers == sorted(papers, key=lambda paper: -paper["score"])
    assert not (tmp_path / "home").exists()


@pytest.mark.parametrize(
    ("write", "encoding"),
    [
        (export.bibtex, "utf-8"),
        (export.ris, "utf-16"),
        (lambda papers: "\r\n".join(paper.id for paper in papers), "utf-16"),
        (lambda papers: "\n\n".join(paper.title.upper() for paper in papers), "utf-8-sig"),
    ],
)
def test_a_file_of_the_same_papers_gives_the_same_list(ask, cited, tmp_path, write, encoding):
    (tmp_path / "draft").write_bytes(write(cited).encode(encoding))
    assert ask("related", "draft") == ask("related", *(paper.id for paper in cited))


def test_unknown_unmatched_and_uncited_papers_are_named_and_the_rest_count(
    ask, cited, literature, tmp_path
):
    (tmp_path / "draft.bib").write_text("@article{x, title={Unheard of}, author={No Body}}")
    new = literature[-1].id
    found = ask("reading-list", cited[0].id, "10.5555/none", "draft.bib", new)
    assert (found["unknown"], found["uncited"]) == (["10.5555/none", "Unheard of"], [new])
    assert all(name in found["err"] for name in ("10.5555/none", "Unheard of", new))
    assert found["papers"] == ask("reading-list", cited[0].id, new)["papers"]


def test_an_irrelevant_paper_is_replaced(ask, cited):
    best = ask("related", cited[0].id)["papers"][0]["id"]
    refined = [paper["id"] for paper in ask("related", cited[0].id, "--irrelevant", best)["papers"]]
    assert best not in refined
    assert len(refined) == 10


@pytest.mark.parametrize("form", ["bibtex", "ris"])
def test_an_export_reads_back_as_the_list(cli, ask, corpus, cited, tmp_path, form):
    exported = cli("related", cited[0].id, "--corpus", corpus, "--export", form).out
    (tmp_path / "list").write_text(exported, encoding="utf-8")
    listed = [paper["id"] for paper in ask("related", cited[0].id)["papers"]]
    assert ask("related", "list")["query"] == listed


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["related", "nothing"], "None of these papers is in the corpus: nothing"),
        (["related", "fictional:1", "lost.bib"], "lost.bib: There is no such file"),
        (["related", "fictional:1", "--kappa", "2"], "Kappa runs from 0"),
        (["related", "fictional:1", "--json", "--export", "ris"], "Give one of them"),
        (["people", "No Body"], "not an author in the corpus"),
        (["people"], "Give either WHO"),
    ],
)
def test_a_mistake_is_explained(cli, corpus, arguments, message):
    result = cli(*arguments, "--corpus", corpus)
    assert (result.status, result.out) == (1, "")
    assert message in result.err


def test_bytes_that_are_no_text_name_no_paper(cli, ada):
    assert (
        "None of these papers is in the catalog: caf  [2J."
        in cli("related", "caf\udce9\x1b[2J").err
    )


def test_the_catalog_answers_as_the_corpus_does(cli, ada, corpus, cited):
    for arguments in (["related", *(paper.id for paper in cited)], ["people", READER]):
        listed = cli(*arguments).out
        assert " 10. " in listed
        assert listed == cli(*arguments, "--corpus", corpus).out
    assert cli("people", "--email", ADA).out == listed
