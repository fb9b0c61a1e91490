"""A worker's process, as the supervisor starts it. The arguments are Celery's, but for one."""

import argparse
import os
import signal
import threading
import time
from typing import Any

from citewire.workers.process import prepare_process

_IDLE_SECONDS = 20
"""Long enough for the next task of a run to come, since starting again takes a few seconds."""


def _leave_when_idle() -> None:
    """Has this worker stop once no task has brought rows for a while, to free its memory."""
    from celery import signals
    from celery.worker.state import reserved_requests

    busy = threading.Event()

    def note(request: Any, **_: object) -> None:
        if request.args[0]:
            busy.set()

    def watch() -> None:
        while busy.wait(_IDLE_SECONDS):
            busy.clear()
            while reserved_requests:
                time.sleep(1)
        os.kill(os.getpid(), signal.SIGTERM)

    signals.task_received.connect(note, weak=False)
    watcher = threading.Thread(target=watch, daemon=True)
    signals.worker_ready.connect(lambda **_: watcher.start(), weak=False)


def main() -> None:
    prepare_process()
    from citewire.workers.app import celery

    parser = argparse.ArgumentParser(allow_abbrev=False)
    parser.add_argument("--leave-when-idle", action="store_true")
    ours, options = parser.parse_known_args()
    if ours.leave_when_idle:
        _leave_when_idle()
    lone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    celery.worker_main(["--quiet", "worker", *lone, *options])


if __name__ == "__main__":
    main()
