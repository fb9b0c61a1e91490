"""People at OpenAlex and their publication lists. Its profiles can split or mix real people."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import islice

from pydantic import BaseModel, Field

from citewire.formats.text import plain, strip_markup
from citewire.model import identifiers, names
from citewire.model.paper import Paper
from citewire.model.people import Person
from citewire.sources.openalex.client import FREE, SEARCH, OpenAlex
from citewire.sources.openalex.works import PAPER_FIELDS, as_paper, own_id

MOST_PAPERS = 1000
"""Only so many of a person's newest papers are read. Each hundred costs a credit."""
WORKS_PER_REQUEST = 100

_PLACEHOLDERS = {"openalex:A9999999999", "openalex:A5317838346"}
"""These stand for authors who are unknown or deleted."""
_AUTHOR_FIELDS = "id,display_name,display_name_alternatives,last_known_institutions,works_count"
_NO_PAPERS = (
    "dataset",
    "erratum",
    "paratext",
    "peer-review",
    "retraction",
    "supplementary-materials",
)
_ONLY_PAPERS = ",".join(f"type:!{kind}" for kind in _NO_PAPERS)
"""A profile also lists its papers' data files, corrections and replies to reviewers."""
_MOST_SEARCHED = 25
_TITLES = 3
_TITLE_REQUESTS = 3


class _Institution(BaseModel):
    display_name: str | None = None


class _Author(BaseModel):
    """An author's record, or an autocompletion, which has the institution as its `hint`."""

    id: str = Field(pattern=r"/A[0-9]+$")
    display_name: str | None
    display_name_alternatives: list[str] | None = None
    last_known_institutions: list[_Institution] | None = None
    hint: str | None = None
    works_count: int | None = None


class _Meta(BaseModel):
    count: int


class _Authors(BaseModel):
    meta: _Meta
    results: list[_Author]


@dataclass(frozen=True, slots=True)
class Namesakes:
    people: list[Person]
    is_complete: bool
    """False if OpenAlex may have more people with the name."""


class OpenAlexPeople:
    def __init__(self, client: OpenAlex) -> None:
        self.source = client.source
        self._client = client

    def autocomplete(self, name: str) -> Namesakes:
        """Return up to ten people with this name. It is free, but may miss other spellings."""
        found = self._client.get(_Authors, "autocomplete/authors", {"q": _words(name)}, FREE)
        return _namesakes(name, found)

    def search(self, name: str) -> Namesakes:
        """Return the people with this name in any spelling, at ten times the price of a list."""
        params = {"search": _words(name), "select": _AUTHOR_FIELDS, "per_page": str(_MOST_SEARCHED)}
        return _namesakes(name, self._client.get(_Authors, "authors", params, SEARCH))

    def person(self, key: str) -> Person | None:
        """Return the author with this key, or None if there is none or they have been merged."""
        kind, value = _id_in(key)
        path = f"authors/orcid:{value}" if kind == "orcid" else f"authors/{value}"
        author = self._client.get(_Author, path, {"select": _AUTHOR_FIELDS}, FREE)
        return replace(_person(author), pid=key) if author and _is_somebody(author) else None

    def with_titles(self, people: Sequence[Person]) -> list[Person]:
        """Add their newest titles. A prolific namesake can fill a reply, so it may take a few."""
        titles: dict[str, list[str]] = {person.key: [] for person in people}
        for _ in range(_TITLE_REQUESTS):
            if not (lacking := [key for key in titles if not titles[key]]):
                break
            condition = "authorships.author.id:" + "|".join(_id_in(key)[1] for key in lacking)
            newest = self._client.works(f"{condition},{_ONLY_PAPERS}", "id,title,authorships")
            works = list(islice(newest, WORKS_PER_REQUEST))
            for key in lacking:
                theirs = (work.title for work in works if key in work.author_ids and work.title)
                titles[key] = list(dict.fromkeys(map(strip_markup, theirs)))[:_TITLES]
            if len(works) < WORKS_PER_REQUEST:
                break
        return [replace(person, recent_titles=tuple(titles[person.key])) for person in people]

    def publications(
        self, key: str, since: date | None = None, most: int = MOST_PAPERS
    ) -> list[Paper]:
        """Return the author's newest papers. Only a paid plan may ask when they were added."""
        kind, value = _id_in(key)
        condition = f"authorships.author.{kind}:{value},{_ONLY_PAPERS}"
        condition += f",from_publication_date:{since}" if since else ""
        works = (work for work in self._client.works(condition, PAPER_FIELDS) if work.title)
        return [replace(as_paper(w), openalex_authors=(key,)) for w in islice(works, most)]


def _id_in(key: str) -> tuple[str, str]:
    """Return the field that an author's key refers to, and its value."""
    value = key.removeprefix(identifiers.OPENALEX)
    return "id" if value.startswith("A") else "orcid", value


def _words(name: str) -> str:
    """Remove the characters and capitalised words that are operators in a search."""
    return " ".join("".join(" " if c in '"*?~|!(),:\\' else c for c in name.lower()).split())


def _namesakes(name: str, found: _Authors | None) -> Namesakes:
    assert found  # Only a request for one record can have no answer.
    people = (_person(author) for author in found.results if _is_somebody(author))
    fitting = [p for p in people if any(names.may_be(name, n) for n in (p.name, *p.aliases))]
    return Namesakes(fitting, found.meta.count <= len(found.results))


def _is_somebody(author: _Author) -> bool:
    has_papers = author.works_count != 0
    return bool(author.display_name) and has_papers and own_id(author.id) not in _PLACEHOLDERS


def _person(author: _Author) -> Person:
    name = _name(author.display_name or "")
    spellings = dict.fromkeys(map(_name, author.display_name_alternatives or ()))
    # Its spellings include bare initials, which many others share, and some coauthors' names.
    aliases = [
        s for s in spellings if s != name and names.may_be(s, name) and names.is_spelt_out(s)
    ]
    places = (institution.display_name for institution in author.last_known_institutions or ())
    affiliation = plain(author.hint or "; ".join(filter(None, places)))
    return Person(name, own_id(author.id), tuple(aliases), affiliation or None)


def _name(text: str) -> str:
    return names.tidy(plain(text)[: names.LONGEST])
