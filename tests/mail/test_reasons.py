"""Taking the reasons out of finished mail and posts. The papers are fictional."""

import json
from dataclasses import replace

import pytest

from citewire.display.chat_posts import body_of
from citewire.mail.reasons import mail_without_reasons, post_without_reasons
from citewire.mail.transport import Envelope, Maildir
from citewire.model.chat import Service
from citewire.model.digest import Digest, Item
from citewire.model.paper import Paper
from citewire.model.people import Author
from tests.letters import Letter
from tests.world import ADA, START

WHY = "**For** Zoë <b>. The reason given to Zoë: “Quokka” = " + "long words " * 20 + "> Quokka."
PAPER = Paper(id="10.5555/a", title="Über = <dragons>", authors=(Author("Bo Wing"),))


def digest(why=WHY):
    return Digest("", START, (Item(PAPER, 1, why), Item(replace(PAPER, id="x"), 1, why)), 9)


def group_mail(world, why=WHY):
    return world.app.composer.group_digest(ADA, "uid", "Lab", "group", digest(why)).as_bytes()


@pytest.mark.parametrize("line_end", [b"\r\n", b"\n"])
def test_group_mail_loses_its_reasons_and_nothing_else(world, line_end):
    before = group_mail(world).replace(b"\r\n", line_end)
    plain = Letter(group_mail(world, "For members of the group.").replace(b"\r\n", line_end))

    after = Letter(mail_without_reasons(before))

    assert (after.text, after.html) == (plain.text, plain.html)
    assert after.raw.partition(line_end * 2)[0] == before.partition(line_end * 2)[0]
    assert after.raw.count(b"\n") == after.raw.count(line_end)
    assert mail_without_reasons(after.raw) == after.raw


def test_a_subscribers_own_mail_keeps_its_reasons(world):
    own = world.app.composer.digest(ADA, "uid", digest("List-Id: <group-1>")).as_bytes()
    assert mail_without_reasons(own) == own


def test_discarding_a_members_mail_takes_the_reasons_out_of_the_others(world, tmp_path):
    folder = Maildir(tmp_path / "outbox")
    folder.send(Envelope("digest-1", ADA, ADA, group_mail(world)))

    folder.discard({"zoe@example.org"})

    kept = Letter(folder.path("digest-1").read_bytes())
    assert kept.titles == [PAPER.title] * 2
    assert "Quokka" not in kept.text + kept.html


@pytest.mark.parametrize("service", Service)
def test_a_post_loses_its_reasons_and_keeps_its_papers(service):
    before = json.dumps(body_of(service, "New papers for Lab", digest()))

    after = post_without_reasons(service, before)

    assert ("Quokka" in before, "Quokka" in after) == (True, False)
    for kept in ("New papers for Lab", "dragons", "https://doi.org/10.5555/a"):
        assert after.count(kept) == before.count(kept) > 0
