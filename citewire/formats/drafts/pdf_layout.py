"""Makes paragraphs of a PDF's lines, and leaves out the running heads and page numbers."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from citewire.formats.drafts import headings
from citewire.formats.drafts.outline import Paragraph
from citewire.formats.drafts.pdf_lines import GAP, RAISED, Line
from citewire.formats.text import plain

_LONGEST_HEADING = 100
_LABELS = (headings.ABSTRACT, headings.AFTER_ABSTRACT, headings.INTRODUCTION, headings.REFERENCES)
_OPEN_ADDRESS = re.compile(r"(?i)(?:https?:|doi:|arxiv:|(?<![\w–-])10\.)\S*$|\b[a-z]+-(?:[a-z]+/)$")
_USUALLY_HYPHENATED = frozenset(["self", "well", "cross", "high", "low", "large", "real", "non"])
_ENDS_A_COMPOUND = frozenset(["based", "aware", "driven", "free", "like", "specific", "scale"])


def words_of(line: Line) -> str:
    return plain(RAISED.sub(r"\1", line.text))


class Layout:
    """The lines of a document, and what is usual among them."""

    def __init__(self, pages: Sequence[Sequence[Line]]) -> None:
        self.lines = list(_without_running_heads(pages))
        sizes: Counter[float] = Counter()
        for line in self.lines:
            sizes[line.size] += len(line.text)
        self.size = max(sizes, key=sizes.__getitem__, default=0)
        """The size of most of the text."""
        self._steps: dict[float, Counter[int]] = {}
        for above, line in pairwise(self.lines):
            if (
                above.size == line.size
                and 0 < (step := above.baseline - line.baseline) < 3 * line.size
            ):
                self._steps.setdefault(line.size, Counter())[round(step)] += 1
        text = " ".join(line.text for line in self.lines).lower()
        self._words = set(re.findall(r"(?<!- )\b[^\W\d]+\b(?!- )", text))
        self._compounds = set(re.findall(r"\b(?=([^\W\d]+-[^\W\d]+))", text))

    def blocks(self, lines: Sequence[Line]) -> Iterator[list[Line]]:
        """Yield the lines of each paragraph."""
        block: list[Line] = []
        for line in lines:
            if block and not self._continues(block, line):
                yield block
                block = []
            block.append(line)
        if block:
            yield block

    def paragraph(self, block: Sequence[Line]) -> Paragraph:
        text = self.unwrapped(map(words_of, block))
        pieces = (p for line in block for p in RAISED.sub(GAP, line.text).split(GAP))
        is_heading = len(text) < _LONGEST_HEADING and self.is_heading(block[0])
        return Paragraph(text, block[0].size, is_heading, tuple(pieces))

    def is_heading(self, line: Line) -> bool:
        text = words_of(line)
        if line.size < 0.85 * self.size or not re.search(r"[^\W\d]{4}", text) or text[0].islower():
            return False
        is_numbered = bool(re.match(rf"{headings.NUMBER}\.? [A-Z]", text))
        is_marked = line.is_bold and (is_numbered or not text.endswith((".", ",")))
        return is_marked or line.size > 1.08 * self.size or (is_numbered and text.isupper())

    def is_spaced(self, above: Line, line: Line) -> bool:
        """Return whether there is more space between the lines than within a paragraph."""
        steps = self._steps.get(line.size, Counter())
        usual = max(steps, key=steps.__getitem__) if steps.total() > 3 else self._wide_step(line)
        return above.baseline - line.baseline > 1.15 * usual + 0.5

    def unwrapped(self, lines: Iterable[str]) -> str:
        """Join the lines, and the words and addresses that were broken between them."""
        text = ""
        for line in lines:
            broken, rest = re.search(r"([^\W\d]+)-$", text[-50:]), re.match(r"[^\W\d]+", line)
            if _OPEN_ADDRESS.search(text[-200:]) and _ends_address(text, line):
                text += line
            elif broken and rest and self._is_one_word(broken[1], rest[0], text):
                text = text[:-1] + line
            else:
                text += " " * bool(text and not re.search(r"\S[-–—/]$", text[-2:])) + line
        return text

    def _wide_step(self, line: Line) -> float:
        """The step between lines of a rare size, such as a title's, may be the body's or wider."""
        body = self._steps.get(self.size, Counter([0]))
        return line.size * max(1.5, max(body, key=body.__getitem__) / self.size)

    def _is_one_word(self, start: str, end: str, text: str) -> bool:
        """A hyphen is the typesetter's, unless the rest of the document shows a compound."""
        if end[0].isupper() and not start.isupper():
            return False
        start, end = start.lower(), end.lower()
        if start + end in self._words:
            return True
        if f"{start}-{end}" in self._compounds or text.endswith(f"-{start}-"):
            return False
        both_are_words = min(len(start), len(end)) > 3 and self._words >= {start, end}
        return not (both_are_words or start in _USUALLY_HYPHENATED or end in _ENDS_A_COMPOUND)

    def _continues(self, block: Sequence[Line], line: Line) -> bool:
        above = block[-1]
        before, text = words_of(above), words_of(line)
        if any(label.fullmatch(before) for label in _LABELS):
            return False
        is_finished = bool(re.search(r"[.?!:][”\")]?(?:\ue000.{1,9})?$", above.text))
        is_apart = above.page != line.page or not 0 < above.baseline - line.baseline < 4 * line.size
        if abs(above.size - line.size) > 0.4:
            small_capitals = before.isupper() and text.isupper() and line.size > 1.2 * self.size
            return small_capitals and not is_apart and line.size > 0.75 * above.size
        if not text[:1].islower():
            is_label = any(label.match(text) for label in _LABELS)
            if is_label and (is_finished or not text.startswith("Abstract ")):
                return False
            if any(headings.NUMBERED.match(t) and t.isupper() for t in (before, text)):
                return before.isupper() and text.isupper()
            if above.is_bold != line.is_bold and (len(block) == 1 or is_finished):
                return False
        if is_apart:
            return not is_finished and text[:1].islower()
        is_short = above.right < max(other.right for other in (*block, line)) - 4 * line.size
        is_indented = line.left > above.left + 0.7 * line.size and len(block) > 1
        return not (self.is_spaced(above, line) or (is_finished and (is_short or is_indented)))


def _ends_address(text: str, line: str) -> bool:
    """Return whether the line begins with the rest of the address with which the text ends."""
    word = line.partition(" ")[0]
    if text.endswith(("/", "-", "_", ":", "doi.", "10.", "arxiv.", "www.", "dx.")):
        return not word.startswith("http")
    is_year = re.fullmatch(r"\(?(?:19|20)\d\d[a-z]?\)?[.,]?", word)
    has_digit = re.search(r"\d", word) and not word.lower().startswith(
        ("http", "arxiv", "doi", "[")
    )
    return bool(has_digit and not is_year and not text.endswith((",", ";")) and word[0] != "(")


def _without_running_heads(pages: Sequence[Sequence[Line]]) -> Iterator[Line]:
    def key(line: Line) -> tuple[str, int]:
        return re.sub(r"[\W\d]", "", line.text), round(line.baseline / 3)

    def is_running_head(line: Line) -> bool:
        number = rf"^{line.page + 1} ?{GAP}|{GAP}{line.page + 1}$"
        has_number = line.text.isdigit() or (line.page > 0 and bool(re.search(number, line.text)))
        return has_number or repeats[key(line)] > 1

    pages = [[line for line in page if line.is_upright] for page in pages]
    edges = [_at_edges(page) for page in pages]
    repeats = Counter(found for lines in edges for found in set(map(key, lines)))
    for page, lines in zip(pages, edges, strict=True):
        yield from (line for line in page if not (line in lines and is_running_head(line)))


def _at_edges(page: Sequence[Line]) -> list[Line]:
    """Return the lines at the top and the bottom of a page that a space parts from the rest."""
    found: list[Line] = []
    by_height = sorted(page, key=lambda line: line.baseline)
    for lines in (by_height, by_height[::-1]):
        for count, (line, inner) in enumerate(pairwise(lines[:5]), 1):
            if abs(line.baseline - inner.baseline) > 1.7 * line.size:
                found += lines[:count]
                break
    return found
