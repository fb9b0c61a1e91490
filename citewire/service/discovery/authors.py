"""An author's papers."""

from dataclasses import dataclass

from citewire.model.errors import NotFoundError
from citewire.model.paper import Paper
from citewire.model.people import Person
from citewire.service.indexing.live_index import published_index
from citewire.service.installation import Installation
from citewire.store import catalog, people


@dataclass(frozen=True, slots=True)
class Publications:
    person: Person
    papers: list[Paper]
    """One page, the newest first."""
    total: int


def publications(app: Installation, key: str, *, offset: int = 0, limit: int = 20) -> Publications:
    """Return the papers of the person with this `Author.key`, leaving out private uploads."""
    with app.database.read() as session:
        index = published_index(app, session)
        # The index also has the papers that list only the name, if their coauthors identify it.
        linked = catalog.keys(session, index.papers_by(key)).values()
        keys = list(dict.fromkeys([*catalog.written_by(session, [key]), *linked]))
        private = catalog.unvouched(session, keys)
        keys = [paper for paper in keys if paper not in private]
        person = people.get(session, key)
        if not person or not keys:
            raise NotFoundError("The catalog has no papers by this author. Search for the name.")
        years = {index.ids[row]: index.years[row] for row in index.rows(keys)}
        keys.sort(key=lambda paper: -max(0, years.get(paper, 0)))
        page = keys[offset : offset + limit]
        papers = catalog.papers(session, page)
    return Publications(person, [papers[paper] for paper in page], len(keys))
