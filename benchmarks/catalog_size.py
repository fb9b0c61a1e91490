"""The index and the ranker on 100,000 and on a million generated papers, with 5,000 arrivals.

python -m benchmarks.catalog_size
"""

import multiprocessing
import resource
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np
import psutil

from benchmarks import generated
from benchmarks.indexing import write_index
from benchmarks.ratios import timed
from citewire.discovery import nearby
from citewire.discovery.literature import Literature
from citewire.discovery.people import Community
from citewire.discovery.query import Query
from citewire.discovery.search import by_words
from citewire.discovery.suggestions import suggest
from citewire.index import matrices
from citewire.index.arrays import ArrayFolder
from citewire.index.index import Index
from citewire.model.paper import Paper
from citewire.model.people import Author
from citewire.ranking.profile import Profile
from citewire.ranking.ranker import Ranker, Request

_ARRIVALS = 5000
_BATCH = 200
_QUERIES = 25
_FAMOUS = "fictional:famous"


def build(count, folder):
    """One paper has 100,000 citations, and one arrival 3,000 authors."""
    famous = Paper(id=_FAMOUS, title="A fictional classic", date="2000")
    papers = (
        replace(p, references=(*(p.references or ()), _FAMOUS))
        if n % (count // 100_000) == 0
        else p
        for n, p in enumerate(generated.papers(count))
    )
    crowd = tuple(Author(f"Member {n}", f"fictional/{n}") for n in range(1, 3001))
    crowded = Paper(id="fictional:crowd", title="A crowd", authors=crowd, date="2026-06-26")
    _, seconds = timed(write_index, chain([famous], papers, [crowded]), folder / "built")
    disk = sum(file.stat().st_size for file in (folder / "built").iterdir())
    print(f"  Generating and indexing: {seconds:.0f} s, {_peak()}, {disk / 1e6:,.0f} MB on disk")


def update(folder):
    day = [replace(p, id=f"{p.id}/new") for p in generated.papers(700, seed=2)]
    write_index(day[:1], folder / "warm")
    _, seconds = timed(write_index, day, folder / "updated", ArrayFolder.open(folder / "built"))
    print(f"  Adding {len(day)} papers: {seconds:.1f} s, {_peak()}")


def prepared(folder):
    """The index, a batch of recent authors' profiles, and what times their digests."""
    index = Index.on(ArrayFolder.open(folder / "built"))
    arrivals = [index.ids[row] for row in range(len(index) - _ARRIVALS, len(index))]
    lately = index.authors[len(index) - 5 * _ARRIVALS : len(index) - _ARRIVALS].indices
    people = np.random.default_rng(0).choice(np.unique(lately), _BATCH)
    profiles = [Profile(key := index.author_keys[p], index.papers_by(key)) for p in people]
    ranker = Ranker(index, arrivals)

    def digests(profiles):
        return timed(ranker.select, [Request(p, 10, runners_up=20) for p in profiles])[1]

    digests(profiles[:1])
    return index, profiles, digests


def compare(folders):
    """The sizes take turns, so that a change in the machine's load touches both."""
    batches = [prepared(folder)[1:] for folder in folders]
    rounds = [[digests(profiles) for profiles, digests in batches] for _ in range(5)]
    small, large = 1000 * np.median(rounds, axis=0) / _BATCH
    print(f"Each reader: {small:.1f} ms and {large:.1f} ms, {large / small:.2f}× (at most 2×)")


def queries(folder):
    """The work behind search, a paper's page, `/related` and people, each for a paper's row."""
    literature = Literature(index := Index.on(ArrayFolder.open(folder / "built")))

    def related(row):
        cited = tuple(index.ids[paper] for paper in matrices.columns_of(literature.cites, row))
        suggest(literature, Query(papers=cited, draft=True))

    def people(row):
        own = matrices.columns_of(index.written, matrices.columns_of(index.authors, row)[0])
        rows = nearby.around_researcher(literature, own, own[:0])
        Community(literature.subset(rows)).connections(rows.searchsorted(own), own[:0], 10, set())

    def search(row):
        by_words(index, " ".join(index.titles[row].split()[:3]), literature.offered, 200)

    def similar(row):
        nearby.by_wording(index, index.vectors[[row]], literature.offered)

    rows = np.random.default_rng(0).choice(np.flatnonzero(literature.lengths >= 10), _QUERIES)
    return rows, (search, similar, related, people)


def compare_queries(folders):
    (small_rows, small), (large_rows, large) = map(queries, folders)
    for one, other in zip(small, large, strict=True):
        pairs = zip(small_rows, large_rows, strict=True)
        times = [(timed(one, ours)[1], timed(other, theirs)[1]) for ours, theirs in pairs]
        before, after = 1000 * np.median(times, axis=0)
        print(f"{one.__name__}: {before:.1f} ms and {after:.1f} ms, {after / before:.2f}×")


def rank(folder):
    (index, profiles, digests), preparing = timed(prepared, folder)
    digests(profiles)
    memory = psutil.Process().memory_info()
    own = f"{(memory.rss - memory.shared) / 1e6:.0f} MB of its own"
    print(f"  Preparing a ranker: {preparing:.1f} s; after a batch, {own} and {_peak()}")

    prolific = index.author_keys[matrices.row_sizes(index.works_by).argmax()]
    for what, profile in {
        "the usual": profiles[0],
        "2,000 papers": Profile(prolific, [index.ids[row] for row in range(1, 80_000, 40)]),
        "100,000 citations": Profile(None, [_FAMOUS]),
        "3,000 coauthors": Profile(None, ["fictional:crowd"]),
    }.items():
        print(f"  One reader alone, with {what}: {digests([profile]):.2f} s")


def _peak():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    return f"a peak of {peak:,.0f} MB with mapped files"


def _apart(work, *arguments):
    """In a process of its own, so that the peak is this work's."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as small, tempfile.TemporaryDirectory() as large:
        for count, folder in ((100_000, Path(small)), (1_000_000, Path(large))):
            print(f"{count:,} papers", flush=True)
            _apart(build, count, folder)
            _apart(update, folder)
            _apart(rank, folder)
        compare([Path(small), Path(large)])
        compare_queries([Path(small), Path(large)])
