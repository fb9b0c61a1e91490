"""Removes the affiliations that some feeds append to their authors' names."""

import re
from collections.abc import Sequence

_PLACE_OF_WORK = re.compile(
    r"(?i)\b(?:univ(?:\.|ersi\w+|erzi\w+)|d[eé]part[ae]?mento?|dept|dipartimento|fa[ck]ul\w+"
    r"|school of|(?:medical|business|graduate) school|hospital|polit?[eé]cn\w+|polytechn\w+"
    r"|hochschule|(?:institute|college) of technology|division of"
    r"|independent (?:researcher|scholar))(?!\w)"
)
# These also sign papers, as the Institute of Medicine does.
_ORGANISATION = re.compile(
    r"(?i)\b(?:institut\w*|istituto|college|academy|cent(?:er|re|ro)|laborato\w+|labs?|museum"
    r"|observatory|clinic|inc|ltd|gmbh)\b"
)
_TEAM = re.compile(
    r"(?i)\b(?:group|team|consortium|collaborat\w+|investigators|committee|network|study|trial"
    r"|initiative|panel|project|task force)\b"
)


def without_affiliations(fields: Sequence[str]) -> list[str]:
    """Return the author fields without the institutions that follow a person in the same field.

    A team stays, and so does an organisation that has a field to itself.
    """
    split = [field.split(";") for field in fields]
    # Where each author has a field, whatever else one holds is of the same kind in all of them.
    if len(fields) > 1 and any(map(_has_affiliation, split)):
        return [_first_only(pieces) for pieces in split]
    return [_people_only(pieces) for pieces in split]


def _has_affiliation(pieces: Sequence[str]) -> bool:
    parts = ",".join(pieces).split(",")
    return not _is_institution(parts[0]) and any(map(_is_institution, parts[1:]))


def _first_only(pieces: Sequence[str]) -> str:
    if _is_institution(pieces[0].split(",")[0]):
        return ";".join(pieces)
    teams = [p for p in pieces[1:] if _TEAM.search(p) and not _has_affiliation([p])]
    return ";".join([_before_affiliation(pieces[0], strict=False), *teams])


def _people_only(pieces: Sequence[str]) -> str:
    if _is_institution(pieces[0].split(",")[0]):
        return ";".join(pieces)
    # After a list of people, an organisation is as likely their coauthor.
    strict = len(pieces) > 2 and sum(map(_is_institution, pieces)) < 2
    strict = strict or (len(pieces) == 1 and pieces[0].count(",") > 1)
    return ";".join(filter(None, (_before_affiliation(piece, strict) for piece in pieces)))


def _before_affiliation(piece: str, strict: bool) -> str:
    parts = piece.split(",")
    end = next((i for i, part in enumerate(parts) if _is_institution(part, strict)), len(parts))
    return ",".join(parts[:end])


def _is_institution(text: str, strict: bool = False) -> bool:
    text = re.sub(r"\([^()]*\)?", "", text)
    named = _PLACE_OF_WORK.search(text) or (not strict and _ORGANISATION.search(text))
    return bool(named) and not _TEAM.search(text)
