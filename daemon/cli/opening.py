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
    from citewire.service import keys

    with unchecked_installation() as app:
        app.database.migrate()
        keys.check(app.database, app.links)
        yield app


def unchecked_installation() -> closing["Installation"]:
    """For the commands that find or mend what is wrong with it."""
    from citewire.model.clock import Clock
    from citewire.service.installation import Installation
    from citewire.settings import load_settings

    return closing(Installation(load_settings(), Clock(time.time, time.sleep), interactive=True))
