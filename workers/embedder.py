"""The process that embeds papers. The supervisor starts it beside the site and the workers."""

import logging
import time

from citewire.model.errors import CitewireError
from citewire.workers.process import prepare_process, sole_process

_log = logging.getLogger(__name__)

_PAUSE_SECONDS = 5
_RETRY_SECONDS = 600


def _main() -> None:
    prepare_process()
    from citewire.service.indexing.embedding import Embedder

    with sole_process("embedding.lock") as app:
        while True:
            try:
                embedder = Embedder(app)
                while True:
                    for _ in embedder.catch_up():
                        pass
                    time.sleep(_PAUSE_SECONDS)
            except CitewireError as error:
                _log.warning("Ranking without embeddings: %s", error)
                time.sleep(_RETRY_SECONDS)
            except Exception as error:  # Such as a database that is down. Nothing is lost.
                _log.warning("Embedding failed, and will be tried again: %s", error)
                time.sleep(_RETRY_SECONDS / 10)


if __name__ == "__main__":
    _main()
