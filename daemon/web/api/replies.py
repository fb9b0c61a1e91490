"""The JSON that the API returns. A field may be added here, but never removed or renamed."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from pydantic import BaseModel, ConfigDict

from citewire.daemon.web.api.callers import Caller
from citewire.display.readable import gist_of
from citewire.model import identifiers, paper
from citewire.model.alerts import Mode
from citewire.model.corrections import Reason
from citewire.model.digest import Match
from citewire.service.collections import decisions, notes
from citewire.service.collections.paper_states import paper_states


class _Reply(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True, from_attributes=True)


class ErrorReply(_Reply):
    detail: str
    """What went wrong, and what to do about it."""


class Author(_Reply):
    name: str
    pid: str | None
    """The author's id in DBLP."""


class Correction(_Reply):
    reason: Reason
    about: str
    """The subject or the author that is muted. It is empty for a paper that you know already."""


class Paper(_Reply):
    id: str
    aliases: list[str]
    """Its other identifiers. Each can be used in place of the id."""
    title: str
    """As its source wrote it, so it may hold TeX. The same goes for the abstract."""
    abstract: str
    gist: str
    """What it did and found, in at most two sentences of the abstract, as on its card."""
    authors: list[Author]
    date: str
    """YYYY or YYYY-MM-DD, or empty if it is unknown."""
    venue: str | None
    categories: list[str]
    url: str | None
    withdrawn: bool
    relevant: bool | None
    """Your rating, or null if you have not rated it. A call for a collection gives that one's."""
    correction: Correction | None
    """Why you rated it irrelevant, if you said so."""
    collections: list[int]
    """The ids of the collections that hold it, among yours and those shared with you."""


class Papers(_Reply):
    papers: list[Paper]
    next_offset: int | None
    """The offset of the next page, or null on the last."""


class SearchResults(Papers):
    total: int
    missing_words: list[str]
    """Words or terms of the query that no paper has."""


class Recommendation(_Reply):
    paper: Paper
    why: str
    interest: str | None
    """Which of your interests it belongs to."""
    match: Match | None


class Alert(_Reply):
    id: int
    name: str
    query: str
    mode: Mode
    """Whether its papers come with your digest, come daily, or are muted."""


class Alerts(_Reply):
    alerts: list[Alert]


class AlertHits(_Reply):
    id: int
    name: str
    count: int
    """How many of the period's papers fit it."""
    papers: list[Paper]
    """The best few of those."""


class Recommendations(_Reply):
    recommendations: list[Recommendation]
    alerts: list[AlertHits]
    """Your alerts that have hits in the period."""
    next_offset: int | None
    """The offset of the next page, or null on the last."""
    considered: int
    """How many papers they were chosen from."""
    is_ready: bool
    """False while there is no paper or topic of yours to rank by. The list is then empty."""


class Mention(_Reply):
    """Another paper, in brief."""

    id: str
    title: str
    date: str


class PaperDetails(_Reply):
    paper: Paper
    connection: str | None
    """How it relates to your papers and topics."""
    similar: list[Mention]
    references: list[Mention]
    """The newest of the catalog's papers that it cites."""
    citations: list[Mention]
    """The newest of the catalog's papers that cite it."""
    citation_count: int
    """How many of the catalog's papers cite it."""


class Collection(_Reply):
    id: int
    name: str
    size: int
    is_own: bool
    owner: str | None
    """The colleague who shares it with you. It is null for your own and for a group's."""
    may_add: bool
    shows_draft: bool
    """Whether you may see its draft."""
    is_interest: bool
    """Whether it has its own section in your digest."""


class Collections(_Reply):
    collections: list[Collection]


class Reference(_Reply):
    id: str
    title: str
    """As the draft gives it. It is empty if the draft gives none."""
    found: Mention | None
    """The catalog's paper that it is."""


class Draft(_Reply):
    title: str
    authors: list[str]
    abstract: str
    introduction: str
    references: list[Reference]
    remarks: list[str]
    """What could not be read."""
    is_watched: bool
    """Whether you are mailed when a new paper is very close to it."""
    close_papers: list[Mention]
    """Those that were mailed, the latest first. Only the draft's owner gets them."""


class Citable(_Reply):
    paper: Paper
    why: str
    bibtex: str


class Missed(_Reply):
    papers: list[Citable]
    """Related papers that the draft does not cite, the best first."""
    published: list[Citable]
    """Papers that it cites as preprints, and that have been published since."""
    retracted: list[Mention]
    """Papers that it cites, and that were withdrawn or retracted."""
    versions: list[Mention]
    """Papers that seem to be the draft itself."""


class Note(_Reply):
    paper: Mention
    collection: int
    text: str
    author: str | None
    """It is null for your own note."""
    is_shown: bool
    """Whether the collection's other readers see it."""
    written_at: datetime


class Notes(_Reply):
    notes: list[Note]
    next_offset: int | None
    """The offset of the next page, or null on the last."""


class Share(_Reply):
    id: int
    group: str | None
    """The group's name. A share has either this or an address."""
    email: str | None
    may_add: bool
    shows_draft: bool


class Shares(_Reply):
    shares: list[Share]


def note_on(subject: paper.Paper, note: notes.Note) -> Note:
    return Note(
        paper=Mention.model_validate(subject),
        collection=note.collection_id,
        text=note.text,
        author=note.author,
        is_shown=note.is_shown,
        written_at=note.written_at,
    )


def described(
    caller: Caller, papers: Sequence[paper.Paper], collection: int | None = None
) -> list[Paper]:
    """Return the papers, each with the caller's rating and the collections that hold it.

    With a `collection`, the ratings are those of that one.
    """
    states = paper_states(caller.app, caller.subscriber.id, [one.id for one in papers])
    if collection is not None:
        within = {one.id: collection for one in papers}
        ratings = decisions.on_papers(caller.app, caller.subscriber.id, within)
        states = replace(states, ratings=ratings, corrections={})
    corrections = {key: Correction.model_validate(c) for key, c in states.corrections.items()}
    return [
        Paper(
            id=one.id,
            aliases=list(one.aliases),
            title=one.title,
            abstract=one.abstract,
            gist=gist_of(one),
            authors=list(map(Author.model_validate, one.authors)),
            date=one.date,
            venue=one.venue,
            categories=list(one.categories),
            url=one.web_url or identifiers.address(one.id),
            withdrawn=one.withdrawn,
            relevant=states.ratings.get(one.id),
            correction=corrections.get(one.id),
            collections=sorted(states.saved_in.get(one.id, ())),
        )
        for one in papers
    ]
