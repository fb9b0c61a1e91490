"""Finds the authors, title and year in a formatted reference, such as an entry of a CV."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from citewire.model import bylines

_LONGEST = 3000
_YEAR = re.compile(r"(?<![\w./–-])(?:19|20)\d\d(?=[a-z]?(?:[^\w.–-]|\.(?!\d)|$))")
_DATE = r"\((?:\d{4}[^()]{0,20}|n\.d\.|(?i:in press|forthcoming|accepted|under review|submitted))\)"
_CAPITAL = r"[^\W\d_a-zß-ÿ]"
_WORD = r"[^\W\d_][\w'’-]++"
_INITIALS = rf"(?:{_CAPITAL}\.[ -]?){{0,3}}{_CAPITAL}\."
_FAMILY = rf"(?:{_WORD} ){{0,3}}?{_WORD}"
_MARK = r"[*†‡]{0,3}"
_NEXT = r"(?:[,;]? (?:and|&) |[,;] (?:\.\.\. |… )?)"
_ET_AL = r"(?:,? et al\b\.?)?"


def _list_of(name: str) -> str:
    name += rf"(?:,? (?:Jr\.?|III?\b))?{_MARK}"
    return rf"{name}(?:{_NEXT}{name})*{_ET_AL}"


# Each matches the authors at the start of a reference, and what separates them from the rest.
_STYLES = (
    re.compile(r"(?P<authors>[^“\"]{4,}?)[,.:]? ?(?=(?:\(?\d{4}\)?[.,]? )?[“\"])"),  # IEEE, MLA
    re.compile(rf"(?P<authors>[^\d(]{{4,}}?)[,.]? (?={_DATE}|\d{{4}}[a-z]?[.,] )"),  # APA
    re.compile(rf"(?P<authors>{_list_of(f'{_FAMILY}, {_INITIALS}')})[:,.]? "),  # Springer, Nature
    re.compile(  # Vancouver. In `Ada B. Lee. Title`, the authors do not end at `B.`
        rf"(?P<authors>{_list_of(f'{_FAMILY} {_CAPITAL}{{1,3}}')})[.:] "
        rf"(?!(?:[a-z]{{2,3}} ){{0,2}}{_WORD}{_MARK}(?:[.,]| and) )"
    ),
    re.compile(r"(?P<authors>.+?(?:\w\w|[*†]))(?<!\bSt)[.:] "),  # BibTeX's plain, Chicago
    re.compile(rf"(?P<authors>{_list_of(f'{_INITIALS} ?{_FAMILY}')})(?P<comma>,) "),  # Elsevier
)
_LEADING_YEAR = re.compile(rf"^(?:{_DATE}[.,:]?|\d{{4}}[a-z]?[.,:]) ")
_QUOTED = re.compile(r"[“\"](.+?)[,.]?[”\"]|[‘'](.+?)[’'][,.] ")
_SENTENCE = re.compile(
    r"(.+?(?:[?!](?= [A-Z])|(?<!\bvs)(?<!\b[A-Z])(?=\.(?: |$))|(?=, [Ii]n[: ]+[A-Z])|$))"
)
_NOT_A_TITLE = re.compile(
    r"(?:In:? )?Proc(?:\.|eedings)|In: |https?:|doi:|arXiv|.{0,60}\d+ ?[(:,] ?\d"
)


class Citation(NamedTuple):
    authors: str
    title: str
    year: str


def parse(text: str) -> Citation | None:
    """Return the parts of a reference, or None if it has no authors followed by a title."""
    text = text[:_LONGEST]
    found = next(_readings(text), None)
    # Some CVs put the title first. In title case it can look like one author's name.
    if not found or (not re.search(r"[,.]| and ", found.authors) and _is_list(found.title)):
        title, _, rest = text.partition(". ")
        if (authors := leading_authors(rest)) and _is_list(authors) and " " in title:
            return Citation(authors, title, _year(rest))
    return found


def leading_authors(text: str) -> str:
    """Return the list of authors with which the text begins, if it has one."""
    return next((found["authors"] for found in _author_lists(text[:_LONGEST])), "")


def _author_lists(text: str) -> Iterator[re.Match[str]]:
    for style in _STYLES:
        found = style.match(text)
        # A full stop after a word ends the authors, so what runs past one includes a title.
        if found and not re.search(r"(?<![JS])[a-z]{3}\. ", found["authors"]):  # noqa: SIM102
            if bylines.looks_like_names(found["authors"]):
                yield found


def _readings(text: str) -> Iterator[Citation]:
    for found in _author_lists(text):
        rest = text[found.end() :].lstrip()
        after_year = _LEADING_YEAR.sub("", rest)
        if quoted := _QUOTED.match(after_year):
            title = quoted[1] or quoted[2]
        elif found.groupdict().get("comma"):
            title = after_year.partition(", ")[0]
        else:
            title = sentence[1] if (sentence := _SENTENCE.match(after_year)) else ""
        if re.search(r"[^\W\d]{3}", title) and not _NOT_A_TITLE.match(title):
            year = _year(rest[:6]) or _year(rest.replace(title, "", 1))
            authors = found["authors"] + "." * bool(re.search(r"[ .][A-Z]$", found["authors"]))
            yield Citation(authors, title.strip(), year)


def _is_list(text: str) -> bool:
    return bool(re.search(r"[,.]| and |^[A-Z]$", text)) and (
        len(text) == 1 or bylines.looks_like_names(text)
    )


def _year(text: str) -> str:
    """Return the last year, since page and volume numbers come before it in most styles."""
    years: list[str] = _YEAR.findall(text)
    return years[-1] if years else ""
