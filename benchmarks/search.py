"""How well search finds a paper by four words of its title, and what topics give as a preview.

Usage: python -m benchmarks.search [TOPIC...]. It reads the catalog of CITEWIRE_HOME.
"""

import random
import sys
import time

import numpy as np

from citewire.daemon.cli.open_installation import installation
from citewire.model.query import is_plain
from citewire.model.subscription import Applicant
from citewire.service.digests.preview import preview
from citewire.service.discovery.search import search
from citewire.service.indexing.indexing import current_index
from citewire.service.installation import Installation
from citewire.service.subscribers.topics import interests_for

_QUERIES = 200


def title_search(app: Installation) -> None:
    """Searches for four words of random titles, drawn from anywhere in them in any order."""
    chance = random.Random(1)
    with app.database.read() as session:
        index = current_index(app, session)
    rows = [r for r in np.flatnonzero(index.public).tolist() if len(index.titles[r].split()) >= 4]
    for name, shortest in (("any four words", 1), ("four words of four letters or more", 4)):
        found, seconds = [], []
        for row in chance.sample(rows, min(_QUERIES, len(rows))):
            words = [w for w in index.titles[row].split() if len(w) >= shortest and is_plain(w)]
            started = time.process_time()
            results = search(app, " ".join(chance.sample(words, min(4, len(words)))), limit=5)
            seconds.append(time.process_time() - started)
            found.append(index.ids[row] in {paper.id for paper in results.papers})
        print(
            f"{name}: {sum(found)} of {len(found)} in the top five of {len(index):,} papers; "
            f"median {1000 * np.median(seconds):.0f} ms of processor time"
        )


def topic_previews(app: Installation, topics: list[str]) -> None:
    """Prints each topic's first five papers, for someone to judge."""
    for topic in topics:
        applicant = Applicant(interests=interests_for(app, [topic]))
        print(f"== {topic}: {', '.join(applicant.interests[0].categories)}")
        for item in preview(app, applicant, None, lambda _: None).items[:5]:
            print(f"   {item.paper.title}")


if __name__ == "__main__":
    with installation() as opened:
        topic_previews(opened, sys.argv[1:]) if sys.argv[1:] else title_search(opened)
