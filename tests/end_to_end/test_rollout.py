"""An institute starts from a table of 200 addresses, on the real service. Everyone is fictional."""

import subprocess
from contextlib import ExitStack
from datetime import UTC, datetime
from pathlib import Path
from types import SimpleNamespace

import httpx

from citewire.daemon.demo import fiction
from citewire.formats.corpus import corpus_line
from tests.servers import CITEWIRE, running, smtp_server, until
from tests.visitors import Visitor

LIBRARIAN = "librarian@example.org"
PEOPLE = [f"person{number}@example.org" for number in range(200)]


def test_200_invitations_then_a_group_and_its_digest_need_no_command(tmp_path):
    papers = fiction.invent(datetime.now(UTC).date())[-150:]
    Path("papers.jsonl").write_text("\n".join(map(corpus_line, papers)), encoding="utf-8")
    subprocess.run([CITEWIRE, "import", "papers.jsonl"], check=True, capture_output=True)
    with ExitStack() as stack:
        inbox = stack.enter_context(smtp_server())
        settings = {
            "CITEWIRE_SMTP_URL": inbox.url,
            "CITEWIRE_MAIL_PER_MINUTE": "600",
            "CITEWIRE_MEMBERS_ONLY": "1",
            "CITEWIRE_OPERATORS": LIBRARIAN,
        }
        site = stack.enter_context(running("run", log=tmp_path / "log", **settings)).site

        def visitor():
            client = httpx.Client(base_url=site, follow_redirects=True, timeout=120)
            return Visitor(SimpleNamespace(new_browser=lambda: stack.enter_context(client)))

        def mail(to, subject):
            return until(lambda: [one for one in inbox.to(to) if subject in one.subject])[0]

        def join(browser, email, subject="You are invited to Citewire"):
            return browser.open(mail(email, subject).link("/join/")).press(f"Join as {email}")

        operator = visitor().open("/operator/subscribers").press("Send the link", email=LIBRARIAN)
        join(operator, LIBRARIAN, "Your link")
        operator.press("Import", files={"file": ("people.csv", "\n".join(PEOPLE))})
        assert "200 invited, 0 skipped, 0 failed." in operator.text

        mail(PEOPLE[0], "invited")
        visitor().open("/").press("Send the link", email=LIBRARIAN)
        until(lambda: len(inbox.to(LIBRARIAN)) == 2)
        assert not inbox.to(PEOPLE[-1]), "The sign-in link waited for the invitations."

        owner, member = join(visitor(), PEOPLE[0]), join(visitor(), PEOPLE[1])
        owner.press("Continue", who="haunted routers").press("Subscribe")
        group = owner.open("/account/groups").press("Create", name="Router club").address
        group = group.partition("?")[0].removesuffix("/members")
        owner.open(f"{group}/members").press("Invite", addresses=PEOPLE[1])
        member.open(mail(PEOPLE[1], "a group").link("/account/groups")).press("Accept")
        owner.open(f"{group}/alerts").press("Add topic", topic="haunted routers")
        owner.open(f"{group}/digests").press("Send the first digest now")

        copies = [mail(email, "Router club") for email in PEOPLE[:2]]
        assert copies[0].titles == copies[1].titles != []
        until(lambda: len(inbox.to(PEOPLE[0])) == 3 and inbox.to(PEOPLE[-1]))
        assert "2 of 200 accepted." in operator.open("/operator/invitations").text

    assert [len(inbox.to(email)) for email in PEOPLE] == [3, 3] + [1] * 198
