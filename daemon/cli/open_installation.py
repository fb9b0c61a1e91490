"""Opens the installation for a command that uses the database."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from citewire.service.installation import Installation


@contextmanager
def installation() -> Iterator["Installation"]:
    """Opens the installation that the settings name, and creates or migrates its database."""
    from citewire.service import keys

    with unchecked_installation() as app:
        app.database.migrate()
        keys.check(app.database, app.links)
        yield app


def unchecked_installation() -> closing["Installation"]:
    """Opens it without migrating or checking the key, for commands that diagnose or repair it."""
    from citewire.model.clock import SYSTEM_CLOCK
    from citewire.service.installation import Installation
    from citewire.settings import load_settings

    return closing(Installation(load_settings(), SYSTEM_CLOCK, interactive=True))
