"""Works out what each column of a table holds: by its heading, or else by its cells."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from citewire.formats.bibliographies import glued_names
from citewire.formats.bibliographies.mentions import mentioned
from citewire.model import bylines, identifiers, names


class Role(Enum):
    TITLE = auto()
    AUTHORS = auto()
    ABSTRACT = auto()
    VENUE = auto()
    DATE = auto()
    LINK = auto()
    ARXIV = auto()
    PMID = auto()
    KIND = auto()
    ID = auto()


# Patterns for a whole heading, folded and without spaces. Within a role, the best comes first.
_HEADINGS = {
    Role.TITLE: (
        "(document|article|item|paper|primary|work)?titles?(primary)?|ti|t1",
        "displayname|titel|titre|tit[ou]lo|标题|题名|篇名",
    ),
    Role.AUTHORS: (
        "af|authors?fullnames?|authorships(author|raw)(display|author)name",
        "(all|primary)?authors?(names?|primary|list)?|au|a1",
        r"(creator|contributor|auteur|aut(h)?or)(s|en|es|i)?\d*|作者",
        "firstauthor|writtenby",
    ),
    Role.ABSTRACT: ("abstract(note|text)?|ab",),
    Role.VENUE: (
        "(publication|source|journal)(title|name)|publication|journal(book)?|venue|periodicalfull",
        "so|source|primarylocationsourcedisplayname|conference(name)?|booktitle",
    ),
    Role.DATE: (
        "(publication|published|pub)?year(published|ofpublication)?|py|jahr|annee|ano|年份?",
        "(publication|published|pub|cover)?date(published|ofpublication)?|published|dp|pd",
    ),
    Role.LINK: ("(item|article)?doi(link|url)?|di", "(article|paper)?(url|link)s?"),
    Role.ARXIV: ("arxiv(id|number|link|url)?|eprint",),
    Role.PMID: ("pmid|pubmedid",),
    Role.KIND: ("(item|document|content|publication|reference)type|documentidentifier|dt",),
    Role.ID: ("citewireid",),
}
_PATTERNS = {role: [re.compile(p) for p in patterns] for role, patterns in _HEADINGS.items()}
# Such columns also hold names, dates or DOIs, but not the paper's own.
_NOT_THE_PAPERS = re.compile(
    "edit|refer|cit(ed|ing|ations)|related|added|modif|access|creat|updat|read|keyword|affil|"
    "publisher|volume|issue|page|count|number|note|comment|tag|review|assign|owner|fund|mail|"
    "session|track|room|chair"
)
_MOST_ROWS_ABOVE = 10
_MOST_COLUMNS = 500
_YEAR = re.compile(r"(?:\d\d?[./]\d\d?[./])?(?:19|20)\d\d(?:[-/]\d\d?[-/]\d\d?|\.0)?")


@dataclass(frozen=True, slots=True)
class Columns:
    rows_above: int
    """How many rows come before the first paper, the headings included."""
    headings: Sequence[str]
    places: dict[Role, list[int]]
    by_heading: bool
    name_order: bylines.Order
    an_author_each: bool
    """The authors are in columns such as `Author 1` and `Author 2`."""
    glued_names: bool
    """Nothing stands between one author's name and the next."""

    def lack(self, role: Role) -> bool:
        """Whether the table has titles, but no column with this role."""
        return bool(self.places[Role.TITLE]) and not self.places[role]

    @property
    def all_known(self) -> bool:
        return len(self.headings) == sum(map(len, self.places.values()))


def find_columns(rows: Sequence[Sequence[str]]) -> Columns | None:
    """Return the layout of a table, given its first rows, or None if it does not list papers."""
    rows = [row if len(row) <= _MOST_COLUMNS else () for row in rows]
    named = [_by_heading(row) for row in rows[:_MOST_ROWS_ABOVE]]
    scores = [sum(map(bool, places.values())) for places in named]
    by_heading = any(scores)
    if by_heading:
        above = scores.index(max(scores)) + 1
        places = named[above - 1]
    else:
        above, places = _rows_above(rows), {role: [] for role in Role}
    headings, body = rows[above - 1] if above else (), rows[above:]
    if not by_heading and body and len(headings) != len(body[0]):
        headings = ()  # The row above is a caption.
    if not body and max(scores, default=0) < 2:
        return None
    if not by_heading and len({len(row) for row in body}) != 1:
        return None
    _add_by_content(places, headings, body)
    if not _lists_papers(places, headings, body):
        return None
    authors = [cell for place in places[Role.AUTHORS][:1] for cell in _cells(body, place)]
    numbered = [
        i for i, h in enumerate(headings) if i in places[Role.AUTHORS] and h.strip()[-1:].isdigit()
    ]
    # Where semicolons separate people, a comma follows a family name.
    inverted = len(numbered) > 1 or any(";" in cell and "," in cell for cell in authors)
    order = bylines.Order.FAMILY_FIRST if inverted else bylines.Order.UNKNOWN
    glued = glued_names.are_glued(headings, authors)
    return Columns(above, headings, places, by_heading, order, len(numbered) > 1, glued)


def has_a_field_in_each_row(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the headings run down the first column, as in one of Embase's exports."""
    places = _by_heading([row[0] for row in rows])
    return bool(places[Role.TITLE] and places[Role.AUTHORS])


def _by_heading(row: Sequence[str]) -> dict[Role, list[int]]:
    headings = [names.fold(cell[:100]).replace(" ", "") for cell in row]
    places = {}
    for role, patterns in _PATTERNS.items():
        matching = (
            i for p in patterns for i, heading in enumerate(headings) if p.fullmatch(heading)
        )
        places[role] = list(dict.fromkeys(matching))
    return places


def _rows_above(rows: Sequence[Sequence[str]]) -> int:
    """Without known headings, the papers begin at the first row with a year or an identifier."""
    for number, row in enumerate(rows[:_MOST_ROWS_ABOVE]):
        if len(row) > 1 and any(_is_year(cell) or _is_identifier(cell) for cell in row):
            return number
    return len(rows)


def _add_by_content(
    places: dict[Role, list[int]], headings: Sequence[str], body: Sequence[Sequence[str]]
) -> None:
    taken = {place for found in places.values() for place in found}
    taken |= {i for i, heading in enumerate(headings) if _NOT_THE_PAPERS.search(heading.lower())}
    for role, holds in _CONTENTS.items():
        if places[role] and role is not Role.LINK:
            continue
        for place in range(max(map(len, body), default=0)):
            if place not in taken and (cells := _cells(body, place)) and holds(cells):
                places[role].append(place)
                taken.add(place)
                break
    # "Publication" is the venue in Google Scholar's export, and the title in a list made by hand.
    for place in places[Role.VENUE] if not places[Role.TITLE] else ():
        if headings[place].lower().startswith("publication") and _are_titles(_cells(body, place)):
            places[Role.TITLE], places[Role.VENUE] = [place], places[Role.VENUE][1:]


def _lists_papers(
    places: dict[Role, list[int]],
    headings: Sequence[str],
    body: Sequence[Sequence[str]],
) -> bool:
    found = {role for role in Role if places[role]}
    named = {role for role, columns in _by_heading(headings).items() if columns}
    if len(headings) == 1:  # One word above a list of identifiers or references is no table.
        titles = found == {Role.TITLE} and not any(mentioned(" ".join(row)) for row in body)
        return Role.TITLE in named and titles and headings[0].strip()[0].isalpha()
    links = (cell for place in places[Role.LINK] for cell in _cells(body, place))
    identified = bool(found & {Role.ARXIV, Role.PMID, Role.ID}) or any(map(_is_identifier, links))
    if Role.TITLE in found:
        return Role.TITLE in named or identified or Role.AUTHORS in found
    return bool(named) and identified


def _cells(body: Sequence[Sequence[str]], place: int) -> list[str]:
    return [row[place].strip()[:1000] for row in body if place < len(row) and row[place].strip()]


def _most(test: Callable[[str], bool]) -> Callable[[Sequence[str]], bool]:
    return lambda cells: 3 * sum(map(test, cells)) >= 2 * len(cells)


def _is_year(cell: str) -> bool:
    return bool(_YEAR.fullmatch(cell.strip()))


def _is_identifier(cell: str) -> bool:
    return " " not in cell.strip() and bool(identifiers.arxiv_id(cell) or len(mentioned(cell)) == 1)


def _are_authors(cells: Sequence[str]) -> bool:
    """Two capitalised words could be a venue, so some cell must have initials or several names."""
    several = any(re.search(r"[,;|&]| and |\b[A-Z]\b", cell) for cell in cells)
    return several and _most(bylines.looks_like_names)(cells)


def _are_titles(cells: Sequence[str]) -> bool:
    distinct = 3 * len(set(cells)) > 2 * len(cells)
    return distinct and _most(lambda cell: len(cell.split()) >= 3 and len(cell) <= 300)(cells)


_CONTENTS = {
    Role.LINK: _most(_is_identifier),
    Role.DATE: _most(_is_year),
    Role.AUTHORS: _are_authors,
    Role.TITLE: _are_titles,
}
