"""`citewire related` and `citewire preview` with a fictional draft."""

import json
import zipfile

import pytest

from citewire.formats.corpus import corpus_line
from tests import drafts
from tests.drafts import ABSTRACT, CITED, CITING, CLOSE, ITSELF, RETRACTED, TITLE, UNKNOWN


@pytest.fixture(autouse=True)
def folder(cli, tmp_path):
    """It holds the draft in several forms, and the catalog has the papers around it."""
    (tmp_path / "papers.jsonl").write_text("\n".join(map(corpus_line, drafts.PAPERS)))
    assert cli("import", "papers.jsonl").status == 0
    (tmp_path / "abstract").write_text(f"{TITLE}\n\n{ABSTRACT}", encoding="utf-16")
    with zipfile.ZipFile(tmp_path / "overleaf.zip", "w") as archive:
        for name, text in drafts.FILES.items():
            (tmp_path / name).write_text(text)
            archive.writestr(name, text)
    return tmp_path


def ids(papers):
    return [paper["id"] for paper in papers]


def test_related_lists_what_a_draft_misses_and_news_of_what_it_cites(cli):
    found = json.loads(cli("related", "main.tex", "--json").out)

    assert set(ids(found["papers"])[:2]) == {CLOSE.id, CITING.id}
    assert not {ITSELF.id, CITED.id} & set(ids(found["papers"]))
    assert all(p["why"] and f"{{{p['id']}}}" in p["bibtex"] for p in found["papers"])
    assert [paper["venue"] for paper in found["published"]] == ["WING"]
    assert (ids(found["retracted"]), ids(found["versions"])) == ([RETRACTED.id], [ITSELF.id])
    assert found["unknown"] == [UNKNOWN.title]
    assert json.loads(cli("related", "overleaf.zip", "--json").out) == found

    printed, exported = cli("related", "main.tex"), cli("related", "main.tex", "--export", "bibtex")
    assert all(words in printed.out for words in ("published in WING", "retracted", "@misc{"))
    assert (exported.out[0], "retracted" in exported.err) == ("@", True)


def test_related_takes_plain_text_without_references(cli):
    found = json.loads(cli("related", "abstract", "--json", "--corpus", "papers.jsonl").out)

    assert (ids(found["papers"])[0], ids(found["versions"])) == (CLOSE.id, [ITSELF.id])


@pytest.mark.parametrize("command", [["related"], ["preview", "--draft"]])
def test_a_missing_draft_is_named(cli, command):
    refused = cli(*command, "gone.tex")

    assert (refused.status, "gone.tex: There is no such file" in refused.err) == (1, True)


@pytest.mark.parametrize("draft", ["main.tex", "abstract"])
def test_preview_ranks_new_papers_for_a_draft_and_keeps_nothing_of_it(cli, folder, draft):
    (folder / draft).write_text(
        (folder / "main.tex").read_text().replace("Every spring", "Zqdraftx")
        if draft == "main.tex"
        else f"{TITLE}\n\n{ABSTRACT} Zqdraftx."
    )

    found = json.loads(cli("preview", "--draft", draft, "--since", "2026", "--json").out)

    assert CLOSE.id in ids(found["papers"])[:2]
    assert ITSELF.id not in ids(found["papers"])
    kept = (file.read_bytes() for file in (folder / "home").rglob("*") if file.is_file())
    assert not any(b"zqdraftx" in content.lower() for content in kept)
