"""Ada's own paper, and a way to see what her alerts deliver. All papers are fictional."""

import pytest

from citewire.daemon.demo import fiction
from citewire.model.people import Author
from citewire.service.subscribers import export


@pytest.fixture
def own(literature):
    return next(p for p in reversed(literature) if Author(fiction.READER) in p.authors)


@pytest.fixture
def brought(ada):
    """Moves on, and returns by alert the titles in the digests that were stored meanwhile."""

    def later(**length):
        known = {one["period"] for one in export.export(ada.app, ada.subscriber())["digests"]}
        ada.letters, titles = ada.later(**length), {}
        for digest in export.export(ada.app, ada.subscriber())["digests"]:
            for alert in digest["alerts"] if digest["period"] not in known else ():
                titles.setdefault(alert["name"], []).extend(p["title"] for p in alert["papers"])
        return titles

    return later
