"""A draft as plain text or Markdown, typed or copied from somewhere."""

import re
from collections.abc import Iterator
from dataclasses import replace

from citewire.formats.bibliographies import id_list
from citewire.formats.drafts import headings, outline, references
from citewire.formats.drafts.outline import Paragraph
from citewire.formats.text import plain
from citewire.model.drafts import Draft

_MARKDOWN = re.compile(
    r"^#{1,6} +|^[=-]{3,}$|^[-*] (?=\[\d)|\*\*|(?<!\S)\*(?=\w)|(?<=[\w.])\*(?!\w)"
    r"|(?<=^abstract:) [|>]-?$"
)
_WIDEST_WRAPPED = 130
_LABELS = (headings.ABSTRACT, headings.AFTER_ABSTRACT, headings.INTRODUCTION)


def read(text: str) -> Draft:
    lines = [plain(line) for line in text.split("\n")]
    bare = [_MARKDOWN.sub("", line) for line in lines]
    start = max((n for n, line in enumerate(bare) if headings.REFERENCES.match(line)), default=None)
    listed = bare[len(bare) if start is None else start + 1 :]
    end = next((n for n, line in enumerate(listed) if headings.AFTER_REFERENCES.match(line)), None)
    entries = (line for line in listed[:end] if not headings.CAPTION.match(line))
    cited, remarks = references.read(id_list.entries("\n".join(entries)))
    paragraphs = list(_paragraphs(lines[:start]))
    title = outline.title_place(paragraphs)
    draft = outline.draft_of(paragraphs, title)
    if not draft.abstract and not draft.introduction:  # It is too short to look like prose.
        rest = paragraphs[0 if title is None else title + 1 :]
        draft = replace(draft, abstract=" ".join(p.text for p in rest), authors=())
    return replace(draft, references=cited, remarks=remarks)


def _paragraphs(lines: list[str]) -> Iterator[Paragraph]:
    """Join the lines of a text that was wrapped. In any other, each line is a paragraph."""
    lengths = sorted(map(len, filter(None, lines))) or [0]
    width = lengths[len(lengths) * 9 // 10]
    block: list[str] = []
    is_first = True
    for line in [*lines, ""]:
        text = _MARKDOWN.sub("", line)
        if block and not (width <= _WIDEST_WRAPPED and _runs_on(block, text, width, is_first)):
            joined = re.sub(r"(?<=[a-z])-\n(?=[a-z])", "", "\n".join(block))
            yield Paragraph(plain(joined), pieces=tuple(block))
            block, is_first = [], False
        if line.startswith("#") and text != line:
            yield Paragraph(text, is_heading=not line.startswith("###"))
            is_first = False
        elif text:
            block.append(text)


def _runs_on(block: list[str], line: str, width: int, is_first: bool) -> bool:
    """Return whether the line continues the paragraph, as its first word had no room above."""
    if not line:
        return False
    if line[0].islower():
        return True
    if any(label.match(line) for label in _LABELS) or outline.starts_section(Paragraph(line)):
        return False
    if is_first and len(block) == 1 and not re.search(r"[,:]$|\. | (?:[a-z]{1,3}|with)$", block[0]):
        return False  # It is the title.
    return len(block[-1]) + len(line.split()[0]) >= 0.8 * width
