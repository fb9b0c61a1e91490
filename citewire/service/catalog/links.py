"""Adds single citations to the catalog, which the citing papers' own lists may lack."""

from collections import defaultdict
from collections.abc import Iterable

from sqlmodel import Session

from citewire.model.paper import Paper
from citewire.model.records import Origin
from citewire.service.installation import Installation
from citewire.store.citations import Pair
from citewire.store.merge import merge


def add(app: Installation, session: Session, pairs: Iterable[Pair]) -> None:
    """Make each cited paper one of the references of the paper that cites it."""
    cited_by = defaultdict(set)
    for citing, cited in pairs:
        cited_by[citing].add(cited)
    records = [Paper(id=key, title="", references=(*sorted(r),)) for key, r in cited_by.items()]
    merge.add(session, records, Origin.CITATION, app.clock.now())
