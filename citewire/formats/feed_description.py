"""Takes apart a feed item's description, where publishers mix the abstract with other things."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from citewire.formats.text import strip_markup
from citewire.model import bylines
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
      # ACS
    | [^.]{0,100}DOI:\ ?10\.\S+$
    | (?i: null | n/a | no\ abstract(?:\ (?:is\ )?available)? | abstract\ not\ available )\.?$
    """,
    re.VERBOSE,
)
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
    candidates = [_abstract(text, found.labelled) for text in dict.fromkeys(texts) if text]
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


def _abstract(html: str, labelled: dict[str, str]) -> tuple[bool, str]:
    """Return whether the text has an "Abstract" heading, and its abstract. Fills `labelled`."""
    headed, ended = False, False
    kept: list[str] = []
    for paragraph in filter(None, map(strip_markup, _BREAK.split(html))):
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
