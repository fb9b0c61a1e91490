"""The process that updates the index and embeds papers. It leaves when that is done."""

import logging
import sys

from citewire.workers.process import prepare_process

_log = logging.getLogger(__name__)


def _main() -> None:
    prepare_process()
    # These are imported here, so that `prepare_process` comes before all that they load.
    from citewire.logs import start_logging
    from citewire.model.clock import SYSTEM_CLOCK
    from citewire.service.installation import Installation
    from citewire.service.operations.indexer import Indexer
    from citewire.settings import load_settings

    settings = load_settings()
    start_logging(settings.log_format)
    try:
        Indexer(Installation(settings, SYSTEM_CLOCK), for_pages="--no-pages" not in sys.argv).run()
    except Exception as error:  # Such as a database that is down, or a full disk.
        _log.warning("Pages lack the latest papers until indexing works: %s", error)
        sys.exit(1)


if __name__ == "__main__":
    _main()
