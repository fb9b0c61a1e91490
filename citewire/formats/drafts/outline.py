"""Finds the parts of a paper among its paragraphs, where no markup names them."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import takewhile

from citewire.formats.drafts import headings
from citewire.formats.text import plain
from citewire.model import bylines
from citewire.model.drafts import Draft
from citewire.model.people import Author

_FEWEST_WORDS_OF_PROSE = 20
_LONGEST_TITLE = 300
_FRONT = 80
"""The abstract and the introduction's heading are within so many paragraphs of the start."""
_SENTENCE_END = re.compile(r"[.?!][”\")\]\d,–]*$")
_MARKS = re.compile(r"[¹²³⁰⁴-⁹]+|\^\{[^{}]*\}|(?<=[^\W\d])\d+(?:,\d+)*\b")
_TITLE_LABEL = re.compile(r"(?i)^title: (['\"]?)(.*)\1$")
_CONTENTS_LINE = re.compile(r"(?:\. ?){5}")
_INSTITUTION = re.compile(
    r"(?i)univ|institu|department|dept\b|school\b|college|faculty|laborat|\blabs?\b|cent(?:er|re)\b"
    r"|academy|research|\binc\b|\bltd\b|corporation|hospital|sciences?\b|engineering|technolog"
    r"|google|microsoft|\b(?-i:AI)\b|anonymous|author|submi|january|received|dated|@"
)
_NO_PART_OF_THE_TEXT = re.compile(
    r"(?i)permission to make|this work is licensed|authors?[’'] (?:addresses|contact)"
    r"|manuscript received|[*∗†‡§]|corresponding author|e-?mail|preprint submitted|copyright"
)


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: str
    size: float = 0
    """Of its font, where that is known."""
    is_heading: bool = False
    """True if its style or its font marks it as one."""
    pieces: tuple[str, ...] = ()
    """Its text, cut at line ends, wide gaps and footnote marks, which separate authors."""


def draft_of(paragraphs: Sequence[Paragraph], title: int | None) -> Draft:
    """Return the draft without its references. `title` is the place of the title's paragraph."""
    below = paragraphs[0 if title is None else title + 1 :]
    rest = [paragraph for paragraph in below if not _CONTENTS_LINE.search(paragraph.text)]
    # Before the introduction, a heading of references is a line of the contents.
    body = max((n for n, p in enumerate(rest) if headings.INTRODUCTION.match(p.text)), default=0)
    rest = rest[: body + _first(rest[body:], headings.REFERENCES, len(rest))]
    start = abstract_place(rest)
    abstract, end = _abstract(rest, start) if start is not None else ("", 0)
    front = rest[: _first(rest, headings.INTRODUCTION, 3) if start is None else start]
    return Draft(
        title="" if title is None else _TITLE_LABEL.sub(r"\2", paragraphs[title].text),
        authors=authors_in(piece for p in front for piece in p.pieces or [p.text]),
        abstract=abstract,
        introduction=_introduction(rest[end:]),
    )


def abstract_place(paragraphs: Sequence[Paragraph]) -> int | None:
    """Return the place of the abstract's label, or else of the first prose before any section."""
    front = paragraphs[:_FRONT]
    front = front[: _first(front, headings.INTRODUCTION, len(front))]
    if (labelled := _first(front, headings.ABSTRACT, -1)) >= 0:
        return labelled
    return next((n for n, paragraph in enumerate(front) if is_prose(paragraph.text)), None)


def title_place(paragraphs: Sequence[Paragraph]) -> int | None:
    """Return the place of the first paragraph that could be a title, in a text without fonts."""
    for place, paragraph in enumerate(paragraphs[:5]):
        text = paragraph.text
        if headings.ABSTRACT.fullmatch(text) or headings.INTRODUCTION.match(text):
            break
        if len(text) > _LONGEST_TITLE or (text.endswith(".") and len(text.split()) > 15):
            break
        if re.match(r"(?i)abstract ?[.:—]", text):
            break
        if not re.match(
            r"(?i)running (?:head|title)|(?:draft|title|title page|manuscript):?$", text
        ):
            return place
    return None


def authors_in(pieces: Iterable[str]) -> tuple[Author, ...]:
    """Return the people in the lines under a title, among their affiliations and addresses."""
    names: list[str] = []
    for piece in pieces:
        piece = re.sub(r"(?i)^(?:by|authors?:) ", "", _MARKS.sub(",", plain(piece)))
        for part in re.split(r"[,;·•]|\band\b|\bAND\b|&", piece):
            part = part.strip(" *∗⋆†‡§¶")
            if _INSTITUTION.search(part) or re.search(r"\d", part):
                break  # What follows an institution is its address.
            if " " in part and bylines.looks_like_names(part):
                names += bylines.read([part], bylines.Order.GIVEN_FIRST)
    return tuple(map(Author, dict.fromkeys(names)))


def is_prose(text: str) -> bool:
    words = text.split()
    is_long = len(words) >= _FEWEST_WORDS_OF_PROSE and not _NO_PART_OF_THE_TEXT.match(text)
    return is_long and 2 * sum(word[0].islower() for word in words) > len(words)


def starts_section(paragraph: Paragraph) -> bool:
    text = paragraph.text
    named = headings.SECTION.fullmatch(text) or headings.INTRODUCTION.match(text)
    return bool(paragraph.is_heading or named or headings.NUMBERED.match(text))


def _first(paragraphs: Sequence[Paragraph], heading: re.Pattern[str], default: int) -> int:
    return next((n for n, p in enumerate(paragraphs) if heading.match(p.text)), default)


def _abstract(paragraphs: Sequence[Paragraph], start: int) -> tuple[str, int]:
    """Return the abstract, and the place of the paragraph after it."""
    label = headings.ABSTRACT.match(paragraphs[start].text)
    first = paragraphs[start].text[label.end() if label else 0 :]
    parts, size = ([first], paragraphs[start].size) if first else ([], None)
    following = paragraphs[start + 1 :]
    is_structured = not first and any(headings.SECTION.fullmatch(p.text) for p in following[:1])
    # Without a heading after it, nothing shows that a second paragraph is still the abstract.
    is_closed = any(
        starts_section(p) or headings.AFTER_ABSTRACT.match(p.text) for p in following[:8]
    )
    end = start + 1
    for place, paragraph in enumerate(following[:_FRONT], start + 2):
        text, is_unfinished = paragraph.text, not (parts and _SENTENCE_END.search(parts[-1]))
        if is_structured and headings.SECTION.fullmatch(text) and f"{text}:" not in parts:
            parts.append(f"{text}:")
            continue
        if headings.INTRODUCTION.match(text) or (parts and headings.AFTER_ABSTRACT.match(text)):
            break
        if size is not None and not _same_size(paragraph.size, size):
            if is_unfinished and not paragraph.is_heading:
                continue  # A footnote or a figure interrupts it.
            break
        if parts and (starts_section(paragraph) or headings.CAPTION.match(text)):
            break
        if not is_unfinished and not (is_closed and (text.endswith(".") or is_prose(text))):
            break
        parts.append(text)
        size, end = paragraph.size, place
    return " ".join(parts), end


def _introduction(paragraphs: Sequence[Paragraph]) -> str:
    """Return the section of that name, or else the first text after the abstract."""
    body = _from_introduction(paragraphs)
    sizes: Counter[float] = Counter()
    for paragraph in body[:_FRONT]:
        sizes[paragraph.size] += len(paragraph.text)
    kept: list[str] = []
    for paragraph in body:
        text = paragraph.text
        if starts_section(paragraph):
            if kept and not re.match(r"1\.\d|[A-H]\. ", text):  # Its subsections belong to it.
                break
        elif _same_size(paragraph.size, max(sizes, key=sizes.__getitem__)) and _is_text(text):
            if kept and not _SENTENCE_END.search(kept[-1]) and paragraph.size:
                text = f"{kept.pop()} {text}"
            kept.append(text)
    return "\n\n".join(kept)


def _from_introduction(paragraphs: Sequence[Paragraph]) -> Sequence[Paragraph]:
    for place, paragraph in enumerate(paragraphs):
        if heading := headings.INTRODUCTION.match(paragraph.text):
            run_in = Paragraph(paragraph.text[heading.end() :], paragraph.size)
            following = paragraphs[place + 1 :]
            before_prose = takewhile(lambda p: not is_prose(p.text), [run_in, *following])
            # A line of the contents is repeated before any text comes.
            if not any(headings.INTRODUCTION.match(p.text) for p in before_prose):
                return [run_in, *following]
    for place, paragraph in enumerate(paragraphs):
        if is_prose(paragraph.text) and not headings.AFTER_ABSTRACT.match(paragraph.text):
            return paragraphs[place:]
    return []


def _is_text(text: str) -> bool:
    """Return False for a caption, a formula on its own line, or a publisher's notice."""
    is_other = headings.CAPTION.match(text) or _NO_PART_OF_THE_TEXT.match(text)
    return not is_other and bool(re.search(r"[^\W\d]{3}", text))


def _same_size(one: float, other: float) -> bool:
    return abs(one - other) < 0.4
