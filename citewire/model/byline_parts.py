"""Classifies the text between two commas in a list of authors: a name, or half of one."""

import re
from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple

from citewire.model import name_parts


class Shape(Enum):
    WORD = auto()
    """`Lee` or `van der Lee`."""
    WORDS = auto()
    """`Ada Lee`, but also the family name `García Márquez`."""
    INITIALS = auto()
    """`A. B.` or `AB`."""
    INITIALS_LAST = auto()
    """`Lee AB`, but also the given names `Ada B.`"""
    WHOLE = auto()
    """`A. Lee` or `Ada B. Lee`, which cannot be a family name."""
    GROUP = auto()
    CJK = auto()


class BylinePart(NamedTuple):
    text: str
    shape: Shape
    suffix: str = ""


_NOBODY = re.compile(
    r"(?i:others|et\.? al\.?|anon(?:ymous|\.)?|unknown|null|n/a|no authors?(?: name)? \w+\.?)"
    r"|Ph\.?D\.?|[BM]Sc|MPH|MBBS|DPhil|[Ee]ds?\.|[Ee]ditors?|[\W\d_]*"
)
_FOOTNOTE_NUMBER_OR_FULL_STOP = re.compile(
    r"(?:(?<=[a-z]{2})|(?<=\.)| )\d\d?(?: \d\d?){0,9}$|(?<=\w[a-z]{2})\.$"
)
_SUFFIX = re.compile(rf"(?:^| )((?:{name_parts.SUFFIX.pattern})(?: 0\d{{3}})?|0\d{{3}})$")
_COMPANY = re.compile(r"(?:Inc|Ltd|LLC|Corp)\.?")
# Names that are often written in capitals, and then look like initials.
_CAPITALISED_NAME = re.compile(r"[B-DF-HJ-NP-TV-Z][AEIOU][A-Z]|[HLWXY]U|LI|NG|BO")
# The commonest Chinese family names, simplified and traditional, and Korean ones.
_CJK_FAMILY_NAMES = (
    "王李张張刘劉陈陳杨楊黄黃赵趙吴吳周徐孙孫马馬朱胡郭何林高罗羅郑鄭梁谢謝宋唐许許韩韓冯馮邓鄧曹彭曾"
    "肖田董袁潘于蒋蔣蔡余杜叶葉程苏蘇魏吕呂丁任沈姚卢盧姜崔钟鍾谭譚陆陸汪范金"
    "김이박최정강조윤장임한오서신권황안송"
)


def whole(text: str) -> BylinePart | None:
    """Return the text as one name that is never split or reordered, unless it names nobody."""
    return None if _NOBODY.fullmatch(text) else BylinePart(text.rstrip("*†‡ "), Shape.GROUP)


def read(pieces: Iterable[str]) -> list[BylinePart]:
    """Classify each piece. A suffix joins the one before it; degrees and numbers are dropped."""
    parts: list[BylinePart] = []
    for piece in pieces:
        text = " ".join(piece.split())
        if not text.isascii() and name_parts.is_cjk(text.replace(" ", "")):
            parts += (BylinePart(word, Shape.CJK) for word in text.split())
        elif _NOBODY.fullmatch(text):
            continue
        elif parts and _COMPANY.fullmatch(text) and len(parts[-1].text) < name_parts.LONGEST_GROUP:
            parts[-1] = BylinePart(f"{parts[-1].text}, {text}", Shape.GROUP)
        elif name_parts.is_group(text) and (" " in text or not parts):
            parts.append(BylinePart(re.sub(r"(?<=[a-z]{4})\.$", "", text), Shape.GROUP))
        elif (part := _person(text)).text:
            is_degree = text == "MD" and parts and parts[-1].shape in (Shape.WORDS, Shape.WHOLE)
            parts += [] if is_degree else [part]
        elif parts:
            parts[-1] = parts[-1]._replace(suffix=part.suffix)
    return parts


def are_one_cjk_name(first: BylinePart, second: BylinePart, in_doubt: bool) -> bool:
    """Whether these are a family name and a given name, as in `林, 风筝` or `山田 太郎`."""
    if len(first.text) == 1 or len(second.text) == 1:
        return True
    known = (first.text[0] in _CJK_FAMILY_NAMES) + (second.text[0] in _CJK_FAMILY_NAMES)
    return known == 0 or (known == 1 and in_doubt and len(first.text) == 2)


def split_initials(text: str) -> tuple[str, str]:
    """Return what comes before the initials at the end of the text, and those initials."""
    words = text.split(" ")
    end = len(words) - 1
    while end > 1 and are_initials(words[end - 1]) and re.fullmatch(r"\w|.*\.", words[end - 1]):
        end -= 1
    return " ".join(words[:end]), " ".join(words[end:])


def dotted(initials: str) -> str:
    """Write `MP` as `M. P.` and `J-P` as `J.-P.`. Initials that have dots stay as they are."""
    if "." in initials or not initials.isupper():
        return initials
    return " ".join(letter + "." for letter in re.findall(r"-?\w", initials)).replace(" -", "-")


def _person(text: str) -> BylinePart:
    suffix = ""
    text = text.removeprefix("by ").removeprefix("By ")
    # In `Lee IV`, the last word is initials.
    if (found := _SUFFIX.search(text)) and not (found[1] in ("II", "IV") and text.count(" ") == 1):
        text, suffix = text[: found.start()], found[1]
    text = _FOOTNOTE_NUMBER_OR_FULL_STOP.sub("", text)
    return BylinePart(text, _shape(text), suffix)


def _shape(text: str) -> Shape:
    words = text.split(" ")
    if len(words) == 1:
        return Shape.INITIALS if are_initials(text) else Shape.WORD
    initials = [are_initials(word) for word in words]
    if initials[0] and all(
        is_one or word in name_parts.PARTICLES for word, is_one in zip(words, initials, strict=True)
    ):
        return Shape.INITIALS
    if initials[-1] or (_CAPITALISED_NAME.fullmatch(words[-1]) and not text.isupper()):
        return Shape.INITIALS_LAST
    if any(
        is_one and word.lower() not in name_parts.PARTICLES
        for word, is_one in zip(words, initials, strict=True)
    ):
        return Shape.WHOLE
    # `Di Wang` is a whole name, and `di Rossi` and `Van Der Lee` are not.
    particles = all(word.lower() in name_parts.PARTICLES for word in words[:-1])
    return Shape.WORD if particles and (len(words) > 2 or words[0].islower()) else Shape.WORDS


def are_initials(word: str) -> bool:
    """Whether the word is initials, such as `A.`, `J.-P.` or `MP`."""
    if not word.isupper():
        return False
    if "." in word:
        return bool(re.fullmatch(r"(?:-?[^\W\d]\.?){1,5}", word)) and not re.search(r"\w{4}", word)
    letters = word.replace("-", "")
    return len(letters) <= 3 and letters.isalpha() and not _CAPITALISED_NAME.fullmatch(word)
