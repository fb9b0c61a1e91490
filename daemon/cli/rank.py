"""`citewire rank`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from citewire.daemon.cli.options import Json
from citewire.daemon.cli.terminal import print_json, print_lines, say
from citewire.model.errors import InputError
from citewire.model.paper import Paper, dated_from, parse_date
from citewire.model.readers import ListedReader

if TYPE_CHECKING:
    from citewire.index.embeddings import Embeddings
    from citewire.ranking.ranker import Recommendation

Corpus = Annotated[Path, typer.Option(metavar="FILE", help="Papers as JSON Lines.", readable=False)]
_PROBLEMS_SHOWN = 20


def rank(
    corpus: Corpus,
    since: Annotated[str, typer.Option(metavar="DATE", help="Rank the papers dated from then on.")],
    readers: Annotated[
        Path,
        typer.Option(
            metavar="FILE",
            help="An author's name, or JSON with lists of paper ids, on each line.",
            readable=False,
        ),
    ],
    top: Annotated[int, typer.Option(metavar="N", min=1, help="Papers for each reader.")] = 10,
    method: Annotated[
        str,
        typer.Option(
            metavar="NAME", help="blend, context, pairwise, darwr, socio-topical or a variant."
        ),
    ] = "blend",
    as_json: Json = False,
) -> None:
    """Rank a corpus's new papers for authors, or for readers given by libraries and ratings.

    Example: citewire rank --corpus vis.jsonl.gz --since 2019 --readers names.txt
    """
    from citewire.index.index import Index
    from citewire.ranking.author_lookup import AuthorLookup
    from citewire.ranking.methods import method_named
    from citewire.ranking.ranker import Ranker

    since = parse_date(since)
    method_named(method)
    listed = read_listed(readers)
    papers = list({paper.id: paper for paper in read_papers(corpus)}.values())
    arrivals = [paper.id for paper in papers if dated_from(paper.date, since)]
    if not arrivals:
        latest = max(paper.date for paper in papers) or "undated"
        raise InputError(
            f"No paper in {corpus} is dated from {since} on; its latest is {latest}. "
            "Give an earlier --since."
        )

    authors, profiles = AuthorLookup(papers, since), []
    for reader in listed:
        try:
            if isinstance(reader, str):
                profiles.append((reader, authors.profile(reader)))
            else:
                profile, unknown = authors.listed_profile(reader)
                profiles.append((reader.name, profile))
                if unknown:
                    say(
                        f"{reader.name!r}: left out {len(unknown)} ids that the corpus lacks, "
                        f"such as {unknown[0]!r}."
                    )
        except InputError as error:
            say(str(error))
    if not profiles:
        raise InputError(f"None of the readers in {readers} can be ranked for.")

    embeddings = configured_embeddings() if method == "blend" else None
    ranker = Ranker(Index.build(papers), arrivals, method=method, embeddings=embeddings)
    titles = {paper.id: paper.title for paper in papers}
    rankings = ranker.rank([profile for _, profile in profiles], top)
    for (name, _), ranking in zip(profiles, rankings, strict=True):
        if as_json:
            found = [{"id": r.id, "score": round(r.score, 5), "why": r.why} for r in ranking]
            print_json({"reader": name, "papers": found})
        else:
            _print_ranking(name, ranking, titles)


def read_papers(corpus: Path) -> list[Paper]:
    """Returns a corpus's papers. Says which lines are broken, and goes on without them."""
    from citewire.formats.corpus import read_corpus

    papers, problems = read_corpus(corpus)
    _report(problems)
    return papers


def configured_embeddings() -> "Embeddings | None":
    from citewire.index.embeddings import load_embeddings
    from citewire.logs import start_logging
    from citewire.settings import load_settings

    settings = load_settings()
    start_logging("bare")
    cache = settings.home / "embeddings"
    return load_embeddings(settings.embedding_model, cache, offline=settings.offline)


def read_listed(file: Path) -> list[str | ListedReader]:
    """Returns the readers in a file. Says which lines are broken, and goes on without them."""
    from citewire.formats.readers import read_readers

    readers, problems = read_readers(file)
    _report(problems)
    if not readers:
        raise InputError(f"{file} names no reader. Write one author's name or JSON object a line.")
    return readers


def _print_ranking(name: str, ranking: list["Recommendation"], titles: dict[str, str]) -> None:
    lines = [name]
    for place, found in enumerate(ranking, 1):
        lines += [f"{place:3}. {titles[found.id]} [{found.id}]", f"     {found.why}"]
    print_lines(*lines, "")


def _report(problems: list[str]) -> None:
    for problem in problems[:_PROBLEMS_SHOWN]:
        say(problem)
    if len(problems) > _PROBLEMS_SHOWN:
        say(f"{len(problems) - _PROBLEMS_SHOWN:,} more lines are broken.")
