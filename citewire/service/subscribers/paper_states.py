"""What a subscriber has done with the papers on a page: rated them, or saved them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from citewire.model.corrections import Correction
from citewire.service.installation import Installation
from citewire.store import feedback, saved


@dataclass(frozen=True, slots=True)
class PaperStates:
    ratings: Mapping[str, bool] = field(default_factory=dict)
    """By paper id, whether it was rated relevant."""
    corrections: Mapping[str, Correction] = field(default_factory=dict)
    """By paper id, why it was rated irrelevant, if they said so."""
    saved_in: Mapping[str, set[int]] = field(default_factory=dict)
    """By paper id, the ids of the collections that hold it."""
    collections: Mapping[int, str] = field(default_factory=dict)
    """The name of each of the subscriber's collections."""


def paper_states(app: Installation, subscriber_id: int, paper_ids: Collection[str]) -> PaperStates:
    with app.database.read() as session:
        collections = {row.id: row.name for row in saved.collections(session, subscriber_id)}
        verdicts = feedback.on_papers(session, subscriber_id, paper_ids)
        saved_in = saved.holding(session, collections, paper_ids)
    ratings = {key: verdict.relevant for key, verdict in verdicts.items()}
    corrections = {key: v.correction for key, v in verdicts.items() if v.correction}
    return PaperStates(ratings, corrections, saved_in, collections)
