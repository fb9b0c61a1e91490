"""How long the pages of a running service take: with and without arrivals, and by catalog size.

python -m benchmarks.pages [PAPERS]

It compares PAPERS, a million by default, with a tenth of that.
"""

import random
import sys
import tempfile
import threading
import time
from collections import defaultdict
from contextlib import closing, contextmanager, nullcontext, redirect_stdout
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import httpx
import numpy as np
from fastapi.testclient import TestClient

from benchmarks.stage import Stage
from citewire.daemon.web.sessions import SESSION_COOKIE
from citewire.daemon.web.site import create_site
from citewire.index.matrices import columns_of, row_sizes
from citewire.service.digests import build
from citewire.service.indexing.indexing import current_index
from citewire.service.subscribers import login
from citewire.store import digests, feedback, subscribers
from tests.postgres import postgres_server
from tests.servers import running

PAGES = ("Today", "search", "a paper", "related")
_ACCOUNT_PAGES = ("/account", "/account/feedback")
_PEOPLE = 20
_THINKING_SECONDS = 3


class Visitors:
    """Subscribers who open pages about papers drawn at random, and note the time of each."""

    def __init__(self, stage):
        with stage.app.database.read() as session:
            self._index = current_index(stage.app, session)
            rows = subscribers.active(session)[-_PEOPLE:]
        self._sessions = [login.open_session(stage.app, row) for row in rows]
        self._citing = np.flatnonzero(row_sizes(self._index.references) >= 10).tolist()
        self.seconds, self.processor_seconds, self.errors = defaultdict(list), defaultdict(list), 0

    def visit(self, browser, page, chance):
        index, row = self._index, chance.choice(self._citing)
        cited = [index.ids[w] for w in columns_of(index.references, row) if w < len(index)]
        path, parameters = {
            "Today": ("/today", {}),
            "search": ("/search", {"q": " ".join(index.titles[row].split()[:3])}),
            "a paper": (f"/papers/{index.ids[row]}", {}),
            "related": ("/related/results", {"papers": "\n".join(cited)}),
        }[page]
        browser.cookies[SESSION_COOKIE] = chance.choice(self._sessions)
        started = time.perf_counter()
        try:
            self.errors += browser.get(path, params=parameters).status_code != 200
        except httpx.TransportError:
            self.errors += 1
        self.seconds[page].append(time.perf_counter() - started)

    @contextmanager
    def browsing(self, site):
        """All at once, each opening Today or a search every few seconds."""
        leaving = threading.Event()

        def browse(chance):
            with httpx.Client(base_url=site, timeout=120) as browser:
                while not leaving.wait(chance.uniform(0, 2 * _THINKING_SECONDS)):
                    self.visit(browser, chance.choice(PAGES[:2]), chance)

        people = [threading.Thread(target=browse, args=[random.Random(n)]) for n in range(_PEOPLE)]
        for person in people:
            person.start()
        try:
            yield
        finally:
            leaving.set()
            for person in people:
                person.join()

    def visit_alone(self, browser, page, chance, process):
        """Also notes the site's processor time, which other work on the machine does not touch."""
        clock = ~process.pid << 3 | 2  # As `clock_getcpuclockid` gives it on Linux.
        started = time.clock_gettime(clock)
        self.visit(browser, page, chance)
        self.processor_seconds[page].append(time.clock_gettime(clock) - started)

    def milliseconds(self, percentile, processor=False):
        taken = self.processor_seconds if processor else self.seconds
        return {page: round(1000 * np.percentile(s, percentile)) for page, s in taken.items()}


def page_times(stage, rounds):
    """Returns one visitor's times without arrivals and with them. The two take turns, twice."""
    stage.enrol(_PEOPLE, due=False)
    stage.publish()
    first, quiet, busy = (Visitors(stage) for _ in range(3))
    log = stage.app.settings.home / "log"
    with (
        redirect_stdout(sys.stderr),
        running("run", log=log, **stage.environment) as service,
        httpx.Client(base_url=service.site, timeout=120) as browser,
    ):
        for turn, visitors in enumerate([quiet, busy] * 2):
            stage.await_rest(service)
            for page in PAGES:
                first.visit(browser, page, random.Random(0))
            chance = random.Random(turn // 2)
            with stage.arrivals() if visitors is busy else nullcontext():
                for page in PAGES * rounds:
                    visitors.visit_alone(browser, page, chance, service.process)
    return quiet, busy


def account_times(stage, rounds):
    """Returns each page's processor milliseconds after one digest, and after a year of daily ones.

    The subscriber rates three papers of each.
    """
    stage.enrol(2, due=False)
    app = stage.app
    with app.database.read() as session:
        rows, index = subscribers.active(session), current_index(app, session)
    [digest] = build.preview(app, rows[:1], None)
    with app.database.write() as session:
        for row, days in zip(rows, (1, 365), strict=True):
            for day in range(days):
                at = digest.created_at - timedelta(days - day)
                digests.add(session, row.id, replace(digest, period=at.isoformat(), created_at=at))
                for paper in range(3 * day, 3 * day + 3):
                    feedback.record(session, row.id, index.ids[paper], True, at)
    browser, spent = TestClient(create_site(app, lambda: None)), defaultdict(lambda: ([], []))
    for _ in range(rounds):
        for which, row in enumerate(rows):
            browser.cookies[SESSION_COOKIE] = login.open_session(app, row)
            for path in _ACCOUNT_PAGES:
                started = time.process_time()
                browser.get(path).raise_for_status()
                spent[path][which].append(1000 * (time.process_time() - started))
    return {path: np.median(both, axis=1) for path, both in spent.items()}


def report(stage, rounds=50):
    """Prints the figures of one size, and returns the visitor who met no arrivals."""
    quiet, busy = page_times(stage, rounds)
    print(f"{stage.papers:,} papers, {quiet.errors + busy.errors} errors")
    for processor in (False, True):
        print("  Processor time of the site" if processor else "  Time that the visitor waits")
        usual, without = quiet.milliseconds(50, processor), quiet.milliseconds(95, processor)
        for page, slow in busy.milliseconds(95, processor).items():
            print(
                f"    {page}: median {usual[page]} ms; 95th percentile {without[page]} ms, and "
                f"with arrivals {slow} ms, {slow / without[page]:.2f}× (at most 1.5×)"
            )
    for path, (one, year) in account_times(stage, rounds).items():
        print(
            f"  {path}: {one:.1f} ms, and after a year {year:.1f} ms, {year / one:.2f}×", flush=True
        )
    return quiet


def main(papers=1_000_000):
    visitors = []
    with postgres_server(durable=True) as postgres, tempfile.TemporaryDirectory() as folder:
        for size in (papers // 10, papers):
            stage = Stage(postgres.new_database(), Path(folder, str(size)), size)
            with closing(stage.app):
                stage.fill()
                visitors.append(report(stage))
    for percentile in (50, 95):
        small, large = (times.milliseconds(percentile) for times in visitors)
        for page in PAGES:
            ratio = large[page] / small[page]
            print(f"{page}, percentile {percentile}: {ratio:.2f}× for ten times the catalog (2×)")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
