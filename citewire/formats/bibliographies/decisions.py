"""The decisions that a screening tool or a person has recorded beside the papers of a file."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from enum import Enum, auto
from typing import Self

from citewire.model import names
from citewire.model.paper import Paper


class Decision(Enum):
    RELEVANT = auto()
    IRRELEVANT = auto()
    UNDECIDED = auto()


@dataclass(frozen=True, slots=True, kw_only=True)
class Screened(Paper):
    """A paper with its decision, on the way from a format's reader to `files.open_file`."""

    decision: Decision

    @classmethod
    def of(cls, paper: Paper, decision: Decision) -> Self:
        return cls(**{f.name: getattr(paper, f.name) for f in fields(Paper)}, decision=decision)

    def paper(self) -> Paper:
        return Paper(**{f.name: getattr(self, f.name) for f in fields(Paper)})


# Patterns for a whole cell, in lower case. These words say the same under any heading.
_VERDICTS = {
    Decision.RELEVANT: re.compile("included?|relevant|keep|kept|eligible"),
    Decision.IRRELEVANT: re.compile(
        r"(excluded?|irrelevant|(not|non)[ -](included?|relevant|eligible)|ineligible)( ?[-–:(].*)?"
    ),
}
_YES = re.compile(r"1([.,]0+)?(e\+?0+)?|y|yes|true|[x✓✔]|ja|oui|s[iíì]m?|wahr|vrai|accept.*|liked?")
_NO = re.compile(r"0([.,]0+)?(e\+?0+)?|n|no|false|nein|nee|non|não|falsch|faux|reject.*|disliked?")
_OPEN = re.compile(r"-1([.,]0+)?|[?-]|maybe|undecided|unsure|unclear|conflict|pending|n/?an?")

# Patterns for a whole heading, folded and without spaces. A later stage of screening comes first.
_ABOUT = "(includ(ed?)|inclusion|exclud(ed?)|decision|verdict|(ir)?relevant|eligible)"
_HEADINGS = [
    re.compile(pattern)
    for pattern in (
        "asreviewlabel",
        f"(final|consensus)({_ABOUT}|label)|{_ABOUT}final|labelincluded|included(label|flag)",
        f"fulltext(screening)?{_ABOUT}|{_ABOUT}fulltext",
        f"(is|my|screening)?({_ABOUT}|keep|reject(ed)?)(yn|yesno|10|01)?",
    )
]
_STAGE = "(title|abstract|tiab|ta|and|after|label|stage|round|review|in|[0-9])*"
_POSSIBLE_HEADING = re.compile(
    f"decision|verdict|relevan(t|ce)|screening|^{_STAGE}{_ABOUT}{_STAGE}$|^(review|rat|screen)er"
    "|^((debug)?label|status|selected|accept(ed)?|liked?|useful|interesting|rating|vote)$"
)
_NEGATIVE_HEADING = re.compile("(?<!include)(?<!included)exclud|irrelevant|notrelevant|reject")
_LONGEST_CELL = 200

_ASREVIEW_NOTE = re.compile(r"\bASReview\\?_(relevant|irrelevant|not\\?_seen)\b")
_RAYYAN_NOTE = re.compile(r"RAYYAN-INCLUSION:([^|]{0,2000})")
_RAYYAN_VOTE = re.compile(r"(?:=>|:)\W{0,3}(\w+)")
_COVIDENCE_NOTE = re.compile(r"(?:^|; )Exclusion reason:")
_COVIDENCE_FILE = re.compile(r"review_\d+_(included|select|excluded|irrelevant|screen)_[^/\\]*$")
_COVIDENCE_LISTS = {"select": Decision.RELEVANT, "screen": Decision.UNDECIDED}


@dataclass(frozen=True, slots=True)
class DecisionColumns:
    stages: list[dict[int, bool]]
    """For each stage of screening, the last first: its columns, and whether a yes means reject."""
    unclear: list[str]
    """The headings of other columns of yes and no. They are named only if there are no stages."""

    def decision(self, cells: Sequence[str]) -> Decision | None:
        """Return the decision of the last stage that the row has reached."""
        for stage in self.stages:
            filled = (place for place in stage if place < len(cells) and cells[place].strip())
            if votes := [_vote(cells[place], negative=stage[place]) for place in filled]:
                return _agreed(votes)
        return None


def find_decision_columns(
    headings: Sequence[str], body: Sequence[Sequence[str]]
) -> DecisionColumns:
    """Find the columns of decisions, given a table's headings and its first rows."""
    stages: list[dict[int, bool]] = [{} for _ in range(len(_HEADINGS) + 1)]
    unclear = []
    for place in range(len(headings) or max(map(len, body), default=0)):
        heading = names.fold(headings[place][:100]).replace(" ", "") if headings else ""
        cells = {_word(row[place]) for row in body if place < len(row)} - {""}
        stage = next((n for n, known in enumerate(_HEADINGS) if known.fullmatch(heading)), None)
        # "Label" or "Status" may head anything, so there the cells must be decisions too.
        possible = _POSSIBLE_HEADING.search(heading) or any(map(_verdict, cells))
        if stage is None and possible and cells and all(map(_vote, cells)):
            stage = len(_HEADINGS)
        if stage is not None:
            stages[stage][place] = bool(_NEGATIVE_HEADING.search(heading))
        elif {"yes", "no"} <= cells and all(map(_vote, cells)):
            unclear.append(headings[place][:60] if headings else str(place + 1))
    found = list(filter(None, stages))
    return DecisionColumns(found, [] if found else unclear)


def in_notes(notes: Iterable[str]) -> Decision | None:
    """Return the decision that ASReview, Rayyan or Covidence has written into an entry's notes."""
    for note in notes:
        if label := _ASREVIEW_NOTE.search(note):
            return _agreed([_verdict(label[1])])
        if votes := _RAYYAN_NOTE.search(note):
            return _agreed(map(_vote, _RAYYAN_VOTE.findall(votes[1])))
        if _COVIDENCE_NOTE.search(note):
            return Decision.IRRELEVANT
    return None


def in_file_name(name: str) -> Decision | None:
    """Return the decision on all papers of a Covidence export, which only its name gives."""
    found = _COVIDENCE_FILE.search(name)
    return (_COVIDENCE_LISTS.get(found[1]) or _verdict(found[1])) if found else None


def _agreed(votes: Iterable[Decision | None]) -> Decision:
    """Reviewers who disagree, or wrote something else than a decision, leave a paper undecided."""
    distinct = set(votes)
    return (distinct.pop() if len(distinct) == 1 else None) or Decision.UNDECIDED


def _vote(cell: str, *, negative: bool = False) -> Decision | None:
    word = _word(cell)
    if (yes := bool(_YES.fullmatch(word))) or _NO.fullmatch(word):
        answers_the_heading = negative and not word.startswith(("accept", "reject"))
        return Decision.RELEVANT if yes != answers_the_heading else Decision.IRRELEVANT
    return Decision.UNDECIDED if _OPEN.fullmatch(word) else _verdict(word)


def _verdict(word: str) -> Decision | None:
    return next((said for said, words in _VERDICTS.items() if words.fullmatch(word)), None)


def _word(cell: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", cell[:_LONGEST_CELL]).lower().split()).rstrip(
        ".!"
    )
