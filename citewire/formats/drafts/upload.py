"""Decides which of the uploaded files is the draft, and checks what was read from it."""

import io
import re
from collections.abc import Iterator
from dataclasses import replace

from citewire.formats import archives, unsupported
from citewire.formats.archives import Members
from citewire.formats.bibliographies import bbl, bibtex
from citewire.formats.bibliographies.bibtex_syntax import BOUNDARY
from citewire.formats.bibliographies.pdfs import is_pdf
from citewire.formats.drafts import plain_text, references, tex, word
from citewire.formats.encoding import decode
from citewire.formats.limited_process import Files
from citewire.formats.limits import Limits, Meter, excess
from citewire.model.drafts import Draft
from citewire.model.errors import InputError
from citewire.model.text import one_line

_FORMATS = "Use .tex with its .bib or .bbl, a zip of those, .pdf, .docx or plain text."
_WORD_PART = "word/document.xml"
_OLD_OFFICE = (b"\xd0\xcf\x11\xe0", b"{\\rtf")
_TEX = re.compile(
    r"\\(?:document(?:class|style)|title|section\*?|input)\s*[\[{]|\\begin\s*\{(?:abstract|document)"
)
_MARKUP = re.compile(r"\s*<(?:!doctype|html|\?xml)", re.IGNORECASE)
_LONGEST = {"title": 500, "abstract": 10_000, "introduction": 30_000}
"""In characters. What is longer has run on into the next part."""


def read(files: Files, limits: Limits) -> Iterator[Draft]:
    """Yield the one draft that the files hold."""
    draft = _draft([(one_line(name), data) for name, data in files if name or data.strip()])
    if not (draft.title or draft.abstract or draft.introduction):
        raise InputError(
            "No title, abstract or introduction was found. Check that this is the draft's main "
            "file, or paste its text."
        )
    Meter(limits.entries, "references", "Cite fewer.").add(len(draft.references))
    texts, remarks = {}, list(draft.remarks)
    for part, longest in _LONGEST.items():
        texts[part] = getattr(draft, part)
        if len(texts[part]) > longest:
            texts[part] = texts[part][:longest].rsplit(" ", 1)[0]
            remarks.append(f"Only the first {longest:,} characters of the {part} were read.")
    listed = references.each_once(draft.references)
    cited = [paper for paper in listed if not excess(paper)]
    remarks += references.left_out([paper.title or paper.id for paper in listed if excess(paper)])
    remarks += references.unidentified(cited)
    yield replace(draft, **texts, references=tuple(cited), remarks=tuple(remarks))


def _draft(files: Files) -> Draft:
    """Read the TeX if there is some, since a PDF beside it is its output or a figure."""
    given: dict[str, bytes] = {}
    packed: Members = {}
    for name, data in files:
        if archives.recognises(data) and _WORD_PART not in archives.paths(io.BytesIO(data)):
            packed |= archives.members(io.BytesIO(data))
        elif ending := _bibliography_ending(data):
            given[name if name.lower().endswith(ending) else name + ending] = data
        else:
            given[name] = data
    everything = packed | {name: given[name].__bytes__ for name in given}
    sources = [name for name in packed if name.lower().endswith((".tex", ".ltx"))]
    sources += [name for name, data in given.items() if _is_tex(name, data)]
    if sources:
        draft = tex.read(everything, sources)
        unused = ("The pasted text was not used.",) if "" in given and "" not in sources else ()
        return replace(draft, remarks=draft.remarks + unused)
    lists = [name for name in given if name.lower().endswith((".bib", ".bbl"))]
    documents = [name for name in given if name not in lists] or (
        [name for name in packed if name.lower().endswith((".pdf", ".docx"))]
        or [name for name in packed if name.lower().endswith((".txt", ".md"))]
    )
    if not documents:
        found = "only a bibliography" if lists else "no draft" if files else "nothing"
        raise InputError(f"This upload holds {found}. {_FORMATS}")
    if len(documents) > 1:
        named = ", ".join(name or "the pasted text" for name in documents[:3])
        raise InputError(f"These are several documents, such as {named}. Give only the draft.")
    try:
        draft = _document(everything[documents[0]]())
    except InputError as error:
        raise InputError(": ".join(filter(None, [documents[0], str(error)]))) from None
    return _with_lists(draft, [decode(given[name]) for name in lists])


def _document(data: bytes) -> Draft:
    if is_pdf(data):
        from citewire.formats.drafts import pdf  # The other formats do without its library.

        return pdf.read(data)
    if archives.recognises(data):
        return word.read(archives.members(io.BytesIO(data)))
    if data.startswith(_OLD_OFFICE):
        raise InputError(
            "This is an old or encrypted Word file, or rich text. Save it as .docx or PDF, "
            "without a password."
        )
    text = decode(data)
    is_binary = 50 * len(re.findall(r"[\x00-\x08]", text[:10_000])) > len(text[:10_000])
    if is_binary or unsupported.by_signature(data) or _MARKUP.match(text):
        raise InputError(f"This is in no format that Citewire reads as a draft. {_FORMATS}")
    if not text.strip():
        raise InputError(f"This file is empty. {_FORMATS}")
    return plain_text.read(text)


def _with_lists(draft: Draft, lists: list[str]) -> Draft:
    """Use a bibliography that came with a text or a PDF, unless that has its own references."""
    if not lists:
        return draft
    if draft.references:
        remark = "The bibliography file was not used, since the draft lists its own references."
        return replace(draft, remarks=(*draft.remarks, remark))
    records: list[references.Keyed] = []
    for text in lists:
        is_bbl = bbl.recognises(text)
        records += references.in_bbl(text) if is_bbl else bibtex.with_keys(text, ["*"]).items()
    cited, unread = references.among(records)
    remark = "Every entry of the bibliography file counts as cited, since there is no TeX."
    return replace(draft, references=cited, remarks=(*draft.remarks, remark, *unread))


def _is_tex(name: str, data: bytes) -> bool:
    if is_pdf(data) or archives.recognises(data) or name.lower().endswith(tex.NO_TEXT):
        return False
    return bool(_TEX.search(text := decode(data))) or (
        name.lower().endswith(".tex") and "\\" in text
    )


def _bibliography_ending(data: bytes) -> str:
    """Return `.bib` or `.bbl` if the content is one of those, whatever the file is called."""
    if is_pdf(data) or archives.recognises(data):
        return ""
    start = re.sub(r"\A(?:\s+|%.*)*+", "", decode(data))
    return ".bib" if BOUNDARY.match(start) else ".bbl" * start.startswith(r"\begin{thebib")
