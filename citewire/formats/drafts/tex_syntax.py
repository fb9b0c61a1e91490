"""Finds the arguments, environments and comments in TeX source."""

import re
from collections.abc import Iterator

_BRACE = re.compile(r"\\.|[{}\]]", re.DOTALL)
_SPACE = re.compile(r"[ \t]*\n?[ \t]*")
_TOKEN = re.compile(r"\\[a-zA-Z@]+|\\.|[^\s}]|", re.DOTALL)
_NO_TEXT = re.compile(
    r"""
      \\begin\s*\{ (comment|verbatim\*?|lstlisting|minted|CCSXML) \} (?s:.*?) \\end\s*\{\1\}
    | \\verb\*? ([^\w\s]) .*? \2
    | (?P<kept> \\(?:url|href)\{[^{}\s]*\} | \\. )
    | %.* (?: \n[ \t]* (?!\s) )?
    """,
    re.VERBOSE,
)


def without_comments(source: str) -> str:
    """Return the source without its comments and its listings of code."""
    return _NO_TEXT.sub(lambda found: found["kept"] or "", source)


def argument(text: str, position: int) -> tuple[str, int]:
    """Return the group or the single token at the position, and the position after it."""
    position = _after(_SPACE, text, position)
    if text.startswith("{", position):
        return _delimited(text, position + 1, "}")
    end = _after(_TOKEN, text, position)
    return text[position:end], end


def option(text: str, position: int) -> tuple[str | None, int]:
    """Return what is in square brackets at the position, if anything, and the position after."""
    start = _after(_SPACE, text, position)
    return _delimited(text, start + 1, "]") if text.startswith("[", start) else (None, position)


def after_options(text: str, position: int) -> int:
    """Return the position after a command's star and optional arguments."""
    position += text.startswith("*", position)
    while (end := option(text, position)[1]) != position:
        position = end
    return position


def groups(text: str, position: int) -> tuple[list[str], int]:
    """Return all the groups in braces that follow each other, and the position after them."""
    found = []
    while text.startswith("{", _after(_SPACE, text, position)):
        group, position = argument(text, position)
        found.append(group)
    return found, position


def uses(text: str, names: str) -> Iterator[tuple[list[str], int]]:
    """Yield the arguments and the end of each use of the commands that the pattern names."""
    for found in re.finditer(rf"\\(?:{names})(?![a-zA-Z@])", text):
        arguments, end = groups(text, after_options(text, found.end()))
        if arguments:
            yield arguments, end


def without(text: str, commands: dict[str, int], replacement: str = "") -> str:
    """Return the text without these commands, and without so many arguments of each."""
    kept, position = [], 0
    pattern = re.compile(r"\\([a-zA-Z@]+)|\\.")
    while found := pattern.search(text, position):
        if found[1] not in commands:
            kept.append(text[position : found.end()])
            position = found.end()
            continue
        kept += [text[position : found.start()], replacement]
        position = after_options(text, found.end())
        for _ in range(commands[found[1]]):
            position = argument(text, position)[1]
    return "".join([*kept, text[position:]])


def _delimited(text: str, start: int, closer: str) -> tuple[str, int]:
    """A bracket that is never closed ends with its line."""
    depth = 0
    for mark in _BRACE.finditer(text, start):
        if mark[0] == closer and not depth:
            return text[start : mark.start()], mark.end()
        depth += (mark[0] == "{") - (mark[0] == "}")
        if depth < 0:
            break
    line = text[start:].partition("\n")[0]
    return line, start + len(line)


def _after(pattern: re.Pattern[str], text: str, position: int) -> int:
    found = pattern.match(text, position)
    return found.end() if found else position
