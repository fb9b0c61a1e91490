"""A weekly run through real Celery, Redis and PostgreSQL to an SMTP sink, while papers arrive.

python -m benchmarks.weekly [PAPERS SUBSCRIBERS] [--scaling] [--alerts N]

The default is a million papers and 10,000 subscribers. Each has "Cited you", and N more alerts.
"""

import argparse
import statistics
import sys
import tempfile
import time
from collections import Counter
from contextlib import closing, nullcontext, redirect_stdout, suppress
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

import psutil

from benchmarks.idle import idle_share
from benchmarks.pages import Visitors
from benchmarks.stage import Stage, smtp_sink
from citewire.mail.compose import Composer
from citewire.service.delivery import deliver
from citewire.service.digests import build
from citewire.service.polling import plan
from citewire.store import subscribers
from tests.postgres import postgres_server
from tests.servers import redis_server, running


@dataclass
class Run:
    seconds: float
    """From the start of `citewire run` to the last message."""
    megabytes: float
    """The peak of all its processes' proportional set sizes, so shared pages count once."""
    cpu_seconds: float
    idle_cpu: float | None
    papers_a_digest: float


def weekly_run(stage, count, workers=None, then_idle=False, browsed=False):
    stage.enrol(count)
    stage.publish()
    visitors = Visitors(stage) if browsed else None
    with redis_server() as redis, smtp_sink() as sink, redirect_stdout(sys.stderr):
        settings = {
            "CITEWIRE_BROKER_URL": redis.url,
            "CITEWIRE_SMTP_URL": sink.url,
            "CITEWIRE_WORKER_PROCESSES": str(workers or ""),
        }
        started, peak, cpu = time.monotonic(), 0, {}
        log = Path(stage.environment["CITEWIRE_HOME"], "log")
        with running("run", log=log, **stage.environment, **settings) as service:
            with stage.arrivals(), visitors.browsing(service.site) if visitors else nullcontext():
                while len(sink.taken) < count:
                    peak = max(peak, _sample(service, cpu))
                    time.sleep(2)
                _sample(service, cpu)
            idle = idle_share(service) if then_idle else None
    if visitors:
        requests = sum(map(len, visitors.seconds.values()))
        print(
            f"20 people browsing: {requests} requests, {visitors.errors} errors; milliseconds, "
            f"median {visitors.milliseconds(50)}, 95th percentile {visitors.milliseconds(95)}"
        )
    assert len(sink.taken) == count
    moments, papers = zip(*sink.taken, strict=True)
    seconds, busy = max(moments) - started, sum(cpu.values())
    return Run(seconds, peak / 10**6, busy, idle, statistics.mean(papers))


def _sample(service, cpu):
    """Notes each process's CPU seconds, and returns the memory of all."""
    memory = 0
    for process in service.family():
        with suppress(psutil.NoSuchProcess):
            cpu[process.pid] = sum(process.cpu_times()[:2])
            memory += process.memory_full_info().pss
    return memory


def phases(stage, count=200):
    """Processor milliseconds a digest for each step of one batch, with a ready ranker."""
    stage.enrol(count)
    spent = Counter()

    def timed(name, work):
        def step(*arguments):
            started = time.process_time()
            result = work(*arguments)
            spent[name] += 1000 * (time.process_time() - started) / count
            return result

        return step

    with smtp_sink() as sink, closing(stage.installation(smtp_url=sink.url)) as app:
        with app.database.read() as session:
            rows = subscribers.active(session)
        build.preview(app, rows[:1], None)
        with (
            patch.object(plan, "plan_changed", timed("plan", plan.plan_changed)),
            patch.object(build, "choose", timed("profile and rank", build.choose)),
            patch.object(Composer, "digest", timed("compose", Composer.digest)),
        ):
            built = timed("store", build.build_due)(app, [row.id for row in rows])
        spent["store"] -= spent.total() - spent["store"]
        timed("send", deliver.deliver)(app, [each.message_id for each in built])
    return {name: round(milliseconds, 1) for name, milliseconds in spent.items()}


def _say(what, figure):
    print(f"{what}: {figure}", flush=True)


def measure(stage, count):
    _say(f"{count:,} subscribers, {stage.papers:,} papers", weekly_run(stage, count))
    _say("A fifth of them, with visitors", weekly_run(stage, count // 5, browsed=True))
    _say("Milliseconds a digest", phases(stage))


def scaling(small, large, count):
    _say(f"{count:,} subscribers", whole := weekly_run(large, count, then_idle=True))
    _say("A tenth of the subscribers", tenth := weekly_run(large, count // 10))
    _say("Time for ten times the subscribers (at most 11)", round(whole.seconds / tenth.seconds, 2))
    _say("A tenth of both", less := weekly_run(small, count // 10))
    _say("Time for ten times the catalog (at most 2)", round(tenth.seconds / less.seconds, 2))
    one, two = (weekly_run(large, count * 2 // 5, workers) for workers in (1, 2))
    _say("Two workers against one (1.7, aim 1.9)", round(one.seconds / two.seconds, 2))


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("papers", type=int, nargs="?", default=1_000_000)
    parser.add_argument("subscribers", type=int, nargs="?", default=10_000)
    parser.add_argument("--scaling", action="store_true")
    parser.add_argument("--alerts", type=int, default=0, metavar="N")
    asked = parser.parse_args()
    with postgres_server(durable=True) as postgres, tempfile.TemporaryDirectory() as folder:
        stage = Stage(postgres.new_database(), Path(folder, "home"), asked.papers, asked.alerts)
        with closing(stage.app):
            stage.fill()
            measure(stage, asked.subscribers)
            if asked.scaling:
                small = Stage(postgres.new_database(), Path(folder, "small"), asked.papers // 10)
                with closing(small.app):
                    small.fill()
                    scaling(small, stage, asked.subscribers)


if __name__ == "__main__":
    main()
