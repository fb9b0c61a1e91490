"""Finds the catalog rows that each new record shares an identifier or a title with."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from sqlmodel import Session, func, select

from citewire.model import matching
from citewire.model.records import Origin, Record
from citewire.store import catalog
from citewire.store.tables.catalog import PaperRow


@dataclass(frozen=True, slots=True)
class NewRecord:
    record: Record
    fingerprint: str
    content: str
    title_key: str | None


class Groups:
    """Disjoint sets of paper ids. The lowest id, which is the oldest row, stands for its set."""

    def __init__(self) -> None:
        self._parent: dict[int, int] = {}
        self._records: dict[str, int] = {}

    def members(self) -> Collection[int]:
        return self._parent.keys()

    def root(self, paper_id: int) -> int:
        while (parent := self._parent.get(paper_id, paper_id)) != paper_id:
            paper_id = parent
        return paper_id

    def place(self, new: NewRecord, paper_ids: Iterable[int]) -> int:
        """Joins the papers, and puts the record among them."""
        self._records[new.fingerprint] = root = self.join(paper_ids)
        return root

    def join(self, paper_ids: Iterable[int]) -> int:
        """Joins the papers' sets, and returns the id that stands for the result."""
        roots = {self.root(paper_id) for paper_id in paper_ids}
        root = min(roots)
        self._parent.update(dict.fromkeys(roots, root))
        return root

    def paper_of(self, new: NewRecord) -> int:
        return self.root(self._records[new.fingerprint])


def group(session: Session, records: Sequence[NewRecord]) -> Groups:
    """Links each record to the rows that it matches, or else gives it an id that no row has."""
    known_as = [new.record.paper.identifiers for new in records]
    by_identifier = catalog.row_ids(session, frozenset().union(*known_as))
    titles = {new.title_key for new in records if new.title_key}
    by_title = defaultdict(list, catalog.titled(session, titles))
    highest = session.exec(select(func.max(PaperRow.id))).one() or 0

    groups = Groups()
    for number, (new, identifiers) in enumerate(zip(records, known_as, strict=True), 1):
        same = [by_identifier[i] for i in identifiers if i in by_identifier]
        by_text = new.title_key and new.record.origin is not Origin.UPLOAD
        rivals = by_title[new.title_key or ""] if by_text else []
        for paper_id, other in list(rivals):
            if matching.same_paper(new.record.paper, other.paper):
                same.append(paper_id)
                # An upload joins one paper at most, or it could join two for everybody.
                if other.origin is Origin.UPLOAD:
                    rivals.remove((paper_id, other))
        paper_id = groups.place(new, same or [highest + number])
        by_identifier.update(dict.fromkeys(identifiers, paper_id))
        rivals.append((paper_id, new.record))
    return groups
