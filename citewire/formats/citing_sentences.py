"""Finds, in a paper's HTML at arXiv, the sentence in which each entry is first cited."""

import re
from collections.abc import Iterator

from lxml.html import HtmlElement

from citewire.formats.text import plain
from citewire.model.abstracts.sentences import split

_LONGEST = 400
_FEWEST_WORDS = 5
"""Fewer make a heading or a table's cell, which says nothing when it is quoted."""
_MARK = re.compile("\ue000([^\ue001]*)\ue001")
"""Two characters for private use enclose the id of an entry, where the text cites it."""
_ENTRY_LINK = re.compile(r"#(bib[\w.]*)$")


def citing_sentences(page: HtmlElement) -> dict[str, str]:
    """Return the sentences as plain text, by the id of the entry."""
    found: dict[str, str] = {}
    for paragraph in (*page.find_class("ltx_p"), *page.find_class("ltx_caption")):
        if not paragraph.find_class("ltx_cite") or any(paragraph.iterancestors("td", "th")):
            continue
        for sentence in split("".join(_pieces(paragraph, marked=True))):
            if len(re.findall(r"\b[a-z]{2}", _MARK.sub("", sentence))) >= _FEWEST_WORDS:
                for mark in _MARK.finditer(sentence):
                    found.setdefault(mark[1], _around(sentence, mark))
    return found


def text_of(element: HtmlElement) -> str:
    """Return the element's text, with formulas as TeX and without footnotes."""
    return "".join(_pieces(element, marked=False))


def _pieces(element: HtmlElement, *, marked: bool) -> Iterator[str]:
    if element.tag == "math":
        yield f"${element.get('alttext', '')}$"
    elif isinstance(element.tag, str) and "ltx_note" not in element.classes:
        yield element.text or ("" if element.tag != "br" else " ")
        for child in element:
            yield from _pieces(child, marked=marked)
            yield child.tail or ""
        if marked and (link := _ENTRY_LINK.search(element.get("href", ""))):
            yield f"\ue000{link[1]}\ue001"
        elif "ltx_bibblock" in element.classes:
            yield " "


def _around(sentence: str, mark: re.Match[str]) -> str:
    """Return the sentence, or if it is too long, the words on either side of the citation."""
    text, place = _MARK.sub("", sentence), len(_MARK.sub("", sentence[: mark.start()]))
    if len(text) <= _LONGEST:
        return plain(text)
    room = _LONGEST - len("… " + " …")
    start = max(0, min(place - room * 2 // 3, len(text) - room))
    words = text[start : start + room].split(" ")
    before, after = start > 0, start + room < len(text)
    return plain(" ".join(["…"] * before + words[before : len(words) - after] + ["…"] * after))
