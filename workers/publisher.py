"""The process that keeps the index, and all that pages read, in step with the catalog."""

import logging
import time

from citewire.runtime import return_free_memory
from citewire.workers.process import prepare_process, sole_process

_log = logging.getLogger(__name__)

_PAUSE_SECONDS = 5
_REST_FOR_WORK = 3
"""So it takes at most a quarter of a core, and less when other work slows it down."""
_LONGEST_REST_SECONDS = 600
_RETRY_SECONDS = 30


def _main() -> None:
    prepare_process()
    from citewire.service.operations.publishing import Publisher

    with sole_process("publishing.lock") as app:
        publisher = Publisher(app)
        while True:
            started, pause = time.monotonic(), _PAUSE_SECONDS
            try:
                if publisher.catch_up():
                    return_free_memory()
            except Exception as error:  # Such as a database that is down, or a full disk.
                _log.warning("Pages lack the latest papers until publishing works: %s", error)
                pause = _RETRY_SECONDS
            rest = _REST_FOR_WORK * (time.monotonic() - started)
            time.sleep(min(max(rest, pause), _LONGEST_REST_SECONDS))


if __name__ == "__main__":
    _main()
