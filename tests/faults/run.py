"""The weeks of a fault run, and the count of what went wrong in them."""

import random
import threading
import time
from collections import Counter, defaultdict
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from datetime import timedelta
from itertools import cycle, islice
from urllib.parse import urlsplit

import httpx
from sqlmodel import select

from citewire.daemon.demo import fiction
from citewire.service.operations import backup
from citewire.service.subscribers import export
from citewire.store import future_times
from citewire.store.tables.subscribers import MessageRow, SubscriberRow
from tests.faults import harms
from tests.faults.cluster import Cluster
from tests.servers import until

_GIVE_UP_SECONDS = 600


@dataclass
class Tally:
    faults: int = 0
    faults_during_work: int = 0
    restores: int = 0
    digests: int = 0
    early_digests: int = 0
    """Those of the digests that were built by a clock that was ahead."""
    resends: int = 0
    clicks: int = 0
    wrong: Counter = field(default_factory=Counter)
    """Empty if no promise was broken."""


def fault_run(folder, *, production, subscribers, weeks, faults_a_week, seed=1):
    """Each week but the last ends with an unsubscribe, and a restore of a backup from before it."""
    chance, kinds = random.Random(seed), harms.PRODUCTION if production else harms.EMBEDDED
    planned = cycle([kind for _ in range(20) for kind in chance.sample(kinds, len(kinds))])
    readers, tally = [f"reader{number}@example.org" for number in range(subscribers)], Tally()
    with Cluster(folder, production=production) as cluster:
        world, checked = cluster.world, set()
        papers = fiction.invent(cluster.time.now.date())
        world.add(papers)
        for email, paper in zip(readers, cycle(papers), strict=False):
            world.subscribe(paper.authors[0].name, email)
        cluster.start()
        until(lambda: all(daemon.is_ready() for daemon in cluster.daemons))
        with _clicking(cluster, random.Random(seed)) as (clicks, no_clicks):
            for week in range(1, weeks + 1):
                _until_work(cluster)
                backup.back_up(world.app, file := folder / f"{week}.zip", str)
                for harm in islice(planned, faults_a_week):
                    tally.faults += 1
                    tally.faults_during_work += _until_work(cluster)
                    time.sleep(chance.random() / 5)
                    harm(cluster, chance)
                _until_settled(cluster)
                with no_clicks:  # A restore forgets the clicks since its backup.
                    _check_week(cluster, readers, checked, clicks, tally)
                    if week < weeks:
                        _leave_and_restore(cluster, readers.pop(), file)
                        tally.restores += 1
                if week < weeks:
                    _until_settled(cluster)
                    world.add(_arrivals(cluster.time.now.date(), week))
                    cluster.time.advance(weeks=1)
    digests = _digests(cluster)
    tally.digests, tally.resends = len(digests), len(cluster.inbox.letters) - len(digests)
    tally.wrong["two digests under one id"] = sum(
        len({copy.raw for copy in copies}) > 1 for copies in digests.values()
    )
    tally.wrong = +tally.wrong
    return tally


def _leave_and_restore(cluster, email, file):
    link = cluster.inbox.to(email)[-1].message["List-Unsubscribe"].strip("<> ")
    cluster.world.browser.post(urlsplit(link).path, data={"List-Unsubscribe": "One-Click"})
    assert cluster.world.subscriber(email).has_unsubscribed
    backup.restore(cluster.world.app, file, str, replace=True)


def _arrivals(today, week):
    papers = fiction.invent(today, seed=week + 1)[-60:]
    return [
        replace(p, id=f"{p.id}-{week}", title=f"{p.title}, part {week}", references=None)
        for p in papers
    ]


def _digests(cluster):
    """The copies of each message, by Message-ID."""
    copies = defaultdict(list)
    for letter in list(cluster.inbox.letters):
        copies[letter.message["Message-ID"]].append(letter)
    return copies


def _rows(cluster, table, *conditions):
    with cluster.world.app.database.read() as session:
        return session.exec(select(table.id).where(*conditions)).all()


def _waiting(cluster):
    """Ticks until the caller leaves. When nothing moves, the clock does, past every lease."""
    started = moved = time.monotonic()
    patience, letters = 4, len(cluster.inbox.letters)
    while time.monotonic() - started < _GIVE_UP_SECONDS:
        yield
        cluster.revive()
        time.sleep(0.05)
        if len(cluster.inbox.letters) > letters:
            moved, letters = time.monotonic(), len(cluster.inbox.letters)
        elif time.monotonic() - moved > patience:
            cluster.time.advance(minutes=11)
            moved, patience = time.monotonic(), patience * 1.5
    raise AssertionError("The service has stopped making progress.")


def _is_all_sent(cluster):
    """A digest and its message are one transaction, so in this order none slips between."""
    now = cluster.time.now
    return not any(_rows(cluster, t, t.due_at <= now) for t in (SubscriberRow, MessageRow))


def _until_work(cluster):
    """True as soon as a process has taken a new row, and false if nothing is left to take."""

    def leased():
        now, tables = cluster.time.now, (SubscriberRow, MessageRow)
        return {(t, row) for t in tables for row in _rows(cluster, t, t.leased_until > now)}

    before = leased()
    for _ in _waiting(cluster):
        if (taken := leased() - before) or _is_all_sent(cluster):
            break
    return bool(taken)


def _until_settled(cluster):
    for _ in _waiting(cluster):
        with cluster.world.app.database.read() as session:
            is_put_off = future_times.any_in_work(session, cluster.time.now)
        if not is_put_off and _is_all_sent(cluster):
            return


@contextmanager
def _clicking(cluster, chance):
    """Readers click all the while. Yields the clicks that a daemon acknowledged, and a lock."""
    acknowledged, stop, lock = set(), threading.Event(), threading.Lock()

    def click():
        with httpx.Client(timeout=20) as client:
            while not stop.wait(0.3):
                letter = chance.choice(cluster.inbox.letters or [None])
                if letter and letter.titles:
                    title, site = chance.choice(letter.titles), chance.choice(cluster.daemons).site
                    path = urlsplit(letter.feedback_link(title, "relevant")).path
                    with lock, suppress(httpx.TransportError):
                        if client.post(site + path).status_code == 303:
                            acknowledged.add((letter.to, title))

    thread = threading.Thread(target=click)
    thread.start()
    try:
        yield acknowledged, lock
    finally:
        stop.set()
        thread.join()


def _check_week(cluster, readers, checked, clicks, tally):
    """Judges the digests and clicks since the last check. `checked` holds the ids seen so far."""
    world, wrong = cluster.world, tally.wrong
    every = {message_id: copies[0] for message_id, copies in _digests(cluster).items()}
    new = [letter for message_id, letter in every.items() if message_id not in checked]
    checked.update(every)
    wrong["mail after an unsubscribe"] += sum(letter.to not in readers for letter in new)
    next_month = cluster.time.now + timedelta(days=30)
    for email in readers:
        letters = [letter for letter in new if letter.to == email]
        regular = [letter for letter in letters if letter.message["Date"].datetime < next_month]
        early = len(letters) - len(regular)
        tally.early_digests += early
        wrong["lost digests"] += not any(letter.titles for letter in letters)
        wrong["extra digests"] += max(len(regular) - 1, 0) + (early > cluster.time.jumps_ahead)
        wrong["empty digests"] += sum(not letter.titles for letter in regular)
        held = export.export(world.app, world.subscriber(email))
        papers = [paper for digest in held["digests"] for paper in digest["papers"]]
        archived = Counter(paper["title"] for paper in papers)
        mailed = Counter(
            t for letter in every.values() if letter.to == email for t in letter.titles
        )
        this_week = Counter(title for letter in letters for title in letter.titles)
        wrong["mail unlike the archive"] += not this_week <= archived <= mailed
        # Of a digest that a restore took from the archive, the ids of its papers remain.
        sent = {paper["id"] for paper in papers} | set(held["papers_of_deleted_digests"])
        wrong["repeated papers"] += max(mailed.total() - len(sent), 0)
        stored = {rating["title"] for rating in held["feedback"]}
        theirs = {title for reader, title in clicks if reader == email}
        wrong["lost clicks"] += len(theirs - stored)
        tally.clicks += len(theirs)
    cluster.time.jumps_ahead = 0
    clicks.clear()
