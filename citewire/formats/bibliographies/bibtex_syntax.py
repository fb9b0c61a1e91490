"""BibTeX's grammar: entries, `@string`, `#` and comments.

bibtexparser's splitter is not used because it leaves `#` unresolved, and gives up on entries that
real files hold: those with a `%` comment, without a key, or with a Windows path.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from citewire.formats.bad_entry import BadEntry
from citewire.formats.limits import marks_in
from citewire.model.errors import InputError

MAX_NESTING = 100
MAX_EXPANSION = 20_000_000
"""The most characters that `@string` may expand to, over all uses. A small file gets fewer."""
_COST_OF_A_MARK = 20
"""A brace, a command or a separator counts as so many, since each is converted on its own."""

_OPENING = r"@[ \t]*(?P<type>[a-zA-Z]+)\s*(?P<bracket>\{|\((?=[^\s,=()]*\s*[,=]|\s*[\w\"]))"
# An entry cannot run past the start of the next, so an unclosed brace loses only one entry.
BOUNDARY = re.compile(rf"(?:^[ \t]*|(?<=\}})){_OPENING}", re.MULTILINE)
_COMMENT_OR_OPENING = re.compile(rf"%.*|(?<!\w)(?!@ +\w+\s*\(){_OPENING}")
_SPACE = re.compile(r"(?:\s+|%.*)*+")
_KEY = re.compile(r"\s*+([^,=\n]{0,300}+)\s*,")
_FIELD = re.compile(r"([^\s=,{}()\"#][^=,{}\"\n]{0,100}+)\s*=")
_WORD = re.compile(r"[^\s,#{}()\"=]+")
_MORE_FIELDS = re.compile(r"\s*,\s*[\w-]+\s*=")
# Exports disagree on whether \} counts as a brace, so an entry is tried both ways.
_DELIMITERS = (re.compile(r'\\.|[{}"]'), re.compile(r'\\"|[{}"]'))


@dataclass(frozen=True, slots=True)
class Block:
    line: int
    type: str
    key: str
    fields: dict[str, str]
    """By lower-case name, with abbreviations resolved and the TeX as it stands."""


class _GrammarError(Exception):
    pass


class Scanner:
    def __init__(self, text: str) -> None:
        self._text = text
        self._position = 0
        self._end = 0
        self._delimiters = _DELIMITERS[0]
        self._strings: dict[str, str] = {}
        self._expanded = 0
        self._most_expanded = min(MAX_EXPANSION, 1_000_000 + 4 * len(text))
        self._comments_balance = True
        self.gaps: list[tuple[int, str]] = []
        """After iterating: each stretch of text between entries, with its first line."""

    def __iter__(self) -> Iterator[Block | BadEntry]:
        line, counted = 1, 0
        gap: int | None = 0  # Where the last entry ended. That of a broken one is unknown.
        while True:
            opening = _COMMENT_OR_OPENING.search(self._text, self._position)
            if opening and not opening["type"]:
                self._position = opening.end()
                continue
            if gap is not None and (text := self._text[gap : opening and opening.start()]).strip():
                self.gaps.append((line + self._text.count("\n", counted, gap), text))
            if not opening:
                return
            self._position, block = opening.end(), None
            line += self._text.count("\n", counted, opening.start())
            counted = opening.start()
            match opening["type"].lower():
                case "comment":
                    self._skip_comment(opening)
                case "preamble":
                    pass
                case _:
                    block = self._block(opening, line)
                    if isinstance(block, Block) and block.type == "string":
                        self._strings |= block.fields
                    else:
                        yield block
            gap = None if isinstance(block, BadEntry) else self._position

    def _skip_comment(self, opening: re.Match[str]) -> None:
        """A comment may wrap whole entries. One that is never closed hides nothing."""
        if opening["bracket"] == "{" and self._comments_balance:
            try:
                self._delimited("}", len(self._text))
            except _GrammarError:
                self._position = opening.end()
                self._comments_balance = False  # Or each would be searched to the end of the file.

    def _block(self, opening: re.Match[str], line: int) -> Block | BadEntry:
        if self._end < opening.end():
            following = BOUNDARY.search(self._text, opening.end())
            self._end = following.start() if following else len(self._text)
        for delimiters in _DELIMITERS:
            self._delimiters, self._position = delimiters, opening.end()
            key = self._take(_KEY)
            try:
                fields = self._fields("}" if opening["bracket"] == "{" else ")")
            except _GrammarError as error:
                fault = str(error)
            else:
                return Block(line, opening["type"].lower(), key[1].strip() if key else "", fields)
        name = f"The entry {key[1].strip()[:60]!r}" if key else "This entry"
        return BadEntry(line, f"{name} {fault}. Correct it, or export it again.")

    def _fields(self, closer: str) -> dict[str, str]:
        fields: dict[str, str] = {}
        separated = True
        while not self._skip(closer):
            if self._skip(","):
                separated = True
            elif self._position >= self._end:
                raise _GrammarError("is never closed")
            elif separated and (field := self._take(_FIELD)):
                name, value = field[1].strip().lower(), self._value()
                fields[name] = fields.get(name) or value
                separated = False
            else:
                found = self._text[self._position : self._position + 30].partition("\n")[0]
                raise _GrammarError(f"lacks a comma, brace or = near {found!r}")
        if self._take(_MORE_FIELDS):
            raise _GrammarError("has a closing brace too many")
        return fields

    def _value(self) -> str:
        parts = [self._part()]
        while self._skip("#"):
            parts.append(self._part())
        return "".join(parts)

    def _part(self) -> str:
        if self._skip("{"):
            return self._delimited("}", self._end)
        if self._skip('"'):
            return self._delimited('"', self._end)
        word = self._take(_WORD)
        if not word:
            return ""
        # Numbers, months and abbreviations defined in another file stand for themselves.
        if (value := self._strings.get(word[0].lower())) is None:
            return word[0]
        self._expanded += len(value) + _COST_OF_A_MARK * marks_in(value)
        if self._expanded > self._most_expanded:
            raise InputError(
                "The @string abbreviations expand past the limit of "
                f"{self._most_expanded:,} characters. Export the entries without them."
            )
        return value

    def _delimited(self, closer: str, end: int) -> str:
        start, depth = self._position, 0
        for mark in self._delimiters.finditer(self._text, start, end):
            self._position = mark.end()
            if mark[0] == closer and depth == 0:
                return self._text[start : mark.start()]
            depth += (mark[0] == "{") - (mark[0] == "}")
            if depth > MAX_NESTING:
                raise _GrammarError(f"nests braces deeper than the limit of {MAX_NESTING}")
            if depth < 0:
                break
        raise _GrammarError("has a brace or quote that is never closed")

    def _skip(self, character: str) -> bool:
        """Move past the character if it is the next thing that matters."""
        self._take(_SPACE)
        found = self._text.startswith(character, self._position, self._end)
        self._position += found
        return found

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self._text, self._position, self._end)
        if match:
            self._position = match.end()
        return match
