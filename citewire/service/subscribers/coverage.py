"""Says what is watched for a topic, and what happens next if no paper matches it."""

from collections.abc import Iterable, Sequence

from sqlmodel import Session

from citewire.model import fields
from citewire.model.digest import Item, Match
from citewire.model.interests import Interest
from citewire.service.installation import Installation
from citewire.service.polling import topic_watches, watched
from citewire.service.polling.watched import State, Watched
from citewire.service.polling.watching import category_watches, category_words_watch
from citewire.store import watches
from citewire.store.tables.polling import WatchRow
from citewire.store.tables.subscribers import SubscriberRow
from citewire.store.watches import Watch

_MOST_NAMED = 4
_OFFLINE = "This installation asks no source, so papers come only when its operator adds them."


def unmatched(
    app: Installation, session: Session, subscriber: SubscriberRow, items: Iterable[Item]
) -> tuple[str, ...]:
    """Return a paragraph for each of their topics that none of the items matches well."""
    # An item has no heading if the reader has just one interest.
    headings = {item.interest for item in items if item.match is not Match.LOOSE}
    is_alone = len(subscriber.preferences.interests) == 1 and headings == {None}
    return tuple(
        f"No paper matches “{topic.name}” well so far. {_outlook(app, session, subscriber, topic)}"
        for topic in topic_watches.asked_for(subscriber.preferences.interests)
        if topic.name not in headings and not is_alone
    )


def outlooks(app: Installation, subscriber: SubscriberRow) -> dict[str, str]:
    """Return, by the name of each of their topics, where its papers come from."""
    topics = topic_watches.asked_for(subscriber.preferences.interests)
    with app.database.read() as session:
        return {topic.name: _outlook(app, session, subscriber, topic) for topic in topics}


def beyond_the_catalog(app: Installation, words: str) -> str:
    """Return what a search says if the catalog lacks its subject."""
    limit = "A search covers only the papers that Citewire has collected."
    if app.settings.offline:
        return f"{limit} {_OFFLINE}"
    names = _listed([f"“{field.name}”" for field in fields.of_topic(words)])
    sources = f"the preprints and journals of {names}" if names else "the sources that it finds"
    return f"{limit} Make this your topic, and it watches {sources} for you."


def _outlook(
    app: Installation, session: Session, subscriber: SubscriberRow, topic: Interest
) -> str:
    if app.settings.offline:
        return _OFFLINE
    wanted = [
        *topic_watches.beyond_categories(app, session, [topic], confirmed=bool(subscriber.email)),
        *category_watches(app, topic_watches.categories_of(session, topic)),
    ]
    parts = watched.describe(session, (_row(session, w) for w in wanted), app.clock.now())
    parts = [one for one in parts if one.state is not State.NOT_FOUND]
    sentences = _by_state(parts) if parts else [_without_sources(app, session)]
    if subscriber.email and not topic.pubmed and (fields.is_in_pubmed(topic.words) or not parts):
        sentences.append("Under Interests in your account, you can have PubMed searched for it.")
    return " ".join(sentences)


def _by_state(parts: Sequence[Watched]) -> list[str]:
    old = [one.name for one in parts if one.state is not State.NEW]
    new = [one.name for one in parts if one.state is State.NEW]
    failed = sorted({one.source for one in parts if one.state is State.FAILED})
    said = {
        f"Citewire watches {_listed(old)}, and each digest brings their new papers on it.": old,
        f"Not watched until now: {_listed(new)}. The first papers come within the hour.": new,
        f"{_listed(failed)} could not be asked just now. Citewire keeps trying.": failed,
    }
    return [sentence for sentence, applies in said.items() if applies]


def _without_sources(app: Installation, session: Session) -> str:
    match watched.state_of(_row(session, category_words_watch(app))):
        case State.NEW:
            return "Citewire is reading arXiv’s recent papers, to find the categories to watch."
        case State.WATCHED:
            return (
                "Citewire found no category or journal for it, and looks again every four weeks. "
                "Add the name of its field to the topic, or follow a journal."
            )
    return "arXiv could not be asked for its categories just now. Citewire keeps trying."


def _row(session: Session, watch: Watch) -> WatchRow:
    """Return the watch's row, or the one that the next plan will store."""
    return watches.find(session, watch.kind, watch.target) or WatchRow(id=0, **watch._asdict())


def _listed(names: Sequence[str]) -> str:
    shown = list(names)
    if len(names) > _MOST_NAMED + 1:
        shown[_MOST_NAMED:] = [f"{len(names) - _MOST_NAMED} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
