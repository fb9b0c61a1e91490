"""Building the index of arxiv-cs on disk, and adding its last day, checksums included.

python -m benchmarks.indexing [CORPORA]
"""

import tempfile
from pathlib import Path

from benchmarks.ratios import corpus, peer_seconds, report, timed
from citewire.index.arrays import ArrayFolder
from citewire.index.builder import write
from citewire.index.index import Index
from citewire.model.names import exact_key


def write_index(papers, folder: Path, earlier: ArrayFolder | None = None) -> ArrayFolder:
    """As the service does it, but for reading the papers from the database."""
    folder.mkdir()
    arrays = earlier.continued_in(folder) if earlier else ArrayFolder(folder)
    write(arrays, papers)
    arrays.seal()
    Index.on(arrays)
    return arrays


def measure(papers, scratch: Path):
    last = max(paper.date for paper in papers)
    before, day = [p for p in papers if p.date < last], [p for p in papers if p.date == last]
    earlier = write_index(before, scratch / "before")
    _, adding = timed(write_index, day, scratch / "after", earlier)
    exact_key.cache_clear()
    _, building = timed(write_index, papers, scratch / "anew")
    report(f"Building the index of {len(papers):,}", building, peer_seconds(before, day)[0], 2, 5)
    report(f"Adding a day of {len(day):,}", adding, building, 20, 50)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        measure(corpus("arxiv-cs"), Path(scratch))
