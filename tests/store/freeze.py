"""Keeps a fictional installation in the present format, for every later release to open.

After adding a migration, run: python -m tests.store.freeze
"""

import json
import tempfile
from pathlib import Path

from citewire.daemon.demo import fiction
from citewire.model.alerts import Alert, Mode
from citewire.model.close_papers import ClosePaper, Comparison
from citewire.model.corrections import Correction, Reason
from citewire.model.drafts import Draft
from citewire.model.paper import Paper
from citewire.model.schedule import Cadence, Schedule
from citewire.model.subscription import Screening
from citewire.service.alerts import manage
from citewire.service.collections import decisions, drafts, notes, saved
from citewire.service.groups import digest as group_digest
from citewire.service.groups import invitations as group_invitations
from citewire.service.groups import membership, reading, settings
from citewire.service.operations import backup
from citewire.service.subscribers import export, interests, tokens
from citewire.store import alerts, close_papers, feedback, invitations, migrating, summaries
from citewire.store.tables.identities import IdentityRow
from citewire.store.tables.saved import ShareRow
from tests.world import START, Time, World

FORMATS = Path(__file__).with_name("formats")
KEY = "a fictional key, which signs nothing real"


def freeze(home):
    world = World(Time(), home=home, offline=True, secret_key=KEY, database_url=None, smtp_url=None)
    world.add(fiction.invent(START.date())[-150:])
    ada = world.subscribe()
    [letter] = world.later()
    world.browser.post(letter.feedback_link(letter.titles[0], "relevant"))
    world.browser.post(letter.feedback_link(letter.titles[1], "irrelevant"))
    interests.add(world.app, ada.id, name="Ghosts", words="haunted routers")
    key = fiction.invent(START.date())[-1].id
    read_later = saved.save(world.app, ada.id, key)
    notes.write(world.app, ada.id, read_later, key, "A fictional note.", is_shown=True)
    cited = (fiction.invent(START.date())[-2],)
    draft = Draft(title="Haunted routers", abstract="A fictional draft.", references=cited)
    drafts.put(world.app, ada.id, thesis := saved.create(world.app, ada.id, "Thesis"), draft)
    review = saved.create(world.app, ada.id, "Review")
    kept, rejected = fiction.invent(START.date())[-4:-2]
    screening = Screening((kept,), (rejected, Paper(id="text:1", title="A fictional upload")), ())
    decisions.fill(world.app, ada.id, review, screening, is_interest=True)
    tokens.create(world.app, ada.id, "A fictional script")
    group = membership.create(world.app, ada, "A fictional lab")
    reading.recommend(world.app, group.id, ada.id, key, "A fictional recommendation.")
    reading.schedule(world.app, group.id, ada.id, key, day="2026-09-01", presenter_id=ada.id)
    manage.add(world.app, group, Alert('"sourdough"'))
    group_invitations.invite(world.app, group, ada, "cy@example.org")
    group_digest.build_now(world.app, group.id)
    settings.change(world.app, group, schedule=Schedule(Cadence.MONTHLY))
    world.later()
    with world.app.database.write() as session:
        alerts.add(session, ada, Alert('"wool"', "wool", Mode.MUTE), world.app.clock.now())
        mute = alerts.add(session, ada, Alert('"kelp"', "kelp", Mode.MUTE), world.app.clock.now())
        [rejected] = [key for key, v in feedback.of(session, ada.id).items() if not v.relevant]
        feedback.correct(session, ada.id, rejected, Correction(Reason.SUBJECT, "kelp"), mute.id)
        session.add(ShareRow(collection_id=read_later, email="grace@example.org", may_add=True))
        comparison = Comparison(((draft.abstract, "A fictional sentence."),), shared_references=1)
        close_papers.add(session, thesis, [ClosePaper(Paper(id=key, title=""), comparison, START)])
        summaries.add(session, fiction.invent(START.date())[-1].id, "A fictional summary.")
        for email in (ada.email, "bo@example.org"):
            invitations.add(session, email, "", world.app.clock.now())
        invitations.accept(session, ada)
        person = {"issuer": "https://login.example.org", "subject": "1", "email": ada.email}
        session.add(IdentityRow(subscriber_id=ada.id, **person))

    name = FORMATS / migrating.known_revisions()[0]
    backup.back_up(world.app, name.with_suffix(".zip"), on_table=str)
    links = [link for link in letter.links if link.startswith(world.app.settings.site)]
    kept = {"export": export.export(world.app, world.subscriber()), "links": sorted(set(links))}
    name.with_suffix(".json").write_text(json.dumps(kept) + "\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        freeze(Path(folder))
