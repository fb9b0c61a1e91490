"""A worker's process, as `citewire worker` and `citewire run` start it."""

import os
import signal
import sys
import threading


def _stop_with_supervisor() -> None:
    """The supervisor holds our standard input open for as long as it lives."""
    os.read(0, 1)
    os.kill(os.getpid(), signal.SIGTERM)


def main() -> None:
    # There is a process for each task already; threads on top would fight for the same cores.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    from citewire.workers.app import celery

    if "--supervised" in sys.argv:
        threading.Thread(target=_stop_with_supervisor, daemon=True).start()
    lone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    celery.worker_main(["--quiet", "worker", *lone])


if __name__ == "__main__":
    main()
