"""Splits an abstract into sentences, and reads the headings of a structured one."""

import re
from enum import Enum
from typing import NamedTuple

# Longer abstracts are read only this far. arXiv allows 1,920 characters.
_MOST_CHARACTERS, _MOST_SENTENCES = 6000, 80


class Section(Enum):
    """A part of a structured abstract, with the words that head it. The first that fits counts."""

    CONCLUSION = "conclusions?|interpretation|lessons?|perspective|meaning"
    RESULTS = "results?|findings|synthesis"
    AIM = "objectives?|aims?|purposes?|goals?|problem|question"
    NOTES = "registration|funding|sponsorship|limitations?|key ?words|availability|dissemination"
    DISCUSSION = "discussion|implications?|significance|relevance|value"
    BACKGROUND = "background|introduction|context|importance|rationale|motivation"
    METHODS = (
        "methods?|methodology|approach|design|settings?|participants|patients|subjects|sample"
        "|interventions?|measures?|measurements|outcomes?|sources|selection|analysis|presentation"
    )
    NONE = "abstract|summary|unlabelled|description|case report|key points|innovation"


class Sentence(NamedTuple):
    text: str
    section: Section


_HEADING_WORD = "|".join(section.value for section in Section)
_FILLER = "and|&|of|for|the|main|key|study|data|materials?|authors'?|trial|principal|clinical"
_HEADING = re.compile(
    rf"""(?!We\ |Our\ |Th)(?:[A-Za-z'’/&,()-]++\ ?){{1,5}}:\s*  # A few words before a colon.
    | (?i:(?:(?:{_FILLER}|{_HEADING_WORD})[ /]+){{0,4}}(?:{_HEADING_WORD}))
      (?:\.\s*|\ ?[-–—]\ |\ ?(?=[A-Z][a-z\ ,]|\d)|\ (?=[A-Z]))  # Without one, the case changes.
    """,
    re.VERBOSE,
)
_SECTIONS = {section: re.compile(rf"\b(?:{section.value})\b") for section in Section}
# The next sentence may have a number before it, or be glued on without a space.
_END = re.compile(
    r"""([.!?]["”');]*)
    (?: \ (?:\d\.\ ?|\((?:\d|i+)\)\ )?(?=[A-Z“"]|\\[a-z]+\{[A-Z]|[a-z]{1,2}-?[A-Z]|http)
      | (?<=[a-z]{4}\.)\ (?=\d+%?\ [a-z]{2})
      | (?<=[\w)%]\.)(?=[A-Z][a-z]+[\ :]|[A-Z][a-z]{5,}[A-Z]|[A-Z]{6}|DATA|STUDY)
    )""",
    re.VERBOSE,
)
_MISSING_STOP = re.compile(r" (?<=[a-z\d)] )(?=(?:[A-Z]+ AND )?(?:AIM|[A-Z]{6,}):)")
_ABBREVIATION = re.compile(
    r"(?:^|[\s(.~-])(?:(?<!oup )[A-Z]|e\.g|i\.e|al|[Vv]s?|c[af]?|[Ee]qs?|[Ff]igs?|[Rr]efs?|St"
    r"|D[Rr]|M[Rr]s?|Prof|Phys|Nucl|Rev|Lett|Math)$"
)
_PAST = re.compile(r" (?:was|were|had) ")
_PAST_IN_A_REPORT = 3
_PUBLISHERS_NOTE = re.compile(
    r"Â?©|\([cC]\) ?(?:19|20)\d\d|\[Copyright|Copyright (?:of|[©(Â\d])|\(PsycI"
    r"|[(\[]?ABSTRACT (?:FROM|TRUNC)|<<ETX|\[References|\[Author Abs|\(Contains "
    r"|Reprinted by|\[?Adapted from|\(Full text|\([A-Z/]{2,3}\)$|(?<=\. )\d+ (?:Tables?|References)"
    r"|\[The dissertation|\. (?:19|20)\d\d,? (?:[A-Z]|by )"
)


def sentences_of(abstract: str | None) -> list[Sentence]:
    """Return the sentences without their headings, and without a publisher's closing note."""
    text = " ".join((abstract or "")[:_MOST_CHARACTERS].split())
    if note := _PUBLISHERS_NOTE.search(text, len(text) // 5):
        text = text[: note.start() + note[0].startswith(".")]
    found, section = [], Section.NONE
    for sentence in split(_MISSING_STOP.sub(". ", text))[:_MOST_SENTENCES]:
        while (heading := _HEADING.match(sentence)) and (named := _section(heading[0].lower())):
            section, sentence = named, sentence[heading.end() :]
        if sentence:
            found.append(Sentence(sentence, section))
    return _with_discussion(found) if section is Section.NONE else found


def split(text: str) -> list[str]:
    """Return the sentences of any text, as they stand."""
    text = " ".join(text[:_MOST_CHARACTERS].split())
    sentences, start, searched = [], 0, 0
    while end := _END.search(text, searched):
        searched = end.end(1)  # In "Fig. 2. Then", the number ends a sentence and starts none.
        if not _ABBREVIATION.search(text[max(end.start() - 8, 0) : end.start()]):
            sentences.append(text[start : end.end(1)])
            start = searched = end.end()
    return [*sentences, text[start:]] if text else []


def _with_discussion(sentences: list[Sentence]) -> list[Sentence]:
    """Mark the end of a report without headings, where it turns from the past to the present."""
    past = [place for place, sentence in enumerate(sentences) if _PAST.search(sentence.text)]
    if len(past) < _PAST_IN_A_REPORT:
        return sentences
    start = min(max(past[-1] + 1, len(sentences) - 2), len(sentences) - 1)
    return sentences[:start] + [Sentence(text, Section.DISCUSSION) for text, _ in sentences[start:]]


def _section(heading: str) -> Section | None:
    return next((section for section, words in _SECTIONS.items() if words.search(heading)), None)
