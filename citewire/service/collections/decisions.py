"""A collection's own Relevant and Irrelevant, given one by one or by a table of decisions.

Relevant saves the paper in the collection, and Irrelevant keeps it out. Only its owner decides.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from sqlmodel import Session

from citewire.formats.bibliographies.export import decisions_table
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.model.subscription import Applicant, Screening
from citewire.service.catalog import uploads
from citewire.service.catalog.ingest import queue_enrichment
from citewire.service.collections import access
from citewire.service.collections.access import Right
from citewire.service.collections.saved import MOST_PAPERS
from citewire.service.installation import Installation
from citewire.service.polling import plan
from citewire.service.privacy import public_papers, visible_paper
from citewire.service.subscribers import zotero
from citewire.service.subscribers.history import RatedPaper
from citewire.store import catalog, decisions, subscribers
from citewire.store.tables.polling import Need
from citewire.store.tables.saved import CollectionRow

_MOST_REJECTED = 20_000


@dataclass(frozen=True, slots=True)
class Filled:
    """How many papers of a table met each fate."""

    relevant: int
    irrelevant: int
    reversed: int
    """Of those two, the ones that had the opposite decision before."""
    unchanged: int
    undecided: int

    def __str__(self) -> str:
        counts = {
            "rated relevant": self.relevant,
            "rated irrelevant": self.irrelevant,
            "of these in place of the opposite rating": self.reversed,
            "as before": self.unchanged,
            "undecided and left out": self.undecided,
        }
        return ", ".join(f"{count:,} {fate}" for fate, count in counts.items() if count)


def decide(
    app: Installation, subscriber_id: int, collection_id: int, paper_id: str, relevant: bool | None
) -> Paper:
    """Stores one decision, and returns its paper. None removes the decision."""
    with app.database.write() as session:
        subscribers.lock(session, subscriber_id)
        row = access.require(session, subscriber_id, collection_id, Right.MANAGE)
        if decisions.on_papers(session, row.id, [paper_id]):  # It may be their own upload.
            paper = catalog.papers(session, [paper_id])[paper_id]
        else:
            paper = visible_paper(session, paper_id)
        _record(app, session, subscriber_id, row, {paper.id: relevant})
        if relevant is None and not public_papers(session, [paper.id]):
            uploads.drop_removed(session, subscriber_id)
    return paper


def on_papers(app: Installation, subscriber_id: int, within: Mapping[str, int]) -> dict[str, bool]:
    """Returns whether each decided paper is relevant to the collection that `within` gives it."""
    found: dict[str, bool] = {}
    with app.database.read() as session:
        for number, one in access.every(session, subscriber_id).items():
            if one.is_own and (papers := [key for key in within if within[key] == number]):
                found |= decisions.on_papers(session, number, papers)
    return found


def listed(
    app: Installation,
    subscriber_id: int,
    collection_id: int,
    relevant: bool | None = None,
    offset: int = 0,
    limit: int | None = None,
) -> tuple[list[RatedPaper], Mapping[bool, int]]:
    """Returns some decisions of one kind or of both, the latest first, and each kind's number."""
    with app.database.read() as session:
        row = access.require(session, subscriber_id, collection_id, Right.MANAGE)
        made = decisions.of(session, row.id)
        wanted = (key for key in made if relevant in (None, made[key].relevant))
        keys = sorted(wanted, key=lambda k: (made[k].made_at, made[k].relevant), reverse=True)
        keys = keys[offset:][:limit]
        papers, public = catalog.papers(session, keys), public_papers(session, keys)
    kept = sum(decision.relevant for decision in made.values())
    shown = [RatedPaper(papers[key], made[key].relevant, key in public) for key in keys]
    return shown, {True: kept, False: len(made) - kept}


def as_table(app: Installation, subscriber_id: int, collection_id: int) -> str:
    """Returns all of a collection's decisions as CSV, from which `fill` would make its like."""
    decided, _ = listed(app, subscriber_id, collection_id)
    return decisions_table((one.paper, one.relevant) for one in decided)


def screening_of(applicant: Applicant, *, keep_undecided: bool) -> Screening:
    """Returns the decisions of a file that was read as an applicant's papers."""
    found = applicant.screening or Screening((), (), applicant.papers)
    if keep_undecided:
        return Screening((*found.relevant, *found.undecided), found.irrelevant, ())
    if not (found.relevant or found.irrelevant):
        raise InputError(
            "No decision was found in this file. Give it a column Include with yes and no, or "
            "choose to keep the undecided papers, which makes all of them relevant."
        )
    return found


def fill(
    app: Installation,
    subscriber_id: int,
    collection_id: int,
    screening: Screening,
    *,
    is_interest: bool,
) -> Filled:
    """Stores a table's decisions in place of earlier ones on its papers. The others stay.

    `is_interest` says whether the collection is to have its own section in the digest.
    """
    with app.database.write() as session:
        owner = subscribers.lock(session, subscriber_id)
        row = access.require(session, subscriber_id, collection_id, Right.MANAGE)
        # Of two rows for one paper, the one that keeps it comes later, and so counts.
        entries = [*screening.irrelevant, *screening.relevant]
        named = uploads.add_entries(app, session, subscriber_id, entries)
        key_of = catalog.keys(session, named)
        given = {key_of[name]: n >= len(screening.irrelevant) for n, name in enumerate(named)}
        before = _record(app, session, subscriber_id, row, given)
        row.is_interest = is_interest
        # A paper that is rejected by its id alone can count only once its text is known.
        bare = [
            [name] for name, one in zip(named, screening.irrelevant, strict=False) if not one.title
        ]
        queue_enrichment(app, session, bare, Need.CONTEXT)
    plan.plan(app, owner)
    changed = {key: said for key, said in given.items() if said is not before.get(key)}
    kept, unchanged = sum(changed.values()), len(given) - len(changed)
    reversed_ = len(changed.keys() & before.keys())
    return Filled(kept, len(changed) - kept, reversed_, unchanged, len(screening.undecided))


def _record(
    app: Installation,
    session: Session,
    subscriber_id: int,
    row: CollectionRow,
    given: Mapping[str, bool | None],
) -> dict[str, bool]:
    """Stores those of the decisions that are new, by paper key. Returns all the earlier ones."""
    made = decisions.of(session, row.id)
    before = {key: decision.relevant for key, decision in made.items()}
    # Once the owner has decided, the colleague who added a paper can no longer take it out.
    added = {key for key, decision in made.items() if not decision.is_owners}
    changed = {k: said for k, said in given.items() if said is not before.get(k) or k in added}
    after = list({**before, **changed}.values())
    for said, most, kind in (
        (True, MOST_PAPERS, "relevant"),
        (False, _MOST_REJECTED, "irrelevant"),
    ):
        if after.count(said) > most:
            raise InputError(
                f"“{row.name}” would have more than the limit of {most:,} {kind} papers, so "
                "nothing was stored. Use another collection."
            )
    decisions.record(session, row, changed, app.clock.now())
    if any(changed.values()):
        zotero.send_soon(app, session, subscriber_id)
    return before
