"""What the paper cards of one page need: their state, and where their buttons post."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from urllib.parse import urlencode

from citewire.daemon.web.sessions import Account
from citewire.display.links import Purpose
from citewire.model.alerts import Alert, Kind
from citewire.model.corrections import Correction
from citewire.model.paper import Paper
from citewire.service.alerts import corrections, manage
from citewire.service.collections import decisions, notes, saved
from citewire.service.collections.notes import Note
from citewire.service.collections.paper_states import PaperStates, paper_states
from citewire.service.installation import Installation
from citewire.service.privacy import public_papers
from citewire.store.tables.subscribers import SubscriberRow


@dataclass(frozen=True, slots=True)
class Cards:
    back: str
    """The page that a button leads back to when scripts are off."""
    states: PaperStates = field(default_factory=PaperStates)
    rating_path: Callable[[str, str], str] | None = None
    """From a paper's id and a verdict to the path that stores it. None if the visitor cannot."""
    account: Account | None = None
    """Set if the visitor can also save, follow and mute."""
    collection: int | None = None
    """On a collection's page, its id. Save then concerns that collection alone."""
    alerts: Mapping[str, Alert] = field(default_factory=dict)
    """The account's alerts and mutes, by their identities."""
    correction_path: Callable[[str], str] | None = None
    """From a paper's id to the page of its rating, which also stores why it is irrelevant.

    It gives "" for a paper that is rated for a collection, since a reason would mute it everywhere.
    """
    choices: Mapping[str, Sequence[Correction]] = field(default_factory=dict)
    """By paper id, the reasons to offer for one that is marked irrelevant and has none yet."""
    notes: Mapping[str, Sequence[Note]] | None = None
    """By paper id, its notes. Where this is None, a card has no notes and offers none."""
    note_places: Mapping[int, str] = field(default_factory=dict)
    """The label of each collection whose notes the page shows."""
    uploads: Collection[str] = ()
    """The papers that only an upload describes, and that therefore have no page."""

    def follows(self, kind: str, *values: str) -> bool | None:
        """Return True if this is followed, False if it is muted, and otherwise None."""
        found = (self.alerts.get(Kind(kind).query_for(value).casefold()) for value in values)
        return next((not alert.is_mute for alert in found if alert), None)


def for_visitor(account: Account | None, papers: Iterable[Paper], back: str) -> Cards:
    """Return cards with every button for someone who is signed in, and otherwise with none."""
    if not account:
        return Cards(back)

    def path(paper: str, verdict: str) -> str:
        return f"/actions/rate/{verdict}?{urlencode({'paper': paper})}"

    def correction_path(paper: str) -> str:
        return f"/actions/correction?{urlencode({'paper': paper})}"

    states, choices = _states(account.app, account.id, papers)
    alerts = {row.alert.identity: row.alert for row in manage.listed(account.app, account.id)}
    return Cards(
        back, states, path, account, alerts=alerts, correction_path=correction_path, choices=choices
    )


def with_notes(
    cards: Cards, papers: Sequence[Paper], collections: Sequence[saved.Collection]
) -> Cards:
    """Return the cards with these papers' notes in these collections."""
    assert cards.account
    labels, keys = {one.id: one.label for one in collections}, {paper.id for paper in papers}
    with cards.account.app.database.read() as session:
        found = notes.on_saved(session, cards.account.id, labels, keys)
        uploads = keys - public_papers(session, keys)
    return replace(cards, notes=found, note_places=labels, uploads=uploads)


def for_mail_link(
    app: Installation,
    subscriber: SubscriberRow,
    account: Account | None,
    papers: Iterable[Paper],
    back: str,
) -> Cards:
    """Return cards that can only rate, as the mail can, unless its recipient is signed in."""
    if account and account.id == subscriber.id:
        return for_visitor(account, papers, back)

    def correction_path(paper: str) -> str:
        return f"/feedback/{app.links.sign(Purpose.FEEDBACK, subscriber.uid, paper)}"

    def path(paper: str, verdict: str) -> str:
        return f"{correction_path(paper)}/{verdict}"

    states, choices = _states(app, subscriber.id, papers)
    rated = PaperStates(states.ratings, states.corrections)
    return Cards(back, rated, path, correction_path=correction_path, choices=choices)


def in_collections(
    cards: Cards, app: Installation, subscriber: SubscriberRow, within: Mapping[str, int]
) -> Cards:
    """Return the cards with some papers rated for a collection alone. `within` gives its id."""
    rate, correct = cards.rating_path, cards.correction_path
    if not (within and rate and correct):
        return cards

    def path(paper: str, verdict: str) -> str:
        if paper not in within:
            return rate(paper, verdict)
        if cards.account:
            return f"{rate(paper, verdict)}&collection={within[paper]}"
        token = app.links.sign(Purpose.FEEDBACK, subscriber.uid, paper, str(within[paper]))
        return f"/feedback/{token}/{verdict}"

    general = cards.states
    states = replace(
        general,
        ratings={key: said for key, said in general.ratings.items() if key not in within}
        | decisions.on_papers(app, subscriber.id, within),
        corrections={key: why for key, why in general.corrections.items() if key not in within},
    )
    return replace(
        cards,
        states=states,
        rating_path=path,
        correction_path=lambda paper: "" if paper in within else correct(paper),
    )


def for_collection(cards: Cards, papers: Iterable[Paper], collection_id: int) -> Cards:
    """Return the cards of a page about one's own collection. They rate and save for it alone."""
    assert cards.account
    within = {paper.id: collection_id for paper in papers}
    rating = in_collections(cards, cards.account.app, cards.account.subscriber, within)
    return replace(rating, collection=collection_id)


def for_guest(token: str, ratings: dict[str, bool]) -> Cards:
    """Return cards for rating the preview, before an address is given."""

    def path(paper: str, verdict: str) -> str:
        return f"/start/{token}/rate/{verdict}?{urlencode({'paper': paper})}"

    return Cards(f"/start/{token}", PaperStates(ratings), path)


def _states(
    app: Installation, subscriber_id: int, papers: Iterable[Paper]
) -> tuple[PaperStates, Mapping[str, Sequence[Correction]]]:
    """Return `Cards.states` and `Cards.choices`."""
    by_id = {paper.id: paper for paper in papers}
    states = paper_states(app, subscriber_id, by_id)
    unexplained = [
        by_id[key]
        for key, relevant in states.ratings.items()
        if not relevant and key not in states.corrections
    ]
    return states, corrections.choices(app, subscriber_id, unexplained) if unexplained else {}
