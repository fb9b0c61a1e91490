"""The bibliography of a paper's HTML at arXiv, and the sentences that cite its entries.

LaTeXML writes these pages. It marks up each field if it was given a `.bib` file, and otherwise
keeps the text as the journal's style printed it.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from lxml import html
from lxml.html import HtmlElement

from citewire.formats.bibliographies import formatted_reference
from citewire.formats.bibliographies.entry import Entry
from citewire.formats.bibliographies.mentions import mentioned
from citewire.formats.citing_sentences import citing_sentences, text_of
from citewire.formats.text import plain
from citewire.model import bylines, identifiers
from citewire.model.errors import InputError
from citewire.model.paper import Paper

_MOST_ENTRIES = 5000
_PAGE_END = re.compile(rb"</html>\s*$", re.IGNORECASE)
# Physics prints an arXiv id with no label, and so does LaTeXML for BibTeX's `eprint`.
_BARE_ARXIV_ID = re.compile(
    r"(?<![\w./-])(\d\d(?:0[1-9]|1[0-2])\.\d{4,5}|[a-z-]{2,9}(?:\.[A-Z]{2})?/\d{7})(?:v\d+)?"
    r"(?![\w/-]|\.\d)"
)
_YEAR = re.compile(r"(?<![\w./–-])(?:19|20)\d\d(?![\d–-]|\.\d)")
_YEAR_AT_END = re.compile(r"[.,: ]*\(?(?:19|20)\d\d[a-z]?\)?[.,:]?$")
_QUOTED = re.compile(r"^[“\"‘](.+?)[,.]?[”\"’][,.]?(?:$| [Ii]n\b| \(?\d{4})")
# The Physical Review and Elsevier part authors, title and journal by commas alone.
_BETWEEN_COMMAS = re.compile(
    r"""
    (?P<authors> (?: (?:and\ )? (?:[^\W\d_a-z]\.[ -]?){1,4} [^,:]{1,40}? (?:,\ |\ (?=and\ )) )++ )
    (?P<title> [^“"\s][^\s.]*\ .+? )
    ,\ (?: in:?\ [A-Z] | arXiv | [^,]{2,60}?\ \d+ (?:,\ \w?\d+)?\ \(\d{4}\) )
    """,
    re.VERBOSE,
)
_PART_OF_VENUE = re.compile(r"^\S*$|^.{0,30} [A-Z]?\d+$")
"""What is taken for the title where a style prints none."""
_AFTER_TITLE = re.compile(r"\. In:? [A-Z\d].*|,(?: \w{3,9}\.?)? (?:19|20)\d\d[a-z]?\.$|[.,]$")


@dataclass(frozen=True, slots=True)
class Reference:
    paper: Paper
    """What the entry says. Its id starts with `text:` if it gives no identifier."""
    sentence: str | None
    """The first sentence that cites it."""


def read_bibliography(page: bytes) -> list[Reference]:
    """Return the entries that have an identifier or a title. Raise `InputError` for a bad page."""
    if not _PAGE_END.search(page[-200:]):
        raise InputError("The page is cut short.")
    root = html.document_fromstring(page, html.HTMLParser(encoding="utf-8", huge_tree=True))
    if not root.xpath("//*[contains(@class, 'ltx_')]"):
        raise InputError("The page is not a paper.")
    sentences = citing_sentences(root)
    return [
        Reference(record, sentences.get(item.get("id", "")))
        for item in root.find_class("ltx_bibitem")[:_MOST_ENTRIES]
        for entry in _entries(item)
        if isinstance(record := entry.record(), Paper)
    ]


def _entries(item: HtmlElement) -> Iterator[Entry]:
    label = " ".join(map(_text, item.find_class("ltx_tag_bibitem")))
    for apparatus in (*item.find_class("ltx_tag_bibitem"), *item.find_class("ltx_bib_cited")):
        apparatus.drop_tree()
    text = _text(item)
    addresses = [link.get("href", "") for link in item.iter("a")]
    found = [key for part in (*addresses, *item.itertext()) for key in mentioned(part)]
    found += [*mentioned(text), *map(identifiers.canonical, _BARE_ARXIV_ID.findall(text))]
    on_arxiv = list(dict.fromkeys(filter(identifiers.arxiv_id, found)))
    authors, title = _authors_and_title(item, text)
    # Physics lists several papers under one number, and the title is that of one at most.
    if len(on_arxiv) > 1:
        for key in on_arxiv:
            yield Entry(line=0, title="", authors=[], dates=[], links=[f"arXiv:{key}"])
        return
    yield Entry(
        line=0,
        title=title,
        authors=[re.sub(r"(?<=[a-z])\.$|,$", "", _YEAR_AT_END.sub("", authors))],
        dates=[_field(item, "year"), label, *_YEAR.findall(text.replace(title, ""))[::-1]],
        links=[f"arXiv:{key}" if key in on_arxiv else key for key in found],
        name_order=bylines.Order.UNKNOWN,
    )


def _authors_and_title(item: HtmlElement, text: str) -> tuple[str, str]:
    if title := _field(item, "title"):
        return _field(item, "author") or _field(item, "editor"), title
    blocks = [b for b in map(_text, item.find_class("ltx_bibblock")) if _YEAR_AT_END.sub("", b)]
    if len(blocks) > 1 and _are_names(blocks[0]):  # Most styles give the title a block of its own.
        return blocks[0], _title_in(blocks[1])
    # Mathematics and high-energy physics print it in italics, straight after the authors.
    for italics in filter(None, map(_text, item.find_class("ltx_font_italic"))):
        before = text.partition(italics)[0]
        if " " in italics and not italics.endswith(".") and _are_names(before):
            return before.rstrip(",: "), italics.rstrip(",")
    if between := _BETWEEN_COMMAS.match(text[:1000]):
        return between["authors"].rstrip(", "), between["title"]
    guess = formatted_reference.parse(text)
    if guess and not _PART_OF_VENUE.search(guess.title):
        return guess.authors, guess.title
    return (blocks[0], _title_in(blocks[1])) if len(blocks) > 2 else ("", "")


def _title_in(block: str) -> str:
    quoted = _QUOTED.match(block)
    return quoted[1] if quoted else _AFTER_TITLE.sub("", block)


def _are_names(text: str) -> bool:
    listed = _YEAR_AT_END.sub("", text).rstrip(",:. ")
    runs_on = re.search(r"[“\":]|(?<![JS])[a-z]{3}\. ", listed)
    return not runs_on and (" " not in listed or bylines.looks_like_names(listed)) and bool(listed)


def _field(item: HtmlElement, name: str) -> str:
    return next(map(_text, item.find_class(f"ltx_bib_{name}")), "")


def _text(element: HtmlElement) -> str:
    return plain(text_of(element))
