"""The papers here are fictional."""

import gzip

import pytest

from citewire.formats.corpus import corpus_line, read_corpus
from citewire.model.errors import InputError
from citewire.model.paper import Paper, Votes
from citewire.model.people import Author

GOOD = '{"id": "p1", "title": "Kites", "date": 2020, "unknown": {}}'


@pytest.fixture
def read(tmp_path):
    def read(data):
        (tmp_path / "corpus").write_bytes(data if isinstance(data, bytes) else data.encode())
        return read_corpus(tmp_path / "corpus")

    return read


def test_a_paper_comes_back_from_its_line_with_nothing_lost(read):
    paper = Paper(
        id="10.1000/UPPER",
        title="Kites\u2028and $k<n$",
        abstract="Two\nlines",
        authors=(Author("Åda Quill", "12/345"), Author("Bo Reed")),
        date="2024-02-29",
        kind="journal",
        venue="Kite Letters",
        references=("arXiv:2403.10116v2",),
        categories=("cs.DL",),
        aliases=("dblp:journals/kite/Q24",),
        url="https://example.org/1",
        stream="journals/kite",
        issns=("1234-5679",),
        withdrawn=True,
        votes=Votes(12, "2026-06-10"),
        fresh=True,
    )
    assert len(corpus_line(paper).splitlines()) == 1
    assert read(gzip.compress(corpus_line(paper).encode())) == ([paper], [])


def test_unknown_references_differ_from_none(read):
    papers, _ = read(GOOD + '\n{"id": "p2", "title": "T", "references": []}')
    assert [paper.references for paper in papers] == [None, ()]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('{"id": "p2", "tit', "not valid JSON"),
        ("[1]", "not a JSON object"),
        ('{"title": "T"}', 'needs an "id"'),
        ('{"id": "p2", "title": "T", "date": "01/02/2024"}', "not a date"),
        ('{"id": "p2", "title": "T", "authors": "Ada"}', '"authors" must be a list'),
        ('{"id": 2403.1011, "title": "T"}', '"id" must hold text'),
        ('{"id": "p2", "title": "T", "authors": ["A"], "pids": ["1", "2"]}', '"pids"'),
        pytest.param("[" * 100_000, "nests too deeply", id="nesting"),
    ],
)
def test_a_broken_line_is_reported_by_its_number_and_the_others_are_kept(read, line, cause):
    papers, [message] = read(f"My corpus\n\n{GOOD}\n{line}\n{GOOD}")
    assert [paper.date for paper in papers] == ["2020", "2020"]
    assert "line 4: " in message
    assert cause in message


def test_text_that_no_database_could_store_is_mended(read):
    [paper], _ = read(r'{"id": "p", "title": "a\u0000\ud800 \ud83d\ude00"}')
    assert paper.title == "a? 😀"


@pytest.mark.parametrize(
    ("text", "cause"),
    [("", "is empty"), ("prose\n", "not a corpus"), ("prose\n" * 99, "not a corpus")],
)
def test_a_file_without_papers_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize("votes", ["12", '{"count": 12}', '{"count": -1, "date": "2026-06-10"}'])
def test_votes_in_another_shape_are_reported_with_an_example(read, votes):
    _, [problem] = read(f'{GOOD}\n{{"id": "p2", "title": "Fog", "votes": {votes}}}')
    assert 'line 2: "votes" must look like {"count": 12' in problem
