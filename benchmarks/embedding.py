"""How fast a running service embeds real abstracts, and how soon it has a newcomer's papers.

python -m benchmarks.embedding [CORPORA]

The catalog is arxiv-cs, just imported, so the service has a backlog of tens of thousands.
"""

import random
import statistics
import sys
import tempfile
import time
from collections import Counter
from contextlib import closing, redirect_stdout
from pathlib import Path

from benchmarks.ratios import corpus
from citewire.index.embeddings import open_embeddings
from citewire.model.clock import Clock
from citewire.model.records import Origin
from citewire.model.subscription import Role
from citewire.service.indexing.indexing import current_index
from citewire.service.installation import Installation
from citewire.service.operations.publishing import Publisher
from citewire.settings import Settings
from citewire.store import libraries, subscribers
from citewire.store.database import chunks
from citewire.store.merge import merge
from citewire.store.tables.subscribers import SubscriberRow
from tests.servers import running, until

_NEWCOMERS, _RATE_SECONDS = 7, 30


def newcomer_seconds(app, index, embeddings, author):
    """Returns the seconds to their first preview, and until all their papers have vectors."""
    rows = index.rows(index.papers_by(author))
    assert not embeddings.file.has(index.vector_keys[rows]).all()
    started = time.monotonic()
    with app.database.write() as session:
        guest = subscribers.add(session, app.clock.now())
        guest.due_at = app.clock.now()
        libraries.add_list(session, guest.id, author, Role.OWN)

    def previewed():
        with app.database.read() as session:
            return session.get_one(SubscriberRow, guest.id).preview

    until(previewed, seconds=300)
    first = time.monotonic() - started
    until(lambda: embeddings.file.has(index.vector_keys[rows]).all(), seconds=300)
    return first, time.monotonic() - started


def measure(app, papers):
    app.database.migrate()
    for batch in chunks(papers):
        with app.database.write() as session:
            merge.add(session, batch, Origin.IMPORT, app.clock.now())
    home, model = app.settings.home, app.settings.embedding_model
    embeddings = open_embeddings(model, home / "embeddings", offline=False)
    Publisher(app).catch_up()
    with app.database.read() as session:
        index = current_index(app, session)
    signed = Counter(author.key for paper in papers for author in paper.authors)
    authors = random.Random(0).sample([k for k, n in signed.items() if 20 <= n <= 50], _NEWCOMERS)
    settings = {"CITEWIRE_HOME": home, "CITEWIRE_OFFLINE": "1", "CITEWIRE_EMBEDDING_MODEL": model}
    with redirect_stdout(sys.stderr), running("run", log=home / "log", **settings):
        before = until(embeddings.file.count, seconds=300)
        time.sleep(_RATE_SECONDS)
        rate = (embeddings.file.count() - before) / _RATE_SECONDS
        waits = [newcomer_seconds(app, index, embeddings, author) for author in authors]
    print(f"Embedding: {rate:.0f} abstracts a second")
    for what, seconds in zip(("a preview", "all vectors"), zip(*waits, strict=True), strict=True):
        usual, longest = statistics.median(seconds), max(seconds)
        print(f"A newcomer has {what} after {usual:.1f} s (median), at worst {longest:.1f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        settings = Settings(home=Path(folder), offline=True)
        with closing(Installation(settings, Clock(time.time, time.sleep))) as installation:
            measure(installation, corpus("arxiv-cs"))
