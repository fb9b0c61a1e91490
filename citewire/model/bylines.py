"""Reads lists of authors, whatever separates them and in whatever order each name is written.

A list is cut at semicolons and at "and" into segments, and each segment at its commas into parts.
A part is a whole name (`Ada Lee, Bo Chen`) or half of one (`Lee, Ada`); its shape and the rest of
the list decide which.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from citewire.model import byline_parts, name_parts
from citewire.model.byline_parts import BylinePart, Shape


class Order(Enum):
    """What a comma means in this file format, where the list itself leaves that open."""

    GIVEN_FIRST = auto()
    """A comma always separates two people, as on arXiv."""
    FAMILY_FIRST = auto()
    """A comma normally follows a family name, as in BibTeX and RIS."""
    UNKNOWN = auto()


class Verbatim(str):
    """A name that the file marks as one whole, such as an organisation in BibTeX's braces."""

    __slots__ = ()


_PLAIN_WORD = (
    r"(?!(?:[JS]n?r|By|Van|Von|De|Anon\w*|Editors?|Null|Others|Unknown)\b)"
    r"[A-ZÀ-ÖØ-Þ][a-zß-öø-ÿ]++(?:-?[A-Za-z][a-z]++)?"
)
_PLAIN_GIVEN = rf"{_PLAIN_WORD}(?: [A-Z]\.| {_PLAIN_WORD})*"
_PLAIN_INVERTED = re.compile(rf"({_PLAIN_WORD}), ({_PLAIN_GIVEN})")
_PLAIN_NAME = rf"{_PLAIN_WORD}(?:(?: [A-Z]\.)* {_PLAIN_WORD})++"
_PLAIN_LIST = re.compile(rf"{_PLAIN_NAME}(?:, {_PLAIN_NAME})*+")
# An affiliation or a number, but not a nickname as in `Wei (Ada) Lee`, which DBLP keeps.
_BRACKETED = re.compile(r"(?!(?<=[a-z] )\([A-Z][a-z]+\) [A-Z])[(（][^()（）]*[)）]")
_NOT_A_NAME = re.compile(
    r"""
      (?:<|(?<![^\s,;])) [^\s,;@<]+ @ [^\s,;]+ | https?://[^\s,;]+
    | \bet\.?\ al\b\.? | \.\.\. | […*∗⋆★†‡✉^\[\]] | \((?![A-Z][a-z]+\)\ ) | (?<![a-z])\) | \)(?!\ )
    | [§¶¹²³⁰⁴-⁹](?![a-z]) | 等$
    | (?:\b(?:Senior|Student|Life)\ )? \b(?:Member|Fellow),\ IEEE
    """,
    re.VERBOSE,
)
_SEPARATOR = re.compile(r"[;；|、:\n]|\s[·•/]\s")
_CONJUNCTION = re.compile(r"((?:\s|^|(?<=,))(?:and|AND|&|(?:for|on behalf of) the)(?:\s|$))")
_COMMA = re.compile(r"[,，]")
_PREPOSITION = re.compile(r"\s(?:of|for|on)\s")
_SMALL_WORDS = name_parts.PARTICLES | {"and", "et", "al.", "y", "e", "of", "for", "the", "on"}


def read(fields: Iterable[str], order: Order = Order.UNKNOWN) -> list[str]:
    """Return the names in a paper's author fields, each of which may hold one name or several."""
    fields = list(fields)
    return _plain_names(fields, order) or _any_names(fields, order)


def _plain_names(fields: Sequence[str], order: Order) -> list[str] | None:
    """Read the usual list, of names like `Ada Lee` or `Lee, Ada`, several times as fast."""
    found: list[str] = []
    may_invert = order is not Order.GIVEN_FIRST
    for field in fields:
        if isinstance(field, Verbatim):
            return None
        for piece in field.split("; "):
            if may_invert and (name := _PLAIN_INVERTED.fullmatch(piece)):
                found.append(f"{name[2]} {name[1]}")
            elif _PLAIN_LIST.fullmatch(piece) and not (may_invert and piece.count(",") == 1):
                found += piece.split(", ")
            else:
                return None
    return None if name_parts.is_group(" ".join(found)) else found


def _any_names(fields: Sequence[str], order: Order) -> list[str]:
    segments = [segment for field in fields for segment in _segments(field)]
    people = [parts for parts in segments if parts[0].shape is not Shape.GROUP]
    if order is Order.FAMILY_FIRST:
        # `Ada Lee, Bo Chen and Cy Roy` is a common mistake in BibTeX.
        pair_in_doubt = not (len(people) == 2 and [p.shape for p in people[1]] == [Shape.WORDS])
    else:
        pair_in_doubt = sum(len(parts) == 2 for parts in people) > 1
    found = [
        person
        for parts in segments
        for person in _people(parts, order is not Order.GIVEN_FIRST, pair_in_doubt)
    ]
    reorder = order is not Order.GIVEN_FIRST and _initials_come_last(found)
    return [_shown(person, reorder) for person in found]


def looks_like_names(text: str) -> bool:
    """Whether the text could be a list of full names, and not a title or a sentence."""
    words = re.findall(r"[^\s,;|&*†]+", text)
    small_words = {word for word in words if word.islower() or not word[0].isalpha()}
    if not words or not small_words <= _SMALL_WORDS:
        return False
    return all(
        name_parts.is_group(name)
        or name_parts.is_cjk(name)
        or (2 <= len(name.split()) <= 5 and not _PREPOSITION.search(name))
        for name in read([text])
    )


class _Person(NamedTuple):
    first: BylinePart
    """The whole name, or the family name if `given` follows it."""
    given: BylinePart | None = None


def _segments(field: str) -> Sequence[Sequence[BylinePart]]:
    # EndNote ends an organisation's name with a comma.
    if isinstance(field, Verbatim) or (field.endswith(",") and _is_one_name(field[:-1])):
        return [[part]] if (part := byline_parts.whole(field.rstrip(","))) else []
    return _split(field)


def _is_one_name(text: str) -> bool:
    pieces = re.split("[,;]", text)
    return len(pieces) == 1 or (len(pieces) == 2 and name_parts.is_group(text.replace(",", " ")))


@lru_cache(maxsize=1 << 14)
def _split(field: str) -> Sequence[Sequence[BylinePart]]:
    text = unicodedata.normalize("NFC", field)
    for _ in range(3 if "(" in text[1:] or "（" in text else 0):  # Affiliations nest.
        text = _BRACKETED.sub(" ", text)
    segments = (
        byline_parts.read(_COMMA.split(segment))
        for piece in _SEPARATOR.split(_NOT_A_NAME.sub(" ", text))
        for segment in _split_at_and(piece)
    )
    return [parts for parts in segments if parts]


def _split_at_and(text: str) -> Iterator[str]:
    """Split at "and", except inside a name such as `Food and Drug Administration`."""
    current, *rest = _CONJUNCTION.split(text)
    for conjunction, following in zip(rest[::2], rest[1::2], strict=True):
        left, right = current.rpartition(",")[2].strip(), following.partition(",")[0].strip()
        if len(left) > name_parts.LONGEST_GROUP or not left:
            inside = False
        elif name_parts.is_group(left):
            lone_word = " " not in right and "," not in following
            inside = lone_word or "the" in conjunction or bool(_PREPOSITION.search(left))
        else:
            inside = left.istitle() and current.strip().isalpha() and name_parts.is_group(right)
        if inside:
            current += conjunction + following
        else:
            yield current
            current = following
    yield current


def _people(
    parts: Sequence[BylinePart], may_invert: bool, pair_in_doubt: bool
) -> Iterator[_Person]:
    """Join each family name to the given names that follow it."""
    if len(parts) == 1 or not may_invert:
        yield from map(_Person, parts)
        return
    inverted = _is_inverted(parts)
    # Some styles invert the first name only: `Lee, Ada, Bo Chen, Cy Roy`.
    all_inverted = inverted and any(part.shape in _HALVES for part in parts[2:])
    in_doubt = all_inverted or (pair_in_doubt and len(parts) == 2)
    waiting = None
    for part in parts:
        if waiting and _are_one_name(waiting, part, inverted, in_doubt):
            yield _Person(waiting, part)
            waiting = None
        else:
            if waiting:
                yield _Person(waiting)
            waiting = part
    if waiting:
        yield _Person(waiting)


_HALVES = (Shape.WORD, Shape.INITIALS)
_UNORDERED = (Shape.WORD, Shape.GROUP, Shape.CJK)
_FAMILY_NAMES = (Shape.WORD, Shape.WORDS, Shape.INITIALS)


def _is_inverted(parts: Sequence[BylinePart]) -> bool:
    shapes = [part.shape for part in parts if part.shape is not Shape.GROUP]
    if len(shapes) < 2 or (len(shapes) % 2 and set(shapes) == {Shape.WORD}):
        return False
    given_names = shapes[1::2].count(Shape.INITIALS_LAST)  # Such as `Ada M.`
    halves = given_names + sum(shape in _HALVES for shape in shapes)
    return shapes[0] is Shape.WORD or (len(shapes) % 2 == 0 and 2 * halves >= len(shapes))


def _are_one_name(first: BylinePart, second: BylinePart, inverted: bool, in_doubt: bool) -> bool:
    if Shape.CJK in (first.shape, second.shape):
        return first.shape is second.shape and byline_parts.are_one_cjk_name(
            first, second, in_doubt
        )
    if Shape.GROUP in (first.shape, second.shape):
        return False
    if second.shape is Shape.INITIALS:
        return True
    if first.shape not in _FAMILY_NAMES:
        return in_doubt and first.shape is Shape.INITIALS_LAST and second.shape is Shape.WORD
    evident = first.shape in _HALVES or second.shape in (Shape.WORD, Shape.INITIALS_LAST)
    return in_doubt or (inverted and evident)


def _initials_come_last(people: Sequence[_Person]) -> bool:
    """Whether most names are like `Lee AB`. One `Anand K` among full names is left as it is."""
    whole = [p.first for p in people if not p.given and p.first.shape not in _UNORDERED]
    endings = [part.text.split()[-1] for part in whole if part.shape is Shape.INITIALS_LAST]
    return 2 * len(endings) > len(whole) and any(map(byline_parts.are_initials, endings))


def _shown(person: _Person, reorder: bool) -> str:
    first, given = person
    if given:
        given_names = (
            byline_parts.dotted(given.text) if given.shape is Shape.INITIALS else given.text
        )
        return name_parts.joined(given_names, first.text, first.suffix or given.suffix)
    if reorder and first.shape is Shape.INITIALS_LAST:
        family, initials = byline_parts.split_initials(first.text)
        return name_parts.joined(
            byline_parts.dotted(initials.replace(".", "")), family, first.suffix
        )
    return name_parts.joined("", first.text, first.suffix)
