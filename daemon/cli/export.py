"""`citewire export`."""

import json

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.options import Email


def export(email: Email) -> None:
    """Print everything stored about a subscriber, as one JSON object.

    Example: citewire export --email ada@example.org > ada.json
    """
    from citewire.service.subscribers import export

    with installation() as app:
        print(json.dumps(export.export(app, export.subscriber_at(app, email)), indent=2))
