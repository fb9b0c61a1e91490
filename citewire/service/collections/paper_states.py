"""What a subscriber has done with the papers on a page: rated them, or saved them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from citewire.model.corrections import Correction
from citewire.service.collections import access
from citewire.service.collections.access import Right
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
    """The label of each collection to which the subscriber may add."""
    saved: Collection[str] = ()
    """The papers that are in a collection of their own."""
    readable: Collection[int] = ()
    """All the collections that they may read."""


def paper_states(app: Installation, subscriber_id: int, paper_ids: Collection[str]) -> PaperStates:
    with app.database.read() as session:
        found = access.every(session, subscriber_id)
        owners = access.owners(session, found.values())
        verdicts = feedback.on_papers(session, subscriber_id, paper_ids)
        saved_in = saved.holding(session, found, paper_ids)
    ratings = {key: verdict.relevant for key, verdict in verdicts.items()}
    corrections = {key: v.correction for key, v in verdicts.items() if v.correction}
    labels = {n: one.label(owners) for n, one in found.items() if Right.ADD in one.rights}
    own = {key for key, places in saved_in.items() if any(found[n].is_own for n in places)}
    return PaperStates(ratings, corrections, saved_in, labels, own, list(found))
