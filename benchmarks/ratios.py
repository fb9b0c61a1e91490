"""Comparing two pieces of work by the processor time that each takes on one thread."""

import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from threadpoolctl import threadpool_limits

from citewire.evaluation.peer import peer_rankings
from citewire.evaluation.replay import Reader, Replay
from citewire.formats.corpus import read_corpus
from citewire.model.paper import Paper
from citewire.runtime import collect_garbage_rarely

threadpool_limits(1)
collect_garbage_rarely()  # As in Citewire's own processes.


def corpus(name: str) -> list[Paper]:
    """From the folder that the command line names."""
    path = Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/corpora", f"{name}.jsonl.gz")
    if not path.exists():
        sys.exit(f"There is no {path}. Give the folder of the corpora as an argument.")
    return read_corpus(path)[0]


def timed(work: Callable, *arguments, **options):
    """What the work gives, and its seconds."""
    started = time.process_time()
    result = work(*arguments, **options)
    return result, time.process_time() - started


def peer_seconds(
    known: Sequence[Paper], arrivals: Sequence[Paper], readers: Sequence[Reader] = ()
) -> tuple[float, float]:
    """What the peer takes to vectorise the papers, and then for each reader."""
    marks = [time.process_time()]

    def marked():
        marks.append(time.process_time())
        yield from readers

    peer_rankings(Replay(known, arrivals, marked()))
    return marks[1] - marks[0], (time.process_time() - marks[1]) / max(len(readers), 1)


def report(what: str, ours: float, theirs: float, must: int, aim: int) -> None:
    times = f"{1000 * ours:,.1f} ms against {1000 * theirs:,.0f} ms"
    print(f"{what}: {times}, {theirs / ours:.1f}× (must {must}×, aim {aim}×)", flush=True)
