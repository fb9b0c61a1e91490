"""A worker's process, as the supervisor starts it. The arguments are Celery's."""

import os
import signal
import sys
import threading
import time

_GRACE_SECONDS = 15


def _stop_with_supervisor() -> None:
    """The supervisor holds our standard input open for as long as it lives."""
    os.read(0, 1)
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(_GRACE_SECONDS)
    os.killpg(0, signal.SIGKILL)


def main() -> None:
    # There is a process for each task already; threads on top would fight for the same cores.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    from citewire.workers.app import celery

    threading.Thread(target=_stop_with_supervisor, daemon=True).start()
    lone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    celery.worker_main(["--quiet", "worker", *lone, *sys.argv[1:]])


if __name__ == "__main__":
    main()
