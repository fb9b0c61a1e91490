"""Tells which paper a PDF is: by its own identifier, and by its title, authors and abstract."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile

from citewire.formats.bibliographies.entry import Entry
from citewire.formats.bibliographies.mentions import mentioned
from citewire.formats.drafts import headings, pdf, pdf_lines
from citewire.formats.drafts.pdf_layout import Layout, words_of
from citewire.formats.drafts.pdf_lines import Line
from citewire.formats.limited_process import Files
from citewire.formats.limits import Limits
from citewire.model import identifiers, titles
from citewire.model.bylines import Verbatim
from citewire.model.errors import InputError
from citewire.model.paper import Paper

_PAGES = 2
"""An abstract may begin or end on the second."""
_PLACEHOLDER = re.compile(r"nnnn|xxxx|\.doi$|/0+(?:\.0+)?$|10\.1145/1122445\.1122456")
_LABELLED = re.compile(
    r"Digital Object Identifier|(?:bio|med)Rxiv preprint doi|To link to this"
    r"|^(?=arXiv:\S+v\d+ (?:\[[\w.-]+\] )?\d{1,2} [A-Z][a-z]{2} \d{4}$)"
)
_OWN = re.compile(
    r"(?i)©|copyright|cite this"
    r"|\bis[sb]n\b|published online|\breceived\b.*\baccepted\b|\blicen[sc]e"
)
_CITING = re.compile(
    r"(?i)\b(?:see|cf|data(?:sets?)?|code|software|supplementary|earlier|preliminary|previous"
    r"|extend(?:s|ed)|appeared|based on|erratum|correction|comment(?:ary)? on|reply|refers to"
    r"|companion|related|original article|available (?:at|from|in))\b|zenodo|figshare|dryad"
)
_NOTE = re.compile(r"\ue000|\[\w+\]|\d{1,2}\.? ?[^\W\d]|[*∗⋆†‡]")
_CITED_AUTHORS = re.compile(r"et al\b|\b[A-Z]\. [A-Z][a-z]+,|[A-Z][a-z]+, [A-Z]\.|[“”]")


def papers(files: Files, limits: Limits) -> Iterator[Paper | str]:
    """Yield each PDF's paper, or the reason why it has none."""
    for _, data in files:
        try:
            yield _paper(data)
        except InputError as error:
            yield str(error)


def _paper(data: bytes) -> Paper:
    with pdf_lines.opened(data) as document:
        pages = [pdf_lines.lines_of(document, n) for n in range(min(_PAGES, len(document)))]
        declared = document.get_metadata_value("Title")
        has_picture = pdf_lines.opens_with_picture(document)
    own = _stamped(pages[0])
    try:
        layout = pdf.layout_of(pages, has_picture)
    except InputError:
        if not own:
            raise
        return Paper(id=own[0], title="")
    found = pdf.front_matter(layout, declared)
    own = own or _printed(layout, [line for line in pages[0] if line.is_upright], found.title)
    record = Entry(
        line=0,
        title=found.title,
        abstract=found.abstract,
        authors=[Verbatim(author.name) for author in found.authors],
        dates=[],
        links=[identifiers.address(identifier) or "" for identifier in own],
    ).record()
    if not isinstance(record, Paper):
        raise InputError("No title, DOI or arXiv id was found on its first page. Use its DOI.")
    return record


def _stamped(lines: Sequence[Line]) -> list[str]:
    """Return the identifier that arXiv or a publisher has stamped along the margin."""
    return mentioned(" ".join(words_of(line) for line in lines if not line.is_upright))[:1]


def _printed(layout: Layout, lines: Sequence[Line], title: str) -> list[str]:
    """Return the paper's own identifier, if the page leaves no doubt about it."""
    certain: list[str] = []
    likely: list[str] = []
    above = ""
    blocks = [(block, layout.unwrapped(map(words_of, block))) for block in layout.blocks(lines)]
    in_text = len(list(takewhile(lambda b: not headings.REFERENCES.match(b[1]), blocks)))
    for place, (block, text) in enumerate(blocks):
        label, above = above if above.endswith(":") else "", text
        if labelled := _LABELLED.search(text):
            certain += mentioned(text[labelled.end() :])[:1]
        if len(found := mentioned(text)) != 1:
            continue
        is_note = place >= in_text or any(_NOTE.match(line.text) for line in block)
        if _is_own_citation(text, title) and not is_note:
            certain += found
        elif _CITING.search(f"{label} {text}") or _CITED_AUTHORS.search(text):
            continue
        elif _OWN.search(text) and not headings.ABSTRACT.match(text):
            certain += found
        elif not is_note and not _is_sentence(text):
            likely += filter(identifiers.doi, found)
    candidates = {found for found in certain or likely if not _PLACEHOLDER.search(found)}
    return list(candidates) if len(candidates) == 1 else []


def _is_own_citation(text: str, title: str) -> bool:
    """ACM, PLOS and others print how to cite the paper, with its title."""
    words = titles.comparable(title)
    return len(words.split()) > 2 and words in titles.comparable(text)


def _is_sentence(text: str) -> bool:
    """A journal's own line has hardly a word in lower case."""
    return bool(re.search(r"(?<!\S)(?!(?:doi|of|and|on|in|pp|online)\b)[a-z]{2,}[\s,]", text))
