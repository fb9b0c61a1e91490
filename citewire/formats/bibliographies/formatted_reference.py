"""Finds the authors, title and year in a formatted reference, such as an entry of a CV."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from citewire.formats.text import from_tex
from citewire.model import bylines

_LONGEST = 3000
_YEAR = re.compile(r"(?<![\w./–-])(?:19|20)\d\d(?=[a-z]?(?:[^\w.–-]|\.(?!\d)|$))")
_DATE = r"\((?:\d{4}[^()]{0,20}|n\.d\.|(?i:in press|forthcoming|accepted|under review|submitted))\)"
_CAPITAL = r"[^\W\d_a-zß-ÿ]"
_WORD = r"[^\W\d_][\w'’-]++"
_INITIALS = rf"(?:{_CAPITAL}\.[ -]?){{0,3}}{_CAPITAL}\."
_FAMILY = rf"(?:{_WORD} ){{0,3}}?{_WORD}"
_PARTICLE = r"(?:(?:v[ao]n|de[rnl]?|d[aiu]|dos|l[ae]|te[nr]|al|el|bin|(?<=\. )(?!et )[a-z]{2,5}) )"
_SURNAME = rf"{_PARTICLE}{{0,2}}(?:d['’])?{_CAPITAL}[\w'’-]++"
_INITIALS_FIRST = (
    rf"{_CAPITAL}\.(?:[ -]?{_CAPITAL}\.|-[a-z]\.){{0,3}} ?(?:{_SURNAME} ){{0,2}}{_SURNAME}"
)
_FULL_NAME = rf"(?:(?:{_SURNAME}|{_INITIALS}) ){{1,3}}{_SURNAME}"
_MARK = r"[*†‡]{0,3}"
_NEXT = r"(?:[,;]? (?:and|&) |[,;] (?:\.\.\. |… )?)"
_ET_AL = r"(?:,? et al\b\.?)?"


def _list_of(name: str) -> str:
    """Each name but the last is read in one way only. To try them all takes exponential time."""
    name += rf"(?:,? (?:Jr\.?|III?\b))?{_MARK}"
    return rf"(?>{name}{_NEXT})*{name}{_ET_AL}"


# Each matches the authors at the start of a reference, and what separates them from the rest.
_STYLES = (
    re.compile(r"(?P<authors>[^“\"]{4,}?)[,.:]? ?(?=(?:\(?\d{4}\)?[.,]? )?[“\"])"),  # IEEE, MLA
    re.compile(rf"(?P<authors>[^\d(]{{4,}}?)[,.]? (?={_DATE}|\d{{4}}[a-z]?[.,] )"),  # APA
    re.compile(
        rf"(?P<authors>{_list_of(f'{_FAMILY}, {_INITIALS}')})(?:[:.]|(?P<comma>,))? (?!and )"
    ),  # Springer, Nature
    re.compile(  # Vancouver. In `Ada B. Lee. Title`, the authors do not end at `B.`
        rf"(?P<authors>{_list_of(f'{_FAMILY} {_CAPITAL}{{1,3}}')})[.:] "
        rf"(?!(?:[a-z]{{2,3}} ){{0,2}}{_WORD}{_MARK}(?:[.,]| and) )"
    ),
    re.compile(  # Elsevier, SIAM, AGU. In `A. Lee, B. Chen. Title`, they do not end at `Lee`.
        rf"(?P<authors>(?:{_FAMILY}, {_INITIALS}, (?:and )?)?(?>{_list_of(_INITIALS_FIRST)}))"
        rf"(?P<comma>,) (?!(?:and |& )?{_INITIALS} )"
        rf"(?!{_FULL_NAME}(?:,? and |\. |, {_FULL_NAME}[,.]))"
    ),
    re.compile(  # The AMS
        rf"(?P<authors>(?>{_FULL_NAME}, )*?{_FULL_NAME}(?:,? and {_FULL_NAME})?)(?P<comma>,) "
        rf"(?!and |& |et al|Jr\b|{_FULL_NAME}(?:[.,:]| and | et al| \()|\S+(?: [A-Z])?\. )"
        r"(?=[A-Z\d][^\s,]* (?:[a-z]|[^\s,]+ ))"
    ),
    re.compile(r"(?P<authors>.+?(?:\w\w|[*†]))(?<!\bSt)[.:] "),  # BibTeX's plain, Chicago
    re.compile(rf"(?P<authors>{_list_of(_INITIALS_FIRST)})(?P<comma>,) "),
)
_LEADING_YEAR = re.compile(rf"^(?:{_DATE}[.,:]?|\d{{4}}[a-z]?[.,:]) ")
_YEAR_AND_COMMA = re.compile(r"\(\d{4}[a-z]?\), |\d{4}[a-z]?, (?![^,]*[a-z]{4}\. [A-Z][a-z]{3})")
_RULE = re.compile(r"(?:[—–_-]{2,}|—|\\bysame|(?=,)) ?([.,])? ")
_TITLE_AND_YEAR = re.compile(r"(.+), (?:[A-Z][a-z]{2,8}\.? )?((?:19|20)\d\d)[a-z]?")
"""How BibTeX's styles print an entry without a venue, as arXiv exports them."""
_QUOTED = re.compile(r"[“\"](.+?)[,.]?[”\"]|[‘'](.+?)[’'][,.] ")
_SENTENCE = re.compile(
    r"(.+?(?:[?!](?= [A-Z])|(?<!\bvs)(?<!\b[A-Z])(?=\.(?: |$))"
    r"|(?<= [A-Z])(?=\. (?:In |arXiv|[A-Z][a-z]+\. ))|(?=, [Ii]n[: ]+[A-Z])|$))"
)
_NOT_A_TITLE = re.compile(
    r"(?:In:? )?Proc(?:\.|eedings)|In: |https?:|doi:|arXiv|.{0,60}\d+ ?[(:,] ?\d"
    r"|and [A-Z]|in [A-Z]|[A-Z]\.(?:,| [A-Z])"
)
_VENUE = re.compile(
    r"^(?:in:? [A-Z\d]|in:|arXiv|CoRR|https?:|doi:|vol\.|pp?\. ?\d|Proc(?:\.|eedings)|Tech\. [Rr]ep"
    r"|Ph\.? ?D|Master['’]s|preprint|e-print|[a-z-]+/\d{7}|\(?(?:19|20)\d\d[a-z]?\)?(?:\.|$))"
    r"|\d+ ?\(\d+\)|\((?:19|20)\d\d[a-z]?\)|\b[A-Z][a-z]{0,7}\. [A-Z][a-z]{0,7}\.|\(\w[^()]*$"
)
"""A part of a reference, between commas, that names where it appeared."""
_VOLUME = re.compile(r"\d|vol\.|\(\d{4}\)")
_PAGE_OR_VOLUME = re.compile(r"(?!(?:19|20)\d\d\.?$)[A-Z]?\d[\d–-]*(?: \(\d{4}|\.?$)")
_IDENTIFIERS = re.compile(
    r"(?i)(?:url:? |available:? )?https?:\S+|\[online\]|(?:doi:? ?)?\b10\.\d{4,9}/\S+"
    r"|(?:arxiv:? ?)?(?:\d{4}\.\d{4,5}|[a-z.-]+/\d{7})(?:v\d+)?(?: \[[\w.-]+\])?|\bpmid:? ?\d+"
)
_NO_VENUE = re.compile(rf"{_IDENTIFIERS.pattern}|\(?\b(?:19|20)\d\d[a-z]?\b\)?")
_JOURNAL = (
    r"(?:(?:[JZ]|[A-Z][a-z]{1,6})\. ?(?:[A-Z][a-z]{0,11}\.,? ?){0,7})?"
    r"(?:(?:[A-Z][A-Za-z&-]*+|of|and|on|in|the|for|&) ){0,9}[A-Z][A-Za-z&-]*+\.?"
)
"""Abbreviations and then whole words. A full stop after those would be the end of a title."""
_JOURNAL_AND_PAGE = rf"{_JOURNAL},? ?\d+[,:;]? ?\(?[A-Z]?\b\d"
_ONLY_AUTHORS = (
    rf"(?P<authors>{_list_of(_INITIALS_FIRST)}(?=,| \()"
    rf"|{_FAMILY}, {_INITIALS}{_NEXT}{_list_of(_INITIALS_FIRST)}(?=,| \()"
    # In `Lee, B. J. Am. Chem. Soc.`, the J is the journal's.
    rf"|{_list_of(f'{_FAMILY},? {_INITIALS}')}(?:(?<!\. J\.)|(?! [A-Z][a-z]+\. [A-Z]))"
    rf"|{_list_of(f'{_FAMILY} {_CAPITAL}{{1,3}}')}(?=[.,]| \(?\d)"
    r")(?: \([\w -]+ Collaboration\))?[.,:]? "
)
_UNTITLED = re.compile(rf"{_ONLY_AUTHORS}(?:\(?\d{{4}}[a-z]?\)?[.,]? )?{_JOURNAL_AND_PAGE}")
"""Physics and chemistry print a journal, a volume and a page straight after the authors."""
_BETWEEN_WORKS = re.compile(r"(?<=[\d)\]}.]);\s+(?:\([b-z]\)\s+)?|(?<=\.)\s+\([b-z]\)\s+")
_LONGEST_UNTITLED = 500
_LONGEST_VENUE = 200
_MOST_WORDS_IN_A_NAME = 5


class Citation(NamedTuple):
    authors: str
    title: str
    year: str


def parse(text: str, authors_above: str = "") -> Citation | None:
    """Return the parts of a reference, or None if it has no authors followed by a title.

    Some styles print a rule in place of the authors of the entry above.
    """
    text = _without_rule(text, authors_above)[:_LONGEST]
    if is_untitled(text):
        return None
    found = next(_readings(text), None)
    # Some CVs put the title first. In title case it can look like one author's name.
    if not found or (not re.search(r"[,.]| and ", found.authors) and _is_list(found.title)):
        title, _, rest = text.partition(". ")
        is_title = " " in title and not re.search(r"[ .-][A-Z]$", title)  # It ends at an initial.
        if is_title and (authors := leading_authors(rest)) and _is_list(authors):
            return Citation(authors, title, _year(rest))
    return found


def is_untitled(text: str) -> bool:
    """Return whether the reference is in a style that prints no title."""
    return bool(_UNTITLED.match(text[:_LONGEST]))


def without_title(text: str, authors_above: str = "") -> tuple[str, str, str]:
    """Return the authors, the venue with its volume and page, and the year of such a reference."""
    text = _without_rule(text, authors_above)[:_LONGEST]
    if not (found := _UNTITLED.match(text) or re.match(_ONLY_AUTHORS, text)):
        return "", "", ""
    rest = _IDENTIFIERS.sub("", text[found.end("authors") :])
    years = list(_YEAR.finditer(rest))
    # A volume or a page can look like a year too.
    bracketed = [year for year in years if rest[: year.start()].endswith("(")]
    if year := next(iter(bracketed or years), None):
        before, after = rest[: year.start()], rest[year.end() :]
        rest = before.rstrip("( ,") + re.sub(r"^[a-z]?\)?", "", after)
    venue = re.sub(r"^[.,: ]*(?:[Ii]n:? (?![Pp]re))?|[.,;:\[\] ]+$", "", rest)
    if venue.lower() in ("", "preprint", "e-print") and re.search(r"(?i)arxiv", text):
        venue = "arXiv"
    return found["authors"], venue[:_LONGEST_VENUE], year[0] if year else ""


def works(entry: str) -> list[str]:
    """Cut an entry that joins several references, each with its own authors and year."""
    found, start = [], 0
    for mark in _BETWEEN_WORKS.finditer(entry[:_LONGEST]):
        following = entry[mark.end() : mark.end() + _LONGEST_UNTITLED]
        are_dated = _YEAR.search(following) and _YEAR.search(entry, start, mark.start())
        if are_dated and re.match(_ONLY_AUTHORS, from_tex(following)):
            found.append(entry[start : mark.start()])
            start = mark.end()
    return [re.sub(r"^\s*\(a\)\s+", "", work) for work in (*found, entry[start:])]


def venue(text: str, title: str) -> str:
    """Return where a reference says that the work appeared: the words after its title."""
    text = text[:_LONGEST]
    before = title if title in text else leading_authors(text).removesuffix(".")
    rest = text.partition(before)[2] if before else ""
    words = re.sub(r"^\W*(?:[Ii]n:? (?![Pp]re))?|[\W\d]+$", "", _NO_VENUE.sub("", rest))
    if words.lower() in ("", "preprint", "e-print"):
        return "arXiv" if re.search(r"(?i)arxiv", rest) else ""
    return words[:_LONGEST_VENUE]


def leading_authors(text: str) -> str:
    """Return the list of authors with which the text begins, if it has one."""
    return next((found["authors"] for found in _author_lists(text[:_LONGEST])), "")


def _without_rule(text: str, authors_above: str) -> str:
    if authors_above and (rule := _RULE.match(text)):
        return f"{authors_above.rstrip('.')}{rule[1] or '.'} {text[rule.end() :]}"
    return text


def _author_lists(text: str) -> Iterator[re.Match[str]]:
    for style in _STYLES:
        found = style.match(text)
        # A full stop after a word ends the authors, so what runs past one includes a title.
        if found and not re.search(r"(?<![JS])[a-z]{3}\. ", found["authors"]):  # noqa: SIM102
            if _mostly_names(found["authors"]):
                yield found


def _readings(text: str) -> Iterator[Citation]:
    for found in _author_lists(text):
        rest = text[found.end() :].lstrip()
        after_year = _LEADING_YEAR.sub("", rest)
        if re.match(_JOURNAL_AND_PAGE, after_year):
            return
        if quoted := _QUOTED.match(after_year):
            title = quoted[1] or quoted[2]
        elif found.groupdict().get("comma") or _YEAR_AND_COMMA.match(rest):
            if not (title := _before_venue(after_year)):
                return
        else:
            title = sentence[1] if (sentence := _SENTENCE.match(after_year)) else ""
        if re.search(r"[^\W\d]{3}", title) and (quoted or not _NOT_A_TITLE.match(title)):
            year = _year(rest[:6]) or _year(rest.replace(title, "", 1))
            if not year and (dated := _TITLE_AND_YEAR.fullmatch(title)):
                title, year = dated.groups()
            authors = found["authors"] + "." * bool(re.search(r"[ .][A-Z]$", found["authors"]))
            yield Citation(authors, title.strip(), year)


def _mostly_names(text: str) -> bool:
    """One odd name, such as `Ada (Al) lee`, does not spoil a list."""
    if bylines.looks_like_names(text):
        return True
    parts = re.split(r",? and |, (?![A-Z]\.(?:[ -]?[A-Z]\.)*(?:,|$))", text)
    odd = [part for part in parts if not bylines.looks_like_names(part)]
    return len(odd) == 1 and len(parts) > 2 and len(odd[0].split()) <= _MOST_WORDS_IN_A_NAME


def _before_venue(text: str) -> str:
    """Return the title where only a comma ends it. Physics journals print none."""
    parts = text.split(", ")
    for count, (part, following) in enumerate(zip(parts, [*parts[1:], ""], strict=True)):
        if _VENUE.search(part) or (count and _VOLUME.match(following) and part[:1].isupper()):
            if count or not (dated := re.fullmatch(r"(.{20,}?) \(\d{4}\)\.(?: .*)?", part)):
                return ", ".join(parts[:count])
            return "" if _VENUE.search(dated[1]) else dated[1]
        if not count and _PAGE_OR_VOLUME.match(following):
            return ""
    return parts[0].removesuffix(".")


def _is_list(text: str) -> bool:
    return bool(re.search(r"[,.]| and |^[A-Z]$", text)) and (
        len(text) == 1 or bylines.looks_like_names(text)
    )


def _year(text: str) -> str:
    """Return the last year, since page and volume numbers come before it in most styles."""
    years: list[str] = _YEAR.findall(text)
    return years[-1] if years else ""
