"""The memory and disk that `citewire run` needs for a lab, with default settings.

python -m benchmarks.small_machine [--citewire COMMAND] [--prepared FOLDER]

The lab is fictional, and has 5,000 papers and 100 members. Only the command line and the site are
used, so COMMAND may be that of any checkout. FOLDER keeps the embedded catalog for the next run of
the same COMMAND. Memory is the proportional set size of all processes, so run nothing else in
Python meanwhile: it would take a share of the libraries.
"""

import argparse
import os
import shutil
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing, contextmanager, redirect_stdout, suppress
from dataclasses import replace
from datetime import UTC, date, datetime
from pathlib import Path

import httpx
import psutil

from tests.servers import CITEWIRE, running, smtp_server, until

_PAPERS, _MEMBERS = 5000, 100
_LAST_WEEK = 250
"""So many of the papers arrive while the service runs."""
_QUIET_SECONDS = 45
"""The service is at rest when it has been nearly idle for this long."""
_PATIENCE_SECONDS = 1800


def _write_lab(folder):
    """Writes the papers and the members, and returns words to search for."""
    from benchmarks import generated  # In a process of its own, so that ours does not map NumPy.
    from citewire.formats.corpus import corpus_line

    shift = datetime.now(UTC).date() - generated.LAST_DAY
    papers = [
        replace(
            paper,
            date=str(date.fromisoformat(paper.date) + shift),
            authors=tuple(replace(author, pid=None) for author in paper.authors),  # No namesakes.
        )
        for paper in generated.papers(_PAPERS)
    ]
    for name, part in (("earlier", papers[:-_LAST_WEEK]), ("week", papers[-_LAST_WEEK:])):
        (folder / f"{name}.jsonl").write_text("".join(f"{corpus_line(p)}\n" for p in part))
    authors = Counter(author.name for paper in papers[:-_LAST_WEEK] for author in paper.authors)
    names = [name for name, _ in authors.most_common(5 * _MEMBERS)[::5]]
    rows = (f"member{number}@example.org,{name}\n" for number, name in enumerate(names))
    (folder / "members.csv").write_text("email,who\n" + "".join(rows))
    return " ".join(papers[-1].title.split()[:3])


def _megabytes(service):
    total = 0
    for process in service.family():
        with suppress(psutil.NoSuchProcess):
            total += process.memory_full_info().pss
    return total / 10**6


@contextmanager
def _sampling(service):
    """Yields a list that gets the service's megabytes twice a second."""
    samples, stop = [], threading.Event()

    def sample():
        while not stop.wait(0.5):
            samples.append(_megabytes(service))

    threading.Thread(target=sample).start()
    try:
        yield samples
    finally:
        stop.set()


def _await_rest(service):
    def state():
        head, *children = service.family()
        with suppress(psutil.NoSuchProcess):
            # On a busy machine, a process of low priority may have work and get no time for it.
            if all(child.status() != psutil.STATUS_RUNNING for child in children):
                return children, sum(sum(p.cpu_times()[:2]) for p in (head, *children))
        return None, 0

    while True:
        before, spent = state()
        time.sleep(_QUIET_SECONDS)
        after, spent_now = state()
        if before and before == after and spent_now - spent < _QUIET_SECONDS / 20:
            return


def _bytes_kept(home):
    """Returns the database's size with its messages, and without them, as it is 30 days later."""
    with (
        closing(sqlite3.connect(home / "citewire.db")) as live,
        closing(sqlite3.connect(":memory:")) as copy,
    ):
        live.backup(copy)
        sizes = []
        for script in ("VACUUM", "DELETE FROM message; VACUUM"):
            copy.executescript(script)
            sizes.append(len(copy.serialize()))
        return sizes


def measure(command, prepared, folder):
    def citewire(*arguments, home, **settings):
        environment = os.environ | {"CITEWIRE_HOME": str(home), **settings}
        subprocess.run([command, *arguments], env=environment, stdout=sys.stderr, check=True)

    def digests():
        return [letter for letter in inbox.letters if letter.titles]

    with ProcessPoolExecutor(1) as pool:
        words = pool.submit(_write_lab, folder).result()
    if not prepared.exists():
        citewire("import", folder / "earlier.jsonl", home=prepared)
        citewire("embed", home=prepared)  # It downloads the model if need be.
    home = shutil.copytree(prepared, folder / "home")
    with smtp_server() as inbox:
        settings = {"CITEWIRE_OFFLINE": "1", "CITEWIRE_SMTP_URL": inbox.url}
        citewire("subscribers", "import", folder / "members.csv", home=home, **settings)
        options = {"CITEWIRE_HOME": str(home), "CITEWIRE_EMBEDDING_MODEL": "", **settings}
        with (
            running("run", log=folder / "log", executable=command, **options) as service,
            httpx.Client(base_url=service.site, timeout=120) as browser,
            _sampling(service) as samples,
        ):

            def sign_in_and_search():
                """Returns the seconds that the link took."""
                earlier, asked = len(inbox.letters), time.monotonic()
                browser.post("/login", data={"email": "member0@example.org"})
                [letter] = until(lambda: [x for x in inbox.letters[earlier:] if not x.is_digest])
                seconds = time.monotonic() - asked
                browser.post("/login/" + letter.link("/login/").rpartition("/")[2])
                browser.get("/today").raise_for_status()
                browser.get("/search", params={"q": words}).raise_for_status()
                return seconds

            until(lambda: len(digests()) >= _MEMBERS, _PATIENCE_SECONDS)  # Their first ones.
            sign_in_and_search()
            citewire("import", folder / "week.jsonl", home=home, **settings)
            before = _bytes_kept(home)
            citewire("digest", "--all", "--queue", home=home, **settings)
            until(lambda: any("--queues=digests" in str(p.cmdline()) for p in service.family()))
            link_seconds = sign_in_and_search()
            until(lambda: len(digests()) >= 2 * _MEMBERS, _PATIENCE_SECONDS)
            after = _bytes_kept(home)
            _await_rest(service)
            at_rest, processes = _megabytes(service), len(service.family())
    at_first, for_ever = ((a - b) / _MEMBERS / 1000 for a, b in zip(after, before, strict=True))
    length = statistics.mean(len(letter.titles) for letter in digests()[_MEMBERS:])
    return [
        f"Memory at rest: {at_rest:.0f} MB in {processes} processes (at most 500, aim 350)",
        f"Peak memory during {_MEMBERS} digests: {max(samples):.0f} MB (at most 900, aim 700)",
        f"Disk kept for a digest of {length:.1f} papers: {for_ever:.1f} KB (at most 20, aim 8), "
        f"and {at_first:.0f} KB while its message is kept too",
        f"A sign-in link during the run: {link_seconds:.1f} s",
    ]


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--citewire", default=CITEWIRE, metavar="COMMAND")
    parser.add_argument("--prepared", type=Path, metavar="FOLDER")
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, redirect_stdout(sys.stderr):
        lines = measure(asked.citewire, asked.prepared or Path(folder, "prepared"), Path(folder))
    print(*lines, sep="\n")


if __name__ == "__main__":
    main()
