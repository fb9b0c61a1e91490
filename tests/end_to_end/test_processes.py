import re
from contextlib import closing, suppress

import httpx
import psutil
import pytest

from citewire.service.digests import build
from citewire.service.operations import health
from citewire.service.subscribers import login
from citewire.store import subscribers
from tests.servers import Running, is_alive, running, until
from tests.world import ADA


@pytest.mark.parametrize(
    ("proxy", "statuses"), [("127.0.0.1", [303, 303]), ("192.0.2.9", [303, 429])]
)
def test_a_forwarded_address_is_believed_only_from_a_trusted_proxy(tmp_path, proxy, statuses):
    settings = {"CITEWIRE_REQUESTS_PER_HOUR": "1", "CITEWIRE_TRUSTED_PROXIES": proxy}
    with running("daemon", log=tmp_path / "log", **settings) as daemon:

        def log_in(forwarded):
            headers = {"X-Forwarded-For": forwarded}
            return httpx.post(f"{daemon.site}/login", data={"email": ADA}, headers=headers)

        assert [log_in(f"192.0.2.{n}").status_code for n in (1, 2)] == statuses
        assert log_in("198.51.100.1, 192.0.2.1").status_code == 429


def test_ranking_starts_for_a_digest_gives_way_to_mail_and_leaves_afterwards(ada, tmp_path):
    def niceness_by_queue():
        found = {}
        for process in service.family():
            with suppress(psutil.NoSuchProcess):
                if match := re.search(r"--queues=(\w+)", " ".join(process.cmdline())):
                    found[match[1]] = process.nice()
        return found

    def silent():
        with ada.app.database.read() as session:
            return [part for part, at in health.last_beats(session).items() if not at]

    with ada.app.database.write() as session:
        subscribers.lock(session, ada.subscriber().id).due_at = None
    with running("run", log=tmp_path / "log") as service:
        until(lambda: not silent())
        assert niceness_by_queue().keys() == {"notices"}

        build.request(ada.app, [ada.subscriber().id], None)
        until(lambda: (found := niceness_by_queue()).get("digests", 0) > found["notices"])
        [letter] = until(ada.mail)
        assert letter.is_digest
        until(lambda: niceness_by_queue().keys() == {"notices"})
    assert "Cannot run" not in service.output


def test_a_login_link_passes_a_backlog_of_digests_and_its_worker_ends_with_the_supervisor(
    ada, tmp_path
):
    build.request(ada.app, [ada.subscriber().id], None)
    login.request_login(ada.app, ADA)
    with (
        running("daemon", log=tmp_path / "daemon"),
        closing(Running("worker", "--queues", "notices", log=tmp_path / "worker")) as worker,
    ):
        [letter] = until(ada.mail)
        assert not letter.is_digest
        assert ada.subscriber().queued_until

        family = worker.family()
        assert len(family) > 1
        worker.process.kill()
        until(lambda: not any(map(is_alive, family)))
