"""Which papers may be shown: those that a source has described, and never a private upload."""

from sqlmodel import Session

from citewire.model import identifiers
from citewire.model.errors import NotFoundError
from citewire.model.paper import Paper
from citewire.service import privacy
from citewire.store import catalog


def visible_paper(session: Session, typed_id: str) -> Paper:
    """Return the paper with this identifier, in any spelling. An upload counts as unknown."""
    identifier = identifiers.canonical(typed_id[: identifiers.LONGEST])
    paper = catalog.papers(session, privacy.public_papers(session, [identifier])).get(identifier)
    if not paper:
        raise NotFoundError(
            f"The catalog has no paper with the id {typed_id[:80]!r}. Search for its title."
        )
    return paper
