"""The API's routes. Each is also an MCP tool, so its name and docstring are shown to users."""

from typing import Annotated, Literal

from fastapi import APIRouter, Body
from pydantic import Field

from citewire.daemon.web.api import replies
from citewire.daemon.web.api.callers import NEEDS_TOKEN, Authorised, Caller
from citewire.daemon.web.discovery.concurrency import IN_TURN
from citewire.daemon.web.navigation import PAGE_SIZE
from citewire.model import query
from citewire.model.alerts import Alert, AlertHits, Mode
from citewire.model.corrections import Correction, Reason
from citewire.model.errors import InputError, NotFoundError
from citewire.service.alerts import corrections, manage
from citewire.service.catalog import on_demand
from citewire.service.collections import awaited_papers, decisions, notes, saved
from citewire.service.collections import search as collection_search
from citewire.service.discovery import paper_details, search
from citewire.service.privacy import visible_paper
from citewire.service.recommendations import today
from citewire.service.subscribers import feedback, history

router = APIRouter(dependencies=[NEEDS_TOKEN])

# PostgreSQL rejects a NUL character even in a query.
_Text = Annotated[str, Field(max_length=search.LONGEST_TEXT, pattern=r"^[^\x00]*$")]
_PaperId = Annotated[_Text, Field(min_length=1, description="An arXiv id, DOI, PMID or other id.")]
_Query = Annotated[
    str,
    Field(
        min_length=1,
        max_length=query.LONGEST,
        description='Plain words, a name or an id; or an exact query with "a phrase", AND, OR, '
        'NOT, brackets, word*, title:, abstract:, author:"Ada Lee", venue:, issn:, category:, '
        "cites:ID or cites:me.",
    ),
]
_Date = Annotated[_Text, Field(description="YYYY or YYYY-MM-DD, inclusive.")]
_Collection = Annotated[int | None, Field(description="The id of one of your collections.")]
_RatedIn = Annotated[
    int | None, Field(description="The id of your collection, to act for that alone.")
]
_Reason = Annotated[
    Literal["subject", "author", "known", "none"] | None,
    Field(
        description="Why it is irrelevant. `subject` and `author` mute the one in `about`. "
        "`known` means that you know the paper already, and `none` takes a reason back."
    ),
]
_Offset = Annotated[int, Field(ge=0, le=10**6, description="How many papers to skip.")]
_Limit = Annotated[int, Field(ge=1, le=100, description="The most papers to return.")]


@router.get("/recommendations", dependencies=[IN_TURN])
def get_recommendations(
    caller: Authorised,
    period: Literal["day", "week", "month"] = "week",
    interest: Annotated[_Text, Field(description="The name of one of your interests.")] = "",
    source: Annotated[_Text, Field(description="A venue or an arXiv category.")] = "",
    collection: _RatedIn = None,
    offset: _Offset = 0,
    limit: _Limit = PAGE_SIZE,
) -> replies.Recommendations:
    """Rank the period's new papers for you, each with its reason. Rated papers are left out."""
    found = today.recommendations(
        caller.app,
        caller.subscriber,
        today.Period(period),
        interest=interest,
        source=source,
        collection=collection,
        offset=offset,
        limit=limit,
    )
    if not found.matching:
        today.check_filters(caller.app, caller.subscriber, found, interest, source)
    papers = replies.described(caller, [item.paper for item in found.items], collection)
    return replies.Recommendations(
        recommendations=[
            replies.Recommendation(paper=paper, why=i.why, interest=i.interest, match=i.match)
            for paper, i in zip(papers, found.items, strict=True)
        ],
        alerts=[
            replies.AlertHits(id=one.id, name=one.name, count=one.count, papers=_hits(caller, one))
            for one in found.alerts
        ],
        next_offset=_next_offset(offset, limit, found.matching),
        considered=found.considered,
        is_ready=found.is_ready,
    )


@router.get("/search", dependencies=[IN_TURN])
def search_papers(
    caller: Authorised,
    q: _Query,
    since: _Date = "",
    until: _Date = "",
    venue: Annotated[_Text, Field(description="A venue or an arXiv category.")] = "",
    offset: _Offset = 0,
    limit: _Limit = PAGE_SIZE,
) -> replies.SearchResults:
    """Search the titles, abstracts and authors in the catalog. The best match comes first.

    Plain words give the best 200 papers. An exact query gives all that fit, and no others.
    """
    filters = {"since": since, "until": until, "venue": venue}
    found = search.search(
        caller.app, q, reader=caller.subscriber, **filters, offset=offset, limit=limit
    )
    return replies.SearchResults(
        papers=replies.described(caller, found.papers),
        next_offset=_next_offset(offset, limit, found.total),
        total=found.total,
        missing_words=found.missing_words,
    )


@router.get("/papers/{paper_id:path}", dependencies=[IN_TURN])
def get_paper(caller: Authorised, paper_id: _PaperId) -> replies.PaperDetails:
    """Get a paper with its references, citations, similar papers and connection to your work.

    One that the catalog lacks is fetched, if its id is a DOI, an arXiv id or a PMID. The reply then
    says so, and you ask again in a few seconds.
    """
    key = on_demand.require(caller.app, caller.subscriber.id, paper_id)
    found = paper_details.details(caller.app, key, caller.subscriber)
    mention = replies.Mention.model_validate
    return replies.PaperDetails(
        paper=replies.described(caller, [found.paper])[0],
        connection=found.connection,
        similar=list(map(mention, found.similar)),
        references=list(map(mention, found.references.newest)),
        citations=list(map(mention, found.citations.newest)),
        citation_count=found.citations.total,
    )


@router.get("/alerts")
def list_alerts(caller: Authorised) -> replies.Alerts:
    """List your alerts and mutes."""
    rows = manage.listed(caller.app, caller.subscriber.id)
    return replies.Alerts(alerts=list(map(replies.Alert.model_validate, rows)))


@router.put("/alerts")
def save_alert(
    caller: Authorised,
    query: Annotated[_Text, Field(description="In the query language of search.")],
    name: Annotated[_Text, Field(description="By default, the query.")] = "",
    mode: Literal["digest", "daily", "mute"] = "digest",
) -> replies.Alert:
    """Have every new paper that fits a query sent to you, or muted. The same query is changed."""
    row = manage.add(caller.app, caller.subscriber.id, Alert(query, name, Mode(mode)))
    return replies.Alert.model_validate(row)


@router.delete("/alerts/{alert_id}")
def remove_alert(caller: Authorised, alert_id: int) -> replies.Alerts:
    """Remove an alert or a mute, and list those that remain."""
    manage.remove(caller.app, caller.subscriber.id, [alert_id])
    return list_alerts(caller)


@router.get("/alerts/{alert_id}/papers", dependencies=[IN_TURN])
def list_alert_papers(
    caller: Authorised,
    alert_id: int,
    period: Literal["day", "week", "month"] = "week",
    offset: _Offset = 0,
    limit: _Limit = PAGE_SIZE,
) -> replies.Papers:
    """List all of the period's new papers that fit one of your alerts, the best for you first."""
    found = today.recommendations(
        caller.app,
        caller.subscriber,
        today.Period(period),
        alert=alert_id,
        offset=offset,
        limit=limit,
    ).chosen_alert
    assert found
    more = _next_offset(offset, limit, found.count)
    return replies.Papers(papers=_hits(caller, found), next_offset=more)


@router.get("/feedback")
def list_ratings(
    caller: Authorised, collection: _RatedIn = None, offset: _Offset = 0, limit: _Limit = PAGE_SIZE
) -> replies.Papers:
    """List the papers that you have rated, the latest rating first."""
    app, owner = caller.app, caller.subscriber.id
    if collection is None:
        rated = history.rated_papers(app, owner, offset=offset, limit=limit + 1)
    else:
        rated, _ = decisions.listed(app, owner, collection, offset=offset, limit=limit + 1)
    return replies.Papers(
        papers=replies.described(caller, [one.paper for one in rated[:limit]], collection),
        next_offset=_next_offset(offset, limit, offset + len(rated)),
    )


@router.put("/feedback/{paper_id:path}")
def rate_paper(
    caller: Authorised,
    paper_id: _PaperId,
    relevant: bool,
    reason: _Reason = None,
    about: Annotated[_Text, Field(description="One of the paper's subjects or authors.")] = "",
    collection: _RatedIn = None,
) -> replies.Paper:
    """Rate a paper as relevant or irrelevant. Later recommendations learn from the rating.

    For a collection, relevant also saves the paper there, and irrelevant takes it out.
    """
    app, subscriber = caller.app, caller.subscriber
    if collection is not None:
        if reason or about:
            raise InputError("A rating for a `collection` takes no `reason`. Leave it out.")
        return _decided(caller, collection, paper_id, relevant)
    correction = None if reason in (None, "none") else Correction(Reason(reason), about)
    if (correction and relevant) or (about and not correction):
        raise InputError("A `reason` needs `relevant=false`, and `about` needs a `reason`.")
    if correction:  # One that does not fit is refused before anything is stored.
        corrections.mute_for(app, feedback.read(app, subscriber, paper_id).paper, correction)
    rating = feedback.rate(app, subscriber, paper_id, relevant)
    if reason:
        corrections.correct(app, subscriber.id, rating.paper, correction)
    return _paper(caller, paper_id)


@router.delete("/feedback/{paper_id:path}")
def remove_rating(
    caller: Authorised, paper_id: _PaperId, collection: _RatedIn = None
) -> replies.Paper:
    """Remove your rating of a paper. For a collection, that takes the paper out of it."""
    if collection is not None:
        return _decided(caller, collection, paper_id, None)
    feedback.rate(caller.app, caller.subscriber, paper_id, None)
    return _paper(caller, paper_id)


@router.get("/collections")
def list_collections(caller: Authorised) -> replies.Collections:
    """List your collections of saved papers, the oldest first, and then those shared with you."""
    found = saved.collections(caller.app, caller.subscriber.id)
    return replies.Collections(collections=list(map(replies.Collection.model_validate, found)))


@router.get("/saved")
def list_saved_papers(
    caller: Authorised,
    collection: _Collection = None,
    offset: _Offset = 0,
    limit: _Limit = PAGE_SIZE,
) -> replies.Papers:
    """List the papers of one collection, or of all your own, the latest saved first."""
    found = saved.papers(
        caller.app, caller.subscriber.id, collection, offset=offset, limit=limit + 1
    )
    return replies.Papers(
        papers=replies.described(caller, found[:limit]),
        next_offset=_next_offset(offset, limit, offset + len(found)),
    )


@router.put("/saved/{paper_id:path}")
def save_paper(
    caller: Authorised, paper_id: _PaperId, collection: _Collection = None
) -> replies.Paper:
    """Save a paper in a collection, by default in "Read later". Saving twice changes nothing.

    One that the catalog lacks is fetched, and saved when it comes.
    """
    saved.save(caller.app, caller.subscriber.id, paper_id, collection)
    return _paper(caller, paper_id)


@router.delete("/saved/{paper_id:path}")
def unsave_paper(
    caller: Authorised, paper_id: _PaperId, collection: _Collection = None
) -> replies.Paper:
    """Remove a paper from one collection, or from all your own."""
    if awaited_papers.cancel(caller.app, caller.subscriber.id, paper_id, collection):
        raise NotFoundError("That paper had not come yet. It will not be saved.")
    saved.unsave(caller.app, caller.subscriber.id, _paper(caller, paper_id).id, collection)
    return _paper(caller, paper_id)


@router.get("/notes")
def list_notes(
    caller: Authorised,
    q: Annotated[_Text, Field(description="Words that the note must have.")] = "",
    collection: _Collection = None,
    offset: _Offset = 0,
    limit: _Limit = PAGE_SIZE,
) -> replies.Notes:
    """List or search your notes on saved papers and those shown to you, the latest first."""
    found, total = collection_search.noted(
        caller.app, caller.subscriber.id, q, collection, offset=offset, limit=limit
    )
    listed = [replies.note_on(paper, note) for paper, note in found]
    return replies.Notes(notes=listed, next_offset=_next_offset(offset, limit, total))


@router.put("/notes/{paper_id:path}")
def write_note(
    caller: Authorised,
    paper_id: _PaperId,
    collection: int,
    text: Annotated[str, Body(description="Plain text.")],
    is_shown: Annotated[bool, Body(description="Show it to the collection's readers.")] = False,
) -> replies.Note:
    """Write your note on a paper that is saved in a collection, or replace it."""
    paper, note = notes.write(
        caller.app, caller.subscriber.id, collection, paper_id, text, is_shown=is_shown
    )
    return replies.note_on(paper, note)


@router.delete("/notes/{paper_id:path}")
def delete_note(caller: Authorised, paper_id: _PaperId, collection: int) -> replies.Notes:
    """Delete your note on a paper in a collection, and list the latest notes that remain."""
    notes.delete(caller.app, caller.subscriber.id, collection, paper_id)
    return list_notes(caller)


def _paper(caller: Caller, paper_id: str) -> replies.Paper:
    with caller.app.database.read() as session:
        key = on_demand.known_key(caller.app, session, paper_id)
        paper = visible_paper(session, key or paper_id)
    return replies.described(caller, [paper])[0]


def _decided(caller: Caller, collection: int, paper_id: str, said: bool | None) -> replies.Paper:
    paper = decisions.decide(caller.app, caller.subscriber.id, collection, paper_id, said)
    return replies.described(caller, [paper], collection)[0]


def _hits(caller: Caller, alert: AlertHits) -> list[replies.Paper]:
    return replies.described(caller, [hit.paper for hit in alert.hits])


def _next_offset(offset: int, limit: int, total: int) -> int | None:
    return offset + limit if offset + limit < total else None
