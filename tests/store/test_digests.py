"""A stored digest is small, and reads as it was sent. All papers are fictional."""

import random
from dataclasses import replace

from sqlalchemy import text

from citewire.model.digest import Digest, Item
from citewire.store import digests
from tests.world import START


def stored(world, digest):
    """Stores the digest for a new subscriber, and returns their id."""
    ada = world.subscribe()
    with world.app.database.write() as session:
        digests.add(session, ada.id, digest)
    return ada.id


def digest_of(papers):
    items = [Item(paper, 1 / n, f"Reason {n}.") for n, paper in enumerate(papers, 1)]
    return Digest("p", START, (items[0],), 9, (), tuple(items[1:3]), items[3], much_read=items[1])


def papers_of(world):
    noise = random.Random(0).randbytes
    return [world.paper(f"Kites {n}", abstract=noise(2000).hex()) for n in range(4)]


def test_a_digest_is_read_whole_although_its_abstracts_are_not_stored_with_it(world):
    world.add(papers := papers_of(world))
    ada = stored(world, digest := digest_of(papers))

    with world.app.database.read() as session:
        assert digests.of(session, ada) == [digest]
        assert digests.item(session, ada, papers[2].id) == digest.runners_up[1]
        assert digests.sent_to_each(session, [ada]) == {ada: {papers[n].id for n in (0, 1, 3)}}
        assert len(session.execute(text("SELECT items FROM digest")).scalar_one()) < 1000


def test_a_digest_keeps_the_title_that_was_sent_when_the_catalog_has_another(world):
    papers = papers_of(world)
    ada = stored(world, digest := digest_of(papers))
    world.add([replace(paper, title=f"Revised: {paper.title}") for paper in papers])

    with world.app.database.read() as session:
        assert digests.of(session, ada) == [digest]
