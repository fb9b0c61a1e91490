"""Takes apart a feed item's description, where publishers mix the abstract with other things."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from citewire.formats.text import strip_markup
from citewire.model import bylines, names
from citewire.model.records import is_cut_short

_LONGEST_ABSTRACT = 8000  # A longer text is the whole article.
_LONGEST_NOTE = 300
_BREAK = re.compile(r"</?(?:p|div|br|h[1-6]|section)(?:\s[^<>]*)?/?>", re.IGNORECASE)
_LABELS = r"Authors?(?:\(s\))?|Publication date|Source|DOI|PMID|Keywords"
_LABEL = re.compile(rf"({_LABELS}) ?: ?(.*?)(?= (?:{_LABELS}):|$)", re.IGNORECASE)
_HEADING = re.compile(r"(?:Abstract|ABSTRACT)(?:[:.]?$|[:.]? (?=[A-Z]))")
_OTHER_HEADING = re.compile(r"(?i)graphical abstract|plain language summary")
# How the paper is cited, which can also come before the abstract in one paragraph.
_CITATION = re.compile(
    r"""
      # Nature
      .{0,200}?,\ Published\ online:\ .{0,40}?doi:\S+
      # Wiley, ACM, SAGE, Taylor & Francis
    | (?:[^.]{0,150},\ )?
        (?: Vol(?:ume|\.)\ \d+,\ (?: [^.] | (?<=[Np][op])\. | (?<=Iss)\. ){0,100}
        | Early\ ?View | Ahead\ of\ Print | Just\ Accepted | Accepted\ Article ) (?:\.|$)
      # PubMed
    | [^;.]{0,100}\.\ (?:19|20)\d\d (?:\ [A-Z][a-z]{2}[\w\ -]{0,10})?
        (?: [;:]\w | \.\ doi: ) .{0,200}$
      # APS
    | \[[^\]]{0,100}\]\ Published\ .{0,30}$
      # Copernicus
    | (?:Preprint|Revised\ manuscript|Publication\ in\ \w+|Manuscript)\ .{0,80}\ comments?\)$
      # ACS and MDPI
    | [^.]{0,100}(?:DOI|doi):\ ?10\.\S+$
    | (?i: null | n/a | no\ abstract(?:\ (?:is\ )?available)? | abstract\ not\ available )\.?$
    """,
    re.VERBOSE,
)
_SOURCE_LINE = re.compile(r"([^,]{2,100}), (?:[^,]{1,30}, ){0,3}https?://doi\.org/\S+, (\d{4})\.?")
_BYLINE = re.compile(
    r"(.{3,2000}?) in (.*\b(?:Proceedings|Findings|Transactions|Journal|Linguistics)\b.*)"
)


@dataclass(slots=True)
class Description:
    abstract: str = ""
    labelled: dict[str, str] = field(default_factory=dict)
    """By the first word of the label: `author`, `publication`, `source` or `doi`."""


def read(texts: Iterable[str], title: str) -> Description:
    """Read all of an item's descriptions, and keep the best whole abstract among them."""
    found = Description()
    candidates = [_abstract(text, title, found.labelled) for text in dict.fromkeys(texts) if text]
    whole = [
        (headed, len(text) <= _LONGEST_ABSTRACT, len(text), text)
        for headed, text in candidates
        if text and text != title and not is_cut_short(text)
    ]
    found.abstract = max(whole)[-1] if whole else ""
    # The ACL Anthology gives only `Ada Lee and Bo Chen in Proceedings of ...`.
    byline = None if found.abstract.endswith(".") else _BYLINE.fullmatch(found.abstract[:2500])
    if byline and bylines.looks_like_names(byline[1]):
        return Description("", {"author": byline[1], "source": byline[2]})
    return found


def _abstract(html: str, title: str, labelled: dict[str, str]) -> tuple[bool, str]:
    """Return whether the text has an "Abstract" heading, and its abstract. Fills `labelled`."""
    headed, ended = False, False
    kept: list[str] = []
    paragraphs = list(filter(None, map(strip_markup, _BREAK.split(html))))
    for paragraph in _below_the_byline(paragraphs, title, labelled):
        if _LABEL.match(paragraph) and (not kept or len(paragraph) < _LONGEST_NOTE):
            for label, value in _LABEL.findall(paragraph):
                labelled.setdefault(re.sub(r"s$|\W.*", "", label.lower()), value)
        elif not headed and (heading := _HEADING.match(paragraph)):
            headed, ended, kept = True, False, [paragraph[heading.end() :]]
        elif _OTHER_HEADING.fullmatch(paragraph):
            ended = any(kept)
        elif not ended:
            citation = _CITATION.match(paragraph)
            kept.append(paragraph[citation.end() :].strip() if citation else paragraph)
    return headed, " ".join(filter(None, kept))


def _below_the_byline(paragraphs: list[str], title: str, labelled: dict[str, str]) -> list[str]:
    """Take off a title, names and a citation that stand above the abstract without labels."""
    titled = bool(paragraphs) and names.fold(paragraphs[0][:5000]) == names.fold(title)
    rest = paragraphs[titled:]
    if len(rest) > (not titled) and _is_byline(byline := rest[0].removeprefix("by "), titled):
        labelled.setdefault("author", byline)
        rest = rest[1:]
    if rest and (source := _SOURCE_LINE.fullmatch(rest[0])):
        labelled.setdefault("source", source[1])
        labelled.setdefault("publication", source[2])
        rest = rest[1:]
    return rest


def _is_byline(text: str, below_the_title: bool) -> bool:
    """A heading such as "Key Points" looks like one name, so elsewhere it takes several."""
    if len(text) > _LONGEST_ABSTRACT or _OTHER_HEADING.fullmatch(text) or _LABEL.match(text):
        return False
    return (below_the_title or "," in text or " and " in text) and bylines.looks_like_names(text)
