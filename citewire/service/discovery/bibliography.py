"""Turns typed text or an uploaded file into the papers of a query."""

import io
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import BinaryIO

from citewire.discovery import by_text
from citewire.discovery.query import MOST_PAPERS, check_size
from citewire.display.readable import readable, shorten
from citewire.formats.bibliographies import title_lines
from citewire.formats.bibliographies.pasted_ids import identifier_in
from citewire.model import identifiers, matching
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.model.people import Author
from citewire.model.subscription import Role
from citewire.model.text import without_controls
from citewire.service.discovery.search_scope import SearchScope
from citewire.service.signup import applicants

_NAMED_IN_AN_ERROR = 5


class Bibliography:
    """Collects a query's papers. Entries that cannot be used are listed, and do not stop it."""

    def __init__(self, scope: SearchScope, *, use_text: bool = False) -> None:
        """With `use_text`, a paper that is not found goes to `texts` if its words are known."""
        self._use_text = use_text
        self.texts: list[str] = []
        self._scope = scope
        self.found: list[str] = []
        self.unknown: list[str] = []
        self.problems: list[str] = []
        """Entries of a file that could not be read, and remarks on the file."""
        self.unread = 0
        """How many of the problems are entries."""
        self.lacking: list[str] = []
        """Those of `unknown` that were given as an identifier alone, and so can be fetched."""

    def ids(self) -> tuple[str, ...]:
        if self.found or self.texts:
            return tuple(dict.fromkeys(self.found))
        if not self.unknown:
            raise InputError("Give some papers: their DOIs, arXiv ids or titles, or a file.")
        named = "; ".join(self.unknown[:_NAMED_IN_AN_ERROR])
        more = len(self.unknown) - _NAMED_IN_AN_ERROR
        raise InputError(
            f"None of these papers is in {self._scope.name}: {named}"
            f"{f' and {more:,} more' if more > 0 else ''}. Check their ids, or try other papers."
        )

    def knows(self, names: Sequence[str]) -> bool:
        """Return whether any of the names is the id or the title of a known paper."""
        return any(self.recognised(_named(names)))

    def add_names(self, names: Sequence[str]) -> None:
        """Add papers by their ids or whole titles."""
        self._add(_named(names))

    def add_text(self, text: str) -> None:
        """Add pasted text: ids and titles, one per line, or the contents of a bibliography."""
        try:
            self.add_file(io.BytesIO(text.encode(errors="replace")), "What you typed")
        except InputError:
            self.add_names(text.splitlines())

    def add_file(self, stream: BinaryIO, name: str) -> None:
        """Add a bibliography. A file in no known format is tried as a list of titles and ids."""
        try:
            read = applicants.from_file(stream, name, Role.LIKED)
        except InputError:
            lines = list(title_lines.lines_of(stream).values())
            is_worded = self._use_text and title_lines.are_titles(lines, name)
            if not (is_worded or self.knows(lines[: MOST_PAPERS + 1])):
                raise
            self.add_names(lines)
            return
        entries = read.applicant.papers
        if screening := read.applicant.screening:
            entries = screening.relevant or screening.undecided
            if others := len(screening.relevant + screening.irrelevant + screening.undecided) - len(
                entries
            ):
                self.problems.append(
                    f"{name}: {others:,} rejected or undecided papers were left out."
                )
        self._add(entries)
        numbered = title_lines.lines_of(stream)
        titles = title_lines.among_ids(numbered, read.problems)
        self.add_names(list(titles.values()))
        if any(entry.title for entry in entries):
            numbered = {}
        # Any other line may be a short title, or an id that only this scope has.
        keys = dict(zip(numbered, self.recognised(_named(numbered.values())), strict=True))
        self.found += filter(None, keys.values())
        unread = [p for p in read.problems if p.line not in titles and not keys.get(p.line or 0)]
        self.problems += map(str, unread)
        self.unread += sum(not problem.is_remark for problem in unread)

    def _add(self, entries: Sequence[Paper]) -> None:
        check_size(len(entries))
        for entry, key in zip(entries, self.recognised(entries), strict=True):
            if key:
                self.found.append(key)
            elif text := self._text_of(entry):
                self.texts.append(text)
            elif not entry.title and (identifier := identifier_in(entry.id)):
                self.lacking.append(identifier)
                self.unknown.append(identifier)
            else:
                self.unknown.append(shorten(readable(entry.title) or entry.id, 150))

    def _text_of(self, entry: Paper) -> str | None:
        typed = "" if identifiers.address(identifiers.canonical(entry.id)) else entry.id
        if not self._use_text or len((title := entry.title or typed).split()) < 2:
            return None
        return by_text.summary(self._scope.literature.index, replace(entry, title=title))

    def recognised(self, entries: Sequence[Paper]) -> list[str | None]:
        """Return the id that each entry has in the scope, if it is there."""
        found = self._scope.recognised(entries)
        return [key or self._by_title(entry) for entry, key in zip(entries, found, strict=True)]

    def _by_title(self, entry: Paper) -> str | None:
        """Match an entry that has no authors. Its title must be distinctive and unique."""
        unsigned = replace(entry, title=entry.title or entry.id, authors=(Author("?"),))
        key = None if entry.authors else matching.title_key(unsigned)
        alike = self._scope.titled(key) if key else set()
        return alike.pop() if len(alike) == 1 else None


def _named(names: Iterable[str]) -> list[Paper]:
    """Return a placeholder paper for each name, with control characters removed."""
    cleaned = (without_controls(name).strip() for name in names)
    meant = ((name, identifier_in(name)) for name in cleaned if name)
    return [Paper(id=name, title="", aliases=(key,) if key else ()) for name, key in meant]
