"""The samples written out here are fictional."""

import gzip
import io
import random
import re
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from citewire.formats.corpus import corpus_line
from citewire.formats.files import MAX_SIZE, open_file, read_path
from citewire.model.errors import InputError
from citewire.model.paper import Paper

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
TITLE = "Zoë’s kites"
DBLP_RECORD = f'<article key="journals/k/Q"><author>A Q</author>\n<title>{TITLE}.</title></article>'
SAMPLES = {
    "corpus": f'{{"id": "p1", "title": "{TITLE}", "authors": ["A Q"], "date": "2020"}}\n',
    "BibTeX": f'@string{{k = "K"}}\n@article{{a,\n title = {{{TITLE}}}, journal = k # "L",\n'
    ' author = {Q, A and {\\"O}. R}, date = {2020-01-02}, url = {https://doi.org/10.1000/a}}\n',
    "RIS": f"TY  - JOUR\nTI  - {TITLE}\nAU  - Q, A\nPY  - 2020/01/02\nDO  - 10.1000/a\nER  -\n",
    "EndNote XML": f"{DECLARATION}<xml><records><record>\n<titles><title>{TITLE}</title></titles>"
    "</record></records></xml>",
    "DBLP person XML": f'{DECLARATION}<dblpperson><person key="homepages/11/2"><author>A Q</author>'
    f"</person><r>{DBLP_RECORD}</r></dblpperson>",
    "DBLP dump": f'{DECLARATION}<!DOCTYPE dblp SYSTEM "dblp.dtd">\n<dblp>{DBLP_RECORD}</dblp>',
    "feed": f'{DECLARATION}<rss version="2.0"><channel><title>K</title><item><title>{TITLE}</title>'
    "<link>https://example.org/1</link><description>Cite as\n@misc{a, title={B}}</description>"
    "</item></channel></rss>",
    "CSL JSON": f'[\n {{"id": "q", "title": "{TITLE}", "author": [{{"family": "Q"}}],\n'
    ' "issued": {"date-parts": [[2020, 1]]}}\n]\n',
    "EndNote tagged text": f"%0 Journal Article\n%T {TITLE}\n%A Q, A\n%D 2020\n",
    "Web of Science text": f"FN Clarivate\nVR 1.0\nPT J\nAU Q, A\nTI {TITLE}\nPY 2020\nER\n\nEF\n",
    "table": f'Authors,Title,Year\n"Q, A; ",{TITLE},2020\n',
    "DBLP search XML": f"{DECLARATION}<result><hits><hit><info><title>{TITLE}.</title>\n"
    "<key>journals/k/Q</key></info></hit></hits></result>",
    "DBLP search JSON": f'{{"result": {{"hits": {{"hit": [{{"info": {{"title": "{TITLE}.",\n'
    ' "key": "journals/k/Q", "authors": {"author": {"@pid": "11/2", "text": "A Q"}}}}]}}}',
    "identifier list": "arXiv:2401.00001v2\n",
}
RESAVINGS = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "unmarked UTF-16": lambda text: text.encode("utf-16-be"),
    "old Mac": lambda text: text.replace("\n", "\r").encode(),
    "titled": lambda text: f"\n\nMy papers (2026)\n\n{text}\n\n".encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}
REAL_COUNTS = {
    "arxiv/rss_cs.CL_all_four_types.xml": 139,
    "arxiv/rss_cs.DL_empty_saturday.xml": 0,
    "arxiv/oai_getrecord_arXivRaw_current.xml": 1,
    "bibliographies/acm_dl.bib": 2,
    "bibliographies/dblp_standard.bib": 118,
    "bibliographies/dblp_with_crossref.bib": 118,
    "bibliographies/endnote.ris": 10,
    "bibliographies/endnote.xml": 2,
    "bibliographies/google_scholar.ris": 10,
    "bibliographies/ieee_xplore.bib": 26,
    "bibliographies/mendeley.bib": 26,
    "bibliographies/zotero.bib": 10,
    "bibliographies/zotero.ris": 10,
    "dblp/person_diacritics_eugenio_martinez_camara.xml": 77,
    "dblp/person_disambiguation_tianwei_zhang.xml": 34,
    "dblp/person_homonym_wei_dong_0007.xml": 24,
    "dblp/person_junior_timothy_van_bremen.xml": 14,
    "dblp/person_prolific_erik_cambria.xml": 608,
    "dblp/person_single_record.xml": 1,
    "dblp/person_title_markup_alias_shangwei_lin_0001.xml": 101,
    "dblp/publ_search_one_hit.json": 1,
    "dblp/publ_search_stream_tdsc.xml": 30,
    "journals/nature_rss1.xml": 75,
    "journals/science_twis_rss1.xml": 69,
    "journals/springer_search_rss2.xml": 20,
}


def records(data):
    return list(open_file(io.BytesIO(data), "upload.txt").records)


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("resave", [*RESAVINGS, "Windows-1252"])
def test_the_content_decides_the_format_however_the_file_was_saved(name, resave):
    data = RESAVINGS.get(resave, lambda text: text.encode("cp1252"))(SAMPLES[name])
    contents = open_file(io.BytesIO(data), "misleading.pdf")
    [paper] = contents.records
    assert contents.format.partition(",")[0] == name
    assert paper.title == ("" if name == "identifier list" else TITLE)
    assert [paper] == records(SAMPLES[name].encode())


@pytest.mark.parametrize(("name", "count"), REAL_COUNTS.items())
def test_a_real_file_gives_all_its_papers_and_the_same_when_saved_again(shared, name, count):
    text = (shared / "replies" / name).read_text(encoding="utf-8-sig")
    with read_path(shared / "replies" / name) as contents:
        papers = list(contents.records)
    assert [type(paper) for paper in papers] == [Paper] * count
    assert records(RESAVINGS["UTF-16"]("My papers\n\n" + text)) == papers


@pytest.mark.parametrize("name", ["dump_excerpt_head.xml", "dump_excerpt_articles_and_www.xml"])
def test_a_real_dump_gives_a_record_for_each_key(shared, name):
    data = (shared / "replies/dblp" / name).read_bytes()
    assert len(records(data)) == data.count(b' key="')


def test_dblp_bibtex_gives_the_same_papers_with_and_without_crossrefs(shared):
    standard, with_crossrefs = (
        records((shared / f"replies/bibliographies/dblp_{name}.bib").read_bytes())
        for name in ("standard", "with_crossref")
    )
    assert standard == with_crossrefs


def test_a_guess_at_the_code_page_is_not_silent():
    formats = [
        open_file(io.BytesIO(SAMPLES["RIS"].encode(encoding)), "mine.ris").format
        for encoding in ("utf-8", "utf-16", "cp1252")
    ]
    assert formats == ["RIS", "RIS", "RIS, read as Windows-1252"]


def test_a_person_page_names_its_owner():
    contents = open_file(io.BytesIO(SAMPLES["DBLP person XML"].encode()), "page")
    assert contents.owner.pid == "11/2"


def test_a_corpus_is_read_only_as_far_as_it_is_asked_for():
    stream = io.BytesIO(SAMPLES["corpus"].encode() * 50_000)
    next(open_file(stream, "corpus").records)
    assert stream.tell() < len(stream.getvalue()) / 10


def test_a_problem_names_the_file_and_the_line():
    problem, _ = records(("\n@misc{a, title = {Open\n" + SAMPLES["BibTeX"]).encode())
    assert str(problem).startswith("upload.txt, line 2: The entry 'a' ")


@pytest.mark.parametrize(
    ("data", "what"),
    [
        (b"", "is empty"),
        ("\r\n \r\n".encode("utf-16"), "is empty"),
        (b"%PDF-1.7\n10.1000/a", "PDF is cut short"),
        (b"PK\x03\x04", "archive is cut short"),
        (b"<!doctype html><title>Making sure you&#39;re not a bot!</title>", "challenge page"),
        (b"<html><title>404 Not Found</title></html>", "error page"),
        (b"<html><body><pre>\n@misc{a, title={B}}\n10.1000/a</pre>", "web page"),
        (b'[{"id": "10.1000/a", "title": "T"}]', "JSON, but not a corpus"),
        (b"<opml><body/></opml>", "list of feeds"),
        (b'<rdf:RDF xmlns:z="http://www.zotero.org/namespaces/export#"></rdf:RDF>', "Zotero RDF"),
        (b'<?xml version="1.0"?><svg/>', "XML of a kind"),
        (b'{"result": {"hits": {"@total": "0"}}}', "lists no papers"),
        (b"<rss>" + b"<a>" * 300 + b"</a>" * 300 + b"</rss>", "nests deeper"),
        (b"Dear Ada,\nhere are my papers.", "no format that Citewire reads"),
        (b"@misc{a, title = {Open", "No record could be read.*line 1"),
        (gzip.compress(SAMPLES["corpus"].encode())[:-9], "cut short"),
        (b'{"id": "%s", "title": "T"}' % (b"x" * 501), "No record.*limit of 500"),
        (gzip.compress(b"\n" * 5_000_000), "decompression bomb"),
        (random.Random(0).randbytes(2000), "not a text file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_holds_no_papers_is_told_for_what_it_is(data, what):
    with pytest.raises(InputError, match=f"^upload.txt: .*{what}|^{what}"):
        records(data)


@pytest.mark.parametrize(
    ("name", "what"),
    [
        ("arxiv/api_error_400_bad_id.xml", "error from arXiv"),
        ("arxiv/api_error_bad_start.xml", "error from arXiv"),
        ("dblp/error_404_page.html", "error page"),
    ],
)
def test_a_real_error_reply_is_never_a_paper_or_an_empty_list(shared, name, what):
    with pytest.raises(InputError, match=what):
        records((shared / "replies" / name).read_bytes())


def test_a_bibliography_past_the_size_limit_is_refused():
    with pytest.raises(InputError, match="larger than the limit of 50 MB"):
        records(SAMPLES["RIS"].encode() + b" " * MAX_SIZE)


@pytest.mark.parametrize(("name", "what"), [("missing.bib", "no such file"), ("", "is a folder")])
def test_a_path_that_is_no_file_is_named_in_the_error(tmp_path, name, what):
    expected = f"{re.escape(str(tmp_path / name))}: .*{what}"
    with pytest.raises(InputError, match=expected), read_path(tmp_path / name):
        pass


SYNTAX = st.sampled_from([*'{}()"\\#@%,=<>&;$/\n\0', "&#xD800;", "\\ud800", "%00", "]]>", " and "])
EDITS = st.lists(st.tuples(st.integers(0, 300), st.integers(0, 9), SYNTAX | st.text()), max_size=5)


@pytest.mark.parametrize("name", SAMPLES)
@given(edits=EDITS)
def test_a_mangled_file_gives_storable_papers_or_a_message_and_never_a_crash(name, edits):
    text = SAMPLES[name]
    for position, length, insertion in edits:
        position %= len(text) + 1
        text = text[:position] + insertion + text[position + length :]
    with suppress(InputError):
        for paper in records(text.encode()):
            if isinstance(paper, Paper):
                [again] = records(corpus_line(paper).encode())
                assert (again.id, again.title, again.date) == (paper.id, paper.title, paper.date)


@given(st.binary())
def test_arbitrary_bytes_get_a_message_and_never_a_crash(data):
    with pytest.raises(InputError):
        records(data)
