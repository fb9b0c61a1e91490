"""A worker's process, as the supervisor starts it. The arguments are Celery's."""

import sys

from citewire.workers.process import prepare_process


def main() -> None:
    prepare_process()
    from citewire.workers.app import celery

    lone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    celery.worker_main(["--quiet", "worker", *lone, *sys.argv[1:]])


if __name__ == "__main__":
    main()
