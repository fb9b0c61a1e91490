"""Adds a few generated papers to the catalog every few seconds, until it is ended."""

import secrets
import time
from dataclasses import replace
from itertools import cycle, islice

from benchmarks import generated
from citewire.model.clock import Clock
from citewire.model.records import Origin
from citewire.service.installation import Installation
from citewire.settings import load_settings
from citewire.store.merge import merge

PAPERS, SECONDS = 5, 5


def arrive():
    app = Installation(load_settings(), Clock(time.time, time.sleep))
    stream = cycle([paper for paper in generated.papers(1000, seed=2) if paper.fresh])
    while True:
        names = [secrets.token_hex(6) for _ in range(PAPERS)]
        batch = [
            replace(paper, id=f"fictional:{name}", title=f"{paper.title} {name}")
            for paper, name in zip(islice(stream, PAPERS), names, strict=True)
        ]
        with app.database.write() as session:
            merge.add(session, batch, Origin.IMPORT, app.clock.now())
        time.sleep(SECONDS)


if __name__ == "__main__":
    arrive()
