"""A draft as a PDF, read by the sizes and places of its lines."""

import re
from collections.abc import Sequence
from dataclasses import replace

from citewire.formats.drafts import headings, outline, pdf_lines, pdf_references, references
from citewire.formats.drafts.outline import Paragraph
from citewire.formats.drafts.pdf_layout import Layout
from citewire.formats.drafts.pdf_lines import Line
from citewire.formats.text import plain
from citewire.model import titles
from citewire.model.drafts import Draft
from citewire.model.errors import InputError

_FRONT_PAGES = 30
"""A thesis has its introduction within so many."""
_LONGEST_STAMP = 150
"""A scanned page may have so many characters of text, such as the date of its download."""
_BANNER = re.compile(
    r"(?i)(?:(?:international )?journal of|proceedings of|ieee transactions|contents lists|arxiv:"
    r"|available online|www\.|https?:|under review|published as|preprint|draft version)"
    r"|(?:(?:research|original|review|regular|full) )*(?:article|paper|research|letter|report)s?$"
    r"|(?:open access|draft|confidential|highlights|graphical abstract|for peer review)$"
)


def read(data: bytes) -> Draft:
    document = pdf_lines.opened(data)
    pages = [pdf_lines.lines_of(document, n) for n in range(len(document))]
    layout = layout_of(pages, pdf_lines.opens_with_picture(document))
    draft = front_matter(layout, document.get_metadata_value("Title"))
    cited, remarks = references.read(pdf_references.entries(layout))
    return replace(draft, references=cited, remarks=remarks)


def layout_of(pages: Sequence[Sequence[Line]], has_picture: bool) -> Layout:
    """Return the layout of the pages, or raise `InputError` if they have no text to read."""
    layout = Layout(pages)
    text = "".join(line.text for line in layout.lines)
    if not text or (has_picture and len(text) < _LONGEST_STAMP * len(pages)):
        raise InputError(
            "This PDF has no text, only pictures: it is probably scanned. Use the file that it "
            "was made from, or run text recognition (OCR) on it."
        )
    if 3 * sum(map(str.isalpha, text)) < len(text):
        raise InputError(
            "The fonts of this PDF do not say which letters they show. Use the file that it was "
            "made from, or run text recognition (OCR) on it."
        )
    return layout


def front_matter(layout: Layout, declared_title: str) -> Draft:
    """Return the draft without its references. `declared_title` is from the PDF's metadata."""
    blocks = list(layout.blocks([line for line in layout.lines if line.page < _FRONT_PAGES]))
    paragraphs = list(map(layout.paragraph, blocks))
    first_page = [block for block in blocks if block[0].page == blocks[0][0].page]
    title = _title_place(first_page, paragraphs[: len(first_page)], declared_title)
    if title is not None:
        # A footnote mark is no part of it.
        *above, last = (line.text for line in blocks[title])
        lines = [*above, re.sub(r"\ue000[^\ue001]*\ue001$", "", last)]
        text = layout.unwrapped(pdf_lines.RAISED.sub(r"\1", line) for line in lines)
        text = " ".join(text.split()).rstrip("*∗⋆★☆†‡ ")
        if titles.comparable(text) == titles.comparable(declared_title):
            text = declared_title  # It has the author's own capitals and hyphens.
        paragraphs[title] = Paragraph(plain(text))
    return outline.draft_of(paragraphs, title)


def _title_place(
    blocks: Sequence[Sequence[Line]], paragraphs: Sequence[Paragraph], declared: str
) -> int | None:
    """Return the place of the most prominent paragraph above the abstract and the first section."""
    ends = (headings.ABSTRACT.fullmatch, headings.INTRODUCTION.match)
    end = next((n for n, p in enumerate(paragraphs) if n and any(e(p.text) for e in ends)), None)
    lowest = blocks[end][0].baseline if end else 0
    candidates = [
        place
        for place, paragraph in enumerate(paragraphs)
        if re.search(r"[^\W\d]{3}", paragraph.text)
        and not _BANNER.match(paragraph.text)
        and not any(e(paragraph.text) for e in ends)
        and (end is None or place < end or blocks[place][0].baseline > lowest + 50)
        and not _is_journal(paragraphs[place + 1 : place + 2])
        and len(paragraph.text) < 400
    ]
    if not candidates:
        return None
    largest = max(paragraphs[place].size for place in candidates)

    def prominence(place: int) -> tuple[bool, bool, float]:
        text, size = paragraphs[place].text, paragraphs[place].size
        is_large = size > 0.7 * largest
        is_declared = titles.comparable(text) == titles.comparable(declared)
        is_phrase = len(text.split()) > 2 or not is_large
        weight = size * (1.1 if blocks[place][0].is_bold else 1) * (1 if is_phrase else 0.85)
        return is_large, is_declared, weight

    return max(candidates, key=prominence)


def _is_journal(following: Sequence[Paragraph]) -> bool:
    """Elsevier prints the journal's name as large as the title, above its address."""
    return any(p.text.replace(" ", "").lower().startswith("journalhomepage") for p in following)
