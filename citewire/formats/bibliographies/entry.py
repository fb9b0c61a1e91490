"""Turns the fields of a bibliography entry into a paper, for every bibliography format."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from citewire.formats import dates
from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies.decisions import Decision, Screened, in_notes
from citewire.formats.bibliographies.mentions import mentioned
from citewire.formats.limits import LONGEST_RECORD, too_long
from citewire.formats.text import plain_names
from citewire.model import bylines, identifiers, names
from citewire.model.paper import PREPRINT, Paper
from citewire.model.people import Author

_PREPRINT_SERVER = re.compile(r"(?:arxiv|biorxiv|medrxiv|corr)\b", re.IGNORECASE)
_OWN_NOTES = ("arxiv", "doi", "http", "pmid")
_MARKUP = re.compile(r"[\\$<]")


@dataclass(frozen=True, slots=True, kw_only=True)
class Entry:
    """An entry's fields as plain text. In each sequence, the most trusted field comes first."""

    line: int
    kind: str = "other"
    title: str
    abstract: str = ""
    authors: Sequence[str]
    """As written. A field may hold one name or several."""
    venue: str = ""
    dates: Sequence[str]
    links: Sequence[str] = ()
    """Fields that may hold the paper's identifiers or its address."""
    own_id: str = ""
    """The id that Citewire's own export gave the paper, which may be of any scheme."""
    notes: Sequence[str] = ()
    name_order: bylines.Order = bylines.Order.FAMILY_FIRST
    decision: Decision | None = None
    """Without one, the notes are searched for it."""

    def record(self) -> Paper | BadEntry:
        texts = (self.title, self.abstract, self.venue, *self.authors, *self.links, *self.dates)
        if sum(map(len, (*texts, *self.notes))) > LONGEST_RECORD:
            return BadEntry(self.line, too_long())
        authors = tuple(
            map(Author, bylines.read(map(_without_markup, self.authors), self.name_order))
        )
        date = dates.read(self.dates)
        spellings = self._identifiers() | set(filter(None, [identifiers.canonical(self.own_id)]))
        if not spellings and not self.title:
            return BadEntry(self.line, "This entry has no title, DOI or arXiv id. Add one of them.")
        identifier = identifiers.preferred(spellings or [content_id(self.title, authors, date)])
        kind, venue = self._kind_and_venue(identifier)
        paper = Paper(
            id=identifier,
            aliases=tuple(sorted(spellings - {identifier})),
            title=self.title,
            abstract=self.abstract,
            authors=authors,
            date=date,
            kind=kind,
            venue=venue or None,
            url=next((link for link in self.links if re.fullmatch(r"https?://\S+", link)), None),
        )
        decision = self.decision or in_notes(self.notes)
        return Screened.of(paper, decision) if decision else paper

    def reference(self) -> Paper | BadEntry:
        """Like `record`, for a draft's list. There, authors, a venue and a year are enough."""
        record = self.record()
        if isinstance(record, Paper) or self.title:
            return record
        described = replace(self, title=self.venue).record()  # Its id is made of these three.
        if isinstance(described, Paper) and described.authors and described.date:
            return replace(described, title="")
        return record

    def _identifiers(self) -> set[str]:
        """Return one identifier of each scheme. A second DOI is a supplement's or the book's."""
        # A note that mentions an identifier in passing may well mean another paper.
        notes = [note for note in self.notes if note.lower().startswith(_OWN_NOTES)]
        found = [i for field in (*self.links, self.venue, *notes) for i in mentioned(field)]
        schemes = (identifiers.arxiv_id, identifiers.doi, identifiers.pmid, _is_dblp_key)
        return {first for is_one in schemes if (first := next(filter(is_one, found), None))}

    def _kind_and_venue(self, identifier: str) -> tuple[str, str]:
        """Exports call a preprint an article, and pack its id into the journal's name."""
        if server := _PREPRINT_SERVER.match(self.venue):
            return PREPRINT, server[0]
        if not self.venue and self.kind in ("journal", "other"):
            return PREPRINT if identifiers.arxiv_id(identifier) else self.kind, ""
        return self.kind, self.venue


def with_subtitle(title: str, subtitle: str) -> str:
    """Join the two with a colon, unless the title has the subtitle or its own punctuation."""
    if not subtitle or names.fold(title).endswith(names.fold(subtitle)):
        return title
    return f"{title}{'' if title[-1:] in ':?!.' else ':'} {subtitle}".strip()


def _is_dblp_key(identifier: str) -> bool:
    return identifier.startswith(identifiers.DBLP)


def _without_markup(field: str) -> str:
    is_plain = isinstance(field, bylines.Verbatim) or not _MARKUP.search(field)
    return field if is_plain else plain_names(field)


def content_id(title: str, authors: Sequence[Author], date: str) -> str:
    """Make an id that is the same in every export, unlike citation keys and given names."""
    family_name = names.family_key(authors[0].name) if authors else ""
    content = "\n".join((names.fold(title) or title, family_name, date[:4]))
    return "text:" + hashlib.sha256(content.encode()).hexdigest()[:20]
