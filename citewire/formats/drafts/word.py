"""A draft as a Word file (`.docx`), with its tracked changes accepted and without its comments."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile

from citewire.formats.archives import Members
from citewire.formats.bibliographies import csl, id_list
from citewire.formats.drafts import headings, outline, references
from citewire.formats.drafts.outline import Paragraph
from citewire.formats.text import plain
from citewire.formats.xml import Element, parse_xml
from citewire.model.drafts import Draft
from citewire.model.errors import InputError
from citewire.model.paper import Paper

_HIDDEN = ("{*}del", "{*}moveFrom", "{*}txbxContent")
_CHARACTERS = {"tab": "\n", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_TITLE_STYLE = re.compile(r"(?!sub|abstract|table|fig|short|running).*title(?:_document)?$")
_HEADING_STYLE = re.compile(r"heading ?1|head1|.*\bh1")
_LONGEST_HEADING = 80


def read(parts: Members) -> Draft:
    if "word/document.xml" not in parts:
        raise InputError("This is not a Word file. Save it as .docx or PDF.")
    document = parse_xml(parts["word/document.xml"]())
    names = _style_names(parts)
    styles = {
        element: names.get(_value(element, "{*}pPr/{*}pStyle"), "")
        for element in document.iter("{*}p")
        if not any(True for _ in element.iterancestors(*_HIDDEN))
    }
    has_headings = sum(bool(_HEADING_STYLE.match(style)) for style in styles.values()) > 1
    styled = [
        (paragraph, style)
        for element, style in styles.items()
        if not style.startswith("toc")
        and (paragraph := _paragraph(element, style, has_headings)).text
    ]
    paragraphs = [paragraph for paragraph, _ in styled]
    titles = (n for n, (_, style) in enumerate(styled[:20]) if _TITLE_STYLE.match(style))
    draft = outline.draft_of(paragraphs, next(titles, outline.title_place(paragraphs)))
    bylines = (p for p, style in styled[:20] if style in ("author", "authors"))
    authors = outline.authors_in(piece for p in bylines for piece in p.pieces) or draft.authors
    listed, remarks = references.read(_entries(styled))
    # A reference manager's own data is exact, so it comes first.
    cited = (*_in_fields(document), *listed)
    return replace(draft, authors=authors, references=cited, remarks=remarks)


def _style_names(parts: Members) -> dict[str, str]:
    """Return each style's name by its id. Word translates the ids, but not the names."""
    if "word/styles.xml" not in parts:
        return {}
    styles = parse_xml(parts["word/styles.xml"]()).iter("{*}style")
    return {_value(style, ".", "styleId"): _value(style, "{*}name").lower() for style in styles}


def _paragraph(element: Element, style: str, has_headings: bool) -> Paragraph:
    """A short line in bold is a heading, unless the document has headings of that style."""
    runs = [
        (run, "".join(_CHARACTERS.get(_tag(c)) or (_tag(c) == "t" and c.text) or "" for c in run))
        for run in element.iter("{*}r")
        if not any(True for _ in run.iterancestors(*_HIDDEN)) and not _is_on(run, "vanish")
    ]
    text = plain("".join(text for _, text in runs))
    is_bold = all(_is_on(run, "b") for run, text in runs if text.strip())
    is_short = len(text) <= _LONGEST_HEADING and not text.endswith(".")
    raised = ("\n" if _value(r, "{*}rPr/{*}vertAlign") == "superscript" else t for r, t in runs)
    return Paragraph(
        text,
        is_heading=bool(_HEADING_STYLE.match(style))
        or (is_bold and is_short and not has_headings and not style.startswith("heading")),
        pieces=tuple("".join(raised).split("\n")),
    )


def _entries(styled: list[tuple[Paragraph, str]]) -> list[str]:
    """Return the paragraphs under the last heading of references, or else those of such a style."""
    starts = [n for n, (p, _) in enumerate(styled) if headings.REFERENCES.match(p.text)]
    if starts:
        following = (paragraph for paragraph, _ in styled[starts[-1] + 1 :])
        listed = list(takewhile(lambda paragraph: not _ends_list(paragraph), following))
    else:
        listed = [p for p, style in styled if re.search("bibliography|reference", style)]
    return [entry for paragraph in listed for entry in id_list.entries(paragraph.text)]


def _ends_list(paragraph: Paragraph) -> bool:
    ends = (headings.AFTER_REFERENCES, headings.CAPTION)
    return paragraph.is_heading or any(end.match(paragraph.text) for end in ends)


def _in_fields(document: Element) -> Iterator[Paper]:
    """Yield the papers that Zotero or Mendeley has stored with the citations, as CSL JSON."""
    codes = "".join(element.text or "" for element in document.iter("{*}instrText"))
    decoder = json.JSONDecoder(strict=False)
    for found in re.finditer(r'"itemData"\s*:\s*', codes):
        try:
            item, _ = decoder.raw_decode(codes, found.end())
        except ValueError:
            continue
        yield from (record for record in csl.read(json.dumps(item)) if isinstance(record, Paper))


def _is_on(run: Element, setting: str) -> bool:
    path = f"{{*}}rPr/{{*}}{setting}"
    return run.find(path) is not None and _value(run, path) not in ("0", "false", "off")


def _value(element: Element, path: str, attribute: str = "val") -> str:
    """Return an attribute of a descendant, in the namespace of either version of the standard."""
    found = element.find(path)
    values = () if found is None else found.items()
    return next((value for name, value in values if name.endswith("}" + attribute)), "")


def _tag(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]
