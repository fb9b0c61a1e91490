"""A fictional catalog, stored with the keys of format 0004, is migrated and polled again."""

import hashlib
from dataclasses import replace

import pytest
from sqlmodel import update

from citewire.formats.feeds import read_feed
from citewire.model.paper import Paper
from citewire.model.people import Author
from citewire.model.records import Origin
from citewire.store import migrating
from citewire.store.merge import merge
from citewire.store.tables.catalog import RecordRow

FEED = b"""<rss><channel><link>https://moths.example</link>
<item><title>Moths</title><guid isPermaLink="false">17</guid></item>
<item><title>Bees</title><link>https://moths.example/doi/10.5555/b/abstract</link></item>
<item><title>Wasps</title><link>https://moths.example/articles/10.5555/w/full</link></item>
</channel></rss>"""


def old_id(scope_and_guid):
    return "feed:" + hashlib.sha256(scope_and_guid.encode()).hexdigest()[:24]


def test_no_paper_arrives_again_under_its_new_keys(world):
    moths, bees, wasps = polled = read_feed(FEED)
    preprint = Paper(
        id="2101.00001",
        title=r"An $\varepsilon$-greedy moth at night",
        authors=(Author("Ada Lee"),),
        fresh=True,
    )
    stored = [
        replace(moths, id=old_id("https://moths.example 17"), aliases=()),
        replace(bees, id="10.5555/b/abstract", aliases=()),
        replace(wasps, id=old_id(wasps.url), aliases=()),
        preprint,
    ]
    now = world.app.clock.now()
    with world.app.database.write() as session:
        assert len(merge.add(session, stored, Origin.FEED, now).arrivals) == 4
        titled = update(RecordRow).where(RecordRow.title_key.is_not(None))
        session.exec(titled.values(title_key="anvarepsilongreedymothatnight"))
        session.connection().exec_driver_sql("UPDATE alembic_version SET version_num = '0004'")
        migrating.upgrade(session.connection(), "0005")

        again = [*polled, replace(preprint, id="10.5555/published")]
        assert merge.add(session, again, Origin.FEED, now) == merge.Merged(0, [])


@pytest.mark.parametrize("guid", ["6", "7", "8"])
def test_of_two_papers_that_shared_a_guid_only_the_one_never_shown_arrives(world, guid):
    papers = {"Bees avoid bright lamps": "Ada Lee", "Why wasps circle a flame": "Bo Chen"}
    items = "".join(
        f"<item><title>{title}</title><link>https://moths.example/{len(title)}</link>"
        f'<author>{author}</author><guid isPermaLink="false">{guid}</guid></item>'
        for title, author in papers.items()
    )
    polled = read_feed(FEED.split(b"<item>")[0] + f"{items}</channel></rss>".encode())
    stored = [replace(p, id=old_id(f"https://moths.example {guid}"), aliases=()) for p in polled]
    now = world.app.clock.now()
    with world.app.database.write() as session:
        [shown] = merge.add(session, stored, Origin.FEED, now).arrivals
        session.connection().exec_driver_sql("UPDATE alembic_version SET version_num = '0004'")
        migrating.upgrade(session.connection(), "0005")

        arrivals = merge.add(session, polled, Origin.FEED, now).arrivals
    assert {paper.title for paper in arrivals} == papers.keys() - {shown.title}
