"""Three fictional subscribers, of whom Ada has a collection with two papers."""

import json

from citewire.daemon.web.sessions import SESSION_COOKIE
from citewire.model.subscription import Applicant
from citewire.service.collections import notes, saved, sharing
from citewire.service.subscribers import export, login, subscribe
from citewire.store import dump
from tests.visitors import Visitor
from tests.world import ADA

BO, CY = "bo@example.org", "cy@example.org"
KITES, SCONES, LOOMS = "10.5555/kites", "10.5555/scones", "10.5555/looms"


class Colleagues:
    def __init__(self, world):
        self.world, self.app = world, world.app
        world.add([world.paper(key[8:].title(), id=key) for key in (KITES, SCONES, LOOMS)])
        self.ada, self.bo, self.cy = (self.subscribe(email) for email in (ADA, BO, CY))
        self.thesis = saved.create(self.app, self.ada, "Thesis")
        for key in (SCONES, KITES):
            saved.save(self.app, self.ada, key, self.thesis)
            world.time.advance(minutes=1)

    def subscribe(self, email):
        return subscribe.subscribe(self.app, Applicant(), email).id

    def share(self, *emails, may_add=False):
        """Share the collection, and return the id of its last share."""
        sharing.with_people(self.app, self.ada, self.thesis, emails, may_add=may_add)
        return sharing.of(self.app, self.ada, self.thesis).shares[-1].id

    def note(self, author, text, key=KITES, *, is_shown=False):
        notes.write(self.app, author, self.thesis, key, text, is_shown=is_shown)
        self.world.time.advance(minutes=1)

    def notes_for(self, reader):
        with self.app.database.read() as session:
            found = notes.on_saved(session, reader, [self.thesis])
        return sorted(note.signed_text for some in found.values() for note in some)

    def can_read(self, reader):
        return any(one.id == self.thesis for one in saved.collections(self.app, reader))

    def visit(self, email=ADA):
        visitor = Visitor(self.world)
        session = login.open_session(self.app, self.world.subscriber(email))
        visitor.client.cookies = {SESSION_COOKIE: session}
        return visitor.open(f"/saved?collection={self.thesis}")

    def exported(self, email=ADA):
        return export.export(self.app, self.world.subscriber(email))

    def stored(self):
        with self.app.database.read() as session:
            return json.dumps({name: list(rows) for name, rows in dump.tables(session)})
