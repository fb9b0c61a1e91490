"""A fictional installation, with what earlier formats stored for other people, is migrated."""

import json
from dataclasses import replace

from sqlmodel import select, text

from citewire.display.chat_posts import body_of
from citewire.model.chat import Service
from citewire.model.digest import Digest, Item
from citewire.model.interests import Interest
from citewire.model.subscription import Applicant
from citewire.service.delivery import chat
from citewire.service.subscribers.subscribe import subscribe
from citewire.store import lookups, migrating, outbox, watches
from citewire.store.tables.chat import PostRow
from citewire.store.tables.polling import CategoryWordRow, Need, Priority, WatchRow
from citewire.store.tables.subscribers import MessageRow
from tests.letters import Letter
from tests.world import ADA, START


def test_reasons_and_searches_are_removed_and_the_papers_and_categories_stay(world):
    topics = (Interest("Kites", words="The stunt kites"), Interest("More", words="kites"))
    ada = subscribe(world.app, Applicant(interests=topics), ADA)
    chat.connect(world.app, ada, Service.JSON, "https://chat.example/hook")
    digest = Digest("", START, (Item(world.paper("Dragons"), 1, "Close to “Quokka”."),), 1)
    post = json.dumps(body_of(Service.JSON, "New papers", digest))
    composer, hook = world.app.composer, chat.hook_of(world.app, ada)
    bracketed = replace(digest, items=(replace(digest.items[0], paper=world.paper("[Re] Mine")),))
    with world.app.database.write() as session:
        outbox.add(session, composer.group_digest(ADA, ada.uid, "Lab", "g", digest), START, ada.id)
        outbox.add(session, composer.digest(ADA, ada.uid, bracketed), START, ada.id)
        session.add(PostRow(hook_id=hook.id, content=post, created_at=START, due_at=START))
        lookups.add(session, "Semantic Scholar", Need.MATCH, ["text:1"], Priority.ROUTINE, START)
        for words, code in {"stunt kites": "physics.flu-dyn", "kites": "q-bio.PE"}.items():
            cursor = {"categories": [code]}
            session.add(WatchRow(kind="topic", target=words, source="arXiv", cursor=cursor))
        session.flush()
        connection = session.connection()
        CategoryWordRow.__table__.drop(connection)
        for message in session.exec(select(MessageRow)).all():  # That format did not compress mail.
            plain = {"id": message.id, "content": message.content}
            connection.execute(text("UPDATE message SET content = :content WHERE id = :id"), plain)
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '0011'")

        migrating.upgrade(connection, "0012")

    with world.app.database.read() as session:
        mail = session.scalars(text("SELECT content FROM message ORDER BY id"))
        shared, own = (Letter(bytes(content)) for content in mail)
        [paper] = json.loads(session.exec(select(PostRow.content)).one())["papers"]
        assert (shared.titles, "Quokka" in shared.text + shared.html) == (["Dragons"], False)
        assert "Quokka" in own.text
        assert (paper["title"], paper["why"]) == ("Dragons", "")
        assert not lookups.asked(session, Need.MATCH, ["text:1"])
        assert "topic" not in {watch.kind for watch in watches.every(session)}
    kept = [topic.categories for topic in world.subscriber().preferences.interests]
    assert kept == [("physics.flu-dyn",), ("q-bio.PE",)]
