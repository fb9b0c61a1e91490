"""What every command that uses the database begins with."""

import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from citewire.service.installation import Installation


@contextmanager
def installation() -> Iterator["Installation"]:
    """The installation that the settings name, its database created or brought up to date."""
    from citewire.model.clock import Clock
    from citewire.service.installation import Installation
    from citewire.settings import load_settings

    clock = Clock(time.time, time.sleep)
    with closing(Installation(load_settings(), clock, interactive=True)) as app:
        app.database.migrate()
        yield app
