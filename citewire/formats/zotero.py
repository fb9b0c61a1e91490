"""Converts between papers and the items of Zotero's web API."""

import hashlib
from html import escape
from typing import Any

from pydantic import BaseModel, ConfigDict
from pydantic.alias_generators import to_camel

from citewire.formats.bibliographies.decisions import Screened
from citewire.formats.bibliographies.entry import Entry
from citewire.formats.bibliographies.tex import harmless
from citewire.formats.text import strip_markup
from citewire.model import identifiers, name_parts, names
from citewire.model.bylines import Verbatim
from citewire.model.paper import PREPRINT, Paper

_KINDS = {
    "journalArticle": "journal",
    "conferencePaper": "conference",
    "preprint": PREPRINT,
    "bookSection": "chapter",
    **{kind: kind for kind in ("book", "thesis", "report", "dataset")},
}
_NOT_PAPERS = ("note", "attachment", "annotation")
_WRITTEN_AS = {
    "journal": ("journalArticle", "publicationTitle"),
    "conference": ("conferencePaper", "proceedingsTitle"),
    PREPRINT: ("preprint", "repository"),
}
"""For a kind of paper, its item type and that type's field for the venue."""
_KEY_LETTERS = "23456789ABCDEFGHIJKLMNPQRSTUVWXYZ"


class _Fields(BaseModel):
    model_config = ConfigDict(alias_generator=to_camel)


class _Creator(_Fields):
    creator_type: str = "author"
    first_name: str = ""
    last_name: str = ""
    name: str = ""


class Item(_Fields):
    """The `data` of an item. Its other fields depend on its type."""

    model_config = ConfigDict(extra="allow")

    key: str
    item_type: str
    creators: list[_Creator] = []

    def paper(self) -> Paper | None:
        """Return the paper, or None for a note, a file, or an item with no title or identifier."""
        if self.item_type in _NOT_PAPERS:
            return None
        venue = self._texts("publicationTitle", "proceedingsTitle", "conferenceName", "repository")
        record = Entry(
            line=0,
            kind=_KINDS.get(self.item_type, "other"),
            title=strip_markup("".join(self._texts("title"))),
            abstract=strip_markup("".join(self._texts("abstractNote"))),
            authors=[_name(one) for one in self.creators if one.creator_type == "author"],
            venue=strip_markup(venue[0]) if venue else "",
            dates=self._texts("date"),
            links=self._texts("DOI", "url", "archiveID"),
            notes="".join(self._texts("extra")).splitlines(),
        ).record()
        if isinstance(record, Screened):
            return record.paper()
        return record if isinstance(record, Paper) else None

    def _texts(self, *fields: str) -> list[str]:
        values = map((self.model_extra or {}).get, fields)
        return [value for value in values if value and isinstance(value, str)]


def new_item(paper: Paper, collection: str) -> dict[str, Any]:
    """Return the JSON that creates the paper in a collection.

    The key is made from the paper's id, and version 0 means that no item may have that key yet.
    So Zotero refuses a second copy, even if its reply to the first request was lost.
    """
    item_type, venue_field = _WRITTEN_AS.get(paper.kind, ("document", "publisher"))
    known_as = sorted(paper.identifiers)
    doi = harmless(paper.doi or "")
    arxiv_id = next(filter(identifiers.arxiv_id, known_as), "")
    extra = [f"arXiv: {arxiv_id}"] if arxiv_id else []
    if doi and paper.kind not in _WRITTEN_AS:
        extra.append(f"DOI: {doi}")
    return {
        "key": key_for(paper.id),
        "version": 0,
        "itemType": item_type,
        "title": harmless(paper.title),
        "creators": [_creator(harmless(author.name)) for author in paper.authors],
        "abstractNote": harmless(paper.abstract),
        "date": paper.date,
        venue_field: harmless(paper.venue or ""),
        **({"DOI": doi} if paper.kind in _WRITTEN_AS else {}),
        "url": harmless(paper.web_url or identifiers.address(paper.id) or ""),
        "extra": "\n".join(extra),
        "collections": [collection],
    }


def note_item(key: str, version: int, parent: str, text: str) -> dict[str, Any]:
    """Return the JSON that creates or changes a note under an item. Zotero's notes are HTML."""
    paragraphs = (escape(part, quote=False).replace("\n", "<br>") for part in text.split("\n\n"))
    return {
        "key": key,
        "version": version,
        "itemType": "note",
        "parentItem": parent,
        "note": "".join(f"<p>{paragraph}</p>" for paragraph in paragraphs),
        "deleted": False,
    }


def trashed_item(key: str, version: int) -> dict[str, Any]:
    return {"key": key, "version": version, "deleted": True}


def key_for(identity: str) -> str:
    """Return an item key that is the same whenever the identity is."""
    digest = hashlib.sha256(identity.encode()).digest()
    return "".join(_KEY_LETTERS[byte % len(_KEY_LETTERS)] for byte in digest[:8])


def _name(creator: _Creator) -> str:
    given, family = strip_markup(creator.first_name), strip_markup(creator.last_name)
    return Verbatim(name_parts.joined(given, family, "")) if given else family or creator.name


def _creator(name: str) -> dict[str, str]:
    given, family, suffix = names.parts(name)
    if not given:
        return {"creatorType": "author", "name": names.without_number(name)}
    first = f"{given}, {suffix}" if suffix else given
    return {"creatorType": "author", "firstName": first, "lastName": family}
