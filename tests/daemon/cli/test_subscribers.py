"""`subscribe`, `digest`, `preview` and `export`, on the fictional corpus."""

import json
import mailbox
import subprocess
import sys
from pathlib import Path

import pytest

from citewire.daemon.demo.fiction import READER
from tests.world import ADA

SINCE = ("--since", "2026-07-31")


@pytest.fixture
def stocked(cli, corpus):
    assert cli("import", corpus).status == 0
    assert cli("subscribe", READER.lower(), "--email", ADA).status == 0
    return cli


def mails():
    return len(list(Path("home/outbox/new").glob("*")))


def test_a_digest_is_mailed_once_and_exported(stocked):
    sent = stocked("digest", "--all", *SINCE, "--json")
    again = stocked("digest", "--email", ADA)
    held = json.loads(stocked("export", "--email", ADA).out)

    assert (sent.status, again.status) == (0, 0)
    assert "nothing was sent" in again.err
    [message] = mailbox.Maildir("home/outbox")
    assert message["To"] == ADA
    assert "Read it at http://127.0.0.1:8000/mail/" in sent.err
    assert [digest["papers"] for digest in held["digests"]] == [json.loads(sent.out)["papers"]]
    assert held["feedback"] == []


def test_a_preview_shows_what_would_be_sent_and_keeps_nothing(stocked):
    before = stocked("export", "--email", ADA).out

    of_subscriber = stocked("digest", "--email", ADA, *SINCE, "--preview").out
    of_anyone = stocked("preview", READER, *SINCE).out

    assert "Why: " in of_anyone
    assert of_subscriber.splitlines()[1:] == of_anyone.splitlines()[1:]
    assert stocked("export", "--email", ADA).out == before
    assert json.loads(stocked("status", "--json").out)["subscribers"] == 1
    assert mails() == 0


def test_a_queued_digest_is_left_to_the_service(stocked, world):
    assert stocked("digest", "--all", "--since", "2026-08-12", "--queue").status == 0
    assert mails() == 0

    world.time.now = world.subscriber().due_at
    [letter] = world.later()
    assert "2026-08-0" not in letter.text


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["subscribe", "Nobody Atall", "--email", "n@example.org"], "Nobody Atall"),
        (["subscribe", READER, "--email", "no address"], "address"),
        (["subscribe", "missing.bib", "--email", "n@example.org"], "no such file"),
        (["digest"], "either --email ADDRESS or --all"),
        (["digest", "--all", "--since", "last week"], "YYYY"),
        (["digest", "--all", "--preview", "--queue"], "Give one of them"),
        (["export", "--email", "n@example.org"], "has not subscribed"),
    ],
)
def test_a_wrong_argument_is_explained_and_changes_nothing(cli, arguments, said):
    run = cli(*arguments)
    assert (run.status, run.out) == (1, "")
    assert said in run.err
    assert json.loads(cli("status", "--json").out)["subscribers"] == 0


def test_help_loads_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-c"]
    program = "from citewire.daemon.cli import main; main()"
    run = subprocess.run([*command, program, "--help"], capture_output=True, text=True, check=True)
    loaded = {line.split()[-1] for line in run.stderr.splitlines()}
    assert "typer" in loaded
    assert loaded.isdisjoint({"numpy", "scipy", "sklearn", "nltk", "sqlalchemy"})


def test_topics_can_take_the_place_of_who(stocked):
    topics = ("--topic", "haunted routers", "--topic", "woollen clouds")
    shown = json.loads(stocked("preview", *topics, *SINCE, "--json").out)
    added = stocked("subscribe", *topics, "--email", "new@example.org")

    assert {paper["interest"] for paper in shown["papers"]} >= {"Haunted routers", "Woollen clouds"}
    assert "with the topic “haunted routers” and the topic “woollen clouds”" in added.out
    assert "--topic" in stocked("preview").err
