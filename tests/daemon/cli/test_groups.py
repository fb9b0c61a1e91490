"""A fictional lab, from a spreadsheet to its group's digest."""

import json

from citewire.daemon.demo import fiction
from tests.standins.webhook import Webhook


def test_a_lab_gets_its_digest_by_mail_and_in_chat(cli, corpus, tmp_path, monkeypatch):
    rows = (f"member{number}@example.org,{fiction.READER}" for number in range(30))
    (tmp_path / "lab.csv").write_text("\n".join(["email,who", *rows]))
    assert not cli("import", corpus).status

    with Webhook() as hook:
        assert not cli("subscribers", "import", "lab.csv").status
        assert "Members: 30" in cli("groups", "add", "Lab", "--all").err
        assert "--allow-private" in cli("chat", "add", "slack", hook.url, "--group", "Lab").err
        cli("chat", "add", "slack", hook.url, "--group", "Lab", "--allow-private")
        monkeypatch.setenv("CITEWIRE_OFFLINE", "0")  # This command asks no source.
        sent = cli("groups", "digest", "lab", "--since", "2020")
        monkeypatch.setenv("CITEWIRE_OFFLINE", "1")

    assert "Mailed: 30. Posted to chat: 1." in sent.out
    [post] = hook.posts
    assert (post["text"], len(post["blocks"])) == ("New papers for Lab", 11)
    assert "25 others" in json.dumps(post)
    assert "slack" in cli("chat", "list").out

    cli("groups", "remove", "Lab", "member0@example.org")
    assert len(json.loads(cli("groups", "list", "--json").out)["groups"][0]["members"]) == 29
    assert "member1@" in cli("groups", "list").out
    assert "--yes" in cli("groups", "remove", "Lab").err
    cli("groups", "remove", "Lab", "--yes")
    assert json.loads(cli("chat", "list", "--json").out) == {"webhooks": []}
