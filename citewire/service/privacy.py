"""Decides what of a subscriber's may reach other people, chat channels and outside services.

A paper is public once a source has described it. All else that a subscriber gave us is private:
the text of uploads and Zotero items, which papers their library holds, their topics, queries and
notes, their drafts, and the names of their interests, alerts and collections.

Nothing is filtered out of finished text. What leaves is made from public parts alone, so a new
kind of private data stays private until this module lets it through.
"""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from sqlmodel import Session

from citewire.formats.bibliographies.pasted_ids import identifier_in
from citewire.model import identifiers, matching, names
from citewire.model.alerts import HANDFUL, Alert, AlertHits
from citewire.model.digest import Item
from citewire.model.drafts import Draft
from citewire.model.errors import NotFoundError
from citewire.model.interests import Interest, alternatives
from citewire.model.paper import Paper
from citewire.model.query import Query, parse
from citewire.ranking.profile import Profile
from citewire.store import catalog, lookups
from citewire.store.tables.polling import Need

if TYPE_CHECKING:  # The workers that poll and post use this module, and never rank.
    from citewire.index.index import Index
    from citewire.ranking.ranker import Ranker

_UNPUBLISHED = re.compile(
    r"in prep|unpublished|submi(tted|ssion)|under review|manuscript|(personal|private) comm",
    re.IGNORECASE,
)


def public_papers(session: Session, identifiers: Collection[str]) -> set[str]:
    """Returns the identifiers whose papers' text may be shown to anyone, or sent to a service."""
    return catalog.keys(session, identifiers).keys() - catalog.unvouched(session, identifiers)


def searchable_titles(session: Session, keys: Collection[str]) -> set[str]:
    """Returns the papers whose titles may be sent to a search: public ones, and those asked for.

    Nothing in an entry proves that it is published, since a draft can name the journal that it is
    meant for. So only its owner can start the search, in `collections.title_search`.
    """
    return public_papers(session, keys) | lookups.asked(session, Need.MATCH, keys)


def searchable_references(draft: Draft) -> list[Paper]:
    """Returns what may be looked up of a draft: each reference's identifier, or else its title.

    A title stays here if it may be that of an unpublished work, and above all of the draft itself.
    The authors and the year are not sent. They serve to check the answer.
    """
    own_text = f" {names.fold(' '.join([draft.title, draft.abstract, draft.introduction]))} "

    def may_be_unpublished(entry: Paper) -> bool:
        return (
            not entry.year
            or bool(_UNPUBLISHED.search(f"{entry.title} {entry.venue}"))
            or draft.shares_an_author_with(entry)
            or f" {names.fold(entry.title)} " in own_text
            or matching.similar_titles(entry, Paper(id="", title=draft.title))
        )

    searchable = []
    for entry in draft.references:
        if not entry.id.startswith(matching.TEXT_ONLY):
            searchable.append(Paper(id=entry.id, title=""))
        elif matching.title_key(entry) and not may_be_unpublished(entry):
            searchable.append(replace(entry, abstract="", venue=None, url=None))
    return searchable


def searchable_alerts(alerts: Iterable[Alert]) -> list[Query]:
    """Returns the queries whose words may be sent to Europe PMC: those whose owner said so."""
    return [parse(alert.query) for alert in alerts if alert.pubmed and not alert.is_mute]


def searchable_topics(topics: Iterable[Interest]) -> list[Query]:
    """Returns a query for each topic that may be sent to Europe PMC, as its owner said so.

    It asks for all the words of any of the topic's parts.
    """
    parts = (part for topic in topics if topic.pubmed for part in alternatives(topic.words))
    return [parse(words) for part in parts if (words := names.fold(part))]


def shared_reasons(
    index: "Index", ranker: "Ranker", profiles: Sequence[Profile], papers: Collection[str]
) -> list[dict[str, str]]:
    """Returns each reader's reasons for these papers, by paper id, as others may read them.

    A paper has none if only something private links it to the reader.
    """
    from citewire.ranking.explain.subject import NO_LINK

    ranked = ranker.among(papers).rank([_shared(index, p) for p in profiles], len(papers))
    return [{r.id: r.why for r in found if r.why != NO_LINK} for found in ranked]


def shared_items(items: Iterable[Item], reasons: Mapping[str, str]) -> tuple[Item, ...]:
    """Returns a reader's items as others may see them: the papers, with `shared_reasons`."""
    return tuple(Item(item.paper, item.score, reasons.get(item.paper.id, "")) for item in items)


def shared_hits(alerts: Iterable[AlertHits]) -> tuple[Item, ...]:
    """Returns a few hits as others may see them: without saying which alert each one fits."""
    # Taking turns gives each alert a place, and does not group the papers by subject.
    turns = ((n, one, hit) for one in alerts for n, hit in enumerate(one.handful))
    items = (
        Item(hit.paper, 0, _shared_why(alert, hit.paper))
        for _, alert, hit in sorted(turns, key=lambda turn: turn[0])
    )
    return tuple({item.paper.id: item for item in items}.values())[: 2 * HANDFUL]


def _shared_why(alert: AlertHits, paper: Paper) -> str:
    why = "Cites your work." if alert.is_cited_you else "Fits an alert."
    return f"Withdrawn or retracted. {why}" if paper.withdrawn else why


def _shared(index: "Index", profile: Profile) -> Profile:
    """Keeps the public papers that the reader wrote or marked relevant.

    The forms that share reasons, with a group or a chat channel, name just these two kinds.
    """

    def public(keys: Sequence[str]) -> list[str]:
        # Reasons quote the index, which can still hold an upload's text for a paper that is public.
        return [index.ids[row] for row in index.rows(keys) if not index.uploaded[row]]

    return Profile(profile.author, public(profile.own), relevant=public(profile.relevant))


def public_key(session: Session, typed: str) -> str | None:
    """Returns the key of the paper with this id or link. An upload counts as unknown."""
    as_typed = identifiers.canonical(typed[: identifiers.LONGEST])
    meant = [as_typed, identifier_in(typed) or as_typed]
    keys = catalog.keys(session, public_papers(session, meant))
    return next((keys[identifier] for identifier in meant if identifier in keys), None)


def visible_paper(session: Session, typed_id: str) -> Paper:
    """Returns the public paper with this id or link."""
    key = public_key(session, typed_id)
    paper = key and catalog.papers(session, [key]).get(key)
    if not paper:
        raise NotFoundError(
            f"The catalog has no paper with the id {typed_id[:80]!r}. Search for its title."
        )
    return paper
