"""Citewire for Python programs. docs/api.md has examples, and later releases keep these names."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from warnings import warn

from citewire.formats.bad_entry import BadEntry
from citewire.formats.files import read_path
from citewire.index.embeddings import load_embeddings
from citewire.index.index import Index
from citewire.mail.addresses import normalise
from citewire.model.clock import SYSTEM_CLOCK
from citewire.model.digest import Digest, Item
from citewire.model.errors import CitewireError, InputError
from citewire.model.paper import Paper, dated_from, parse_date
from citewire.model.people import Author
from citewire.model.subscription import Role
from citewire.ranking.author_lookup import AuthorLookup
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Ranker
from citewire.service import keys
from citewire.service.catalog.importing import import_file
from citewire.service.digests import build
from citewire.service.installation import Installation
from citewire.service.signup.who import application_for
from citewire.service.subscribers import export, feedback, subscribe
from citewire.settings import load_settings

__all__ = [
    "Author",
    "CitewireError",
    "Digest",
    "InputError",
    "Item",
    "Paper",
    "Recommender",
    "Service",
    "open_installation",
    "read_papers",
]


def read_papers(path: str | PathLike[str]) -> list[Paper]:
    """Returns the papers in a file of any format that Citewire reads.

    An entry that cannot be read is left out with a `UserWarning` that gives its line.
    """
    papers = []
    with read_path(Path(path)) as contents:
        for record in contents.records:
            if isinstance(record, Paper):
                papers.append(record)
            elif isinstance(record, BadEntry):
                warn(str(record), stacklevel=2)
    return papers


class Recommender:
    """Ranks the papers dated `since` or later, as `citewire rank` does. It needs no database.

    Building one is the slow step, so use the same one for many readers.
    """

    def __init__(self, papers: Iterable[Paper], *, since: str) -> None:
        since = parse_date(since)
        self._papers = {paper.id: paper for paper in papers}
        new = [paper.id for paper in self._papers.values() if dated_from(paper.date, since)]
        if not new:
            raise InputError(f"No paper is dated {since} or later. Give an earlier date.")
        settings = load_settings()
        cache = settings.home / "embeddings"
        embeddings = load_embeddings(settings.embedding_model, cache, offline=settings.offline)
        self._authors = AuthorLookup(self._papers.values(), since)
        self._ranker = Ranker(Index.build(list(self._papers.values())), new, embeddings=embeddings)

    def rank(
        self,
        author: str | None = None,
        *,
        own: Sequence[str] = (),
        liked: Sequence[str] = (),
        relevant: Sequence[str] = (),
        irrelevant: Sequence[str] = (),
        top: int = 10,
    ) -> list[Item]:
        """Returns the best papers for one reader, best first.

        Describe the reader by their name as an author, by lists of paper ids, or by both: the
        papers that they wrote, that are in their library, and that they rated either way.
        """
        if unknown := [i for i in (*own, *liked, *relevant, *irrelevant) if i not in self._papers]:
            raise InputError(f"No paper has the id {unknown[0]!r}. Give lists of the papers' ids.")
        if not (author or own or liked or relevant):
            raise InputError("Describe the reader: give an author, or own, liked or relevant ids.")
        if top < 1:
            raise InputError("top must be at least 1.")
        named = self._authors.profile(author) if author else Profile(None, ())
        profile = replace(
            named, own=[*named.own, *own], liked=liked, relevant=relevant, irrelevant=irrelevant
        )
        [ranking] = self._ranker.rank([profile], top)
        return [
            Item(self._papers[r.id], r.score, r.why, r.interest, match=r.match) for r in ranking
        ]


class Service:
    """An open installation, from `open_installation`. `citewire run` may use it meanwhile."""

    def __init__(self, installation: Installation) -> None:
        self._app = installation

    def import_file(self, path: str | PathLike[str]) -> int:
        """Adds a file's papers to the catalog, and returns how many of them were new to it."""
        problems: list[BadEntry] = []
        imported = import_file(self._app, Path(path), lambda _: None, problems.append)
        for problem in problems:
            warn(str(problem), stacklevel=2)
        return max(imported.added, 0)

    def subscribe(self, email: str, who: str, *, like: bool = False, replace: bool = False) -> None:
        """Adds a confirmed subscriber, as `citewire subscribe` does.

        `who` is a name, a DBLP pid or URL, an ORCID iD, or DOIs and arXiv ids. Set `like` if the
        papers are not the subscriber's own. A name that several people have is an error that lists
        them. An existing subscriber keeps their papers, unless `replace` is set.
        """
        email = normalise(email)
        application = application_for(self._app, who, Role.LIKED if like else Role.OWN)
        subscribe.subscribe(self._app, application.applicant, email, replace_papers=replace)

    def preview(self, email: str, *, since: str | None = None) -> Digest:
        """Returns the digest that a subscriber would get now. Nothing is sent or stored."""
        subscriber = export.subscriber_at(self._app, email)
        return build.preview(self._app, [subscriber], since and parse_date(since))[0]

    def rate(self, email: str, paper_id: str, relevant: bool | None) -> None:
        """Stores a subscriber's rating of a paper in the catalog. None removes the rating."""
        feedback.rate(self._app, export.subscriber_at(self._app, email), paper_id, relevant)


@contextmanager
def open_installation(home: str | PathLike[str] | None = None) -> Iterator[Service]:
    """Opens the installation that the settings name, and creates or migrates its database.

    `home` takes the place of `CITEWIRE_HOME`.
    """
    settings = load_settings()
    if home is not None:
        settings = settings.model_copy(update={"home": Path(home).expanduser().absolute()})
    with closing(Installation(settings, SYSTEM_CLOCK, interactive=True)) as app:
        app.database.migrate()
        keys.check(app.database, app.links)
        yield Service(app)
