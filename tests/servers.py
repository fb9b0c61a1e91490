"""Real servers on loopback, each ended by the test that started it."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest
from aiosmtpd.controller import Controller

from tests.letters import Letter

CITEWIRE = str(Path(sys.executable).with_name("citewire"))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def until(condition, seconds=150):
    """The condition's first true value. The limit only ends a test that would hang."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.1)
    return value


def program(*names):
    if found := next(filter(None, map(shutil.which, names)), None):
        return found
    return (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {names[0]} on PATH")


class Inbox:
    """An SMTP server's side. Replies queued in `refusals` answer the next recipients."""

    def __init__(self):
        self.letters, self.refusals, self.senders = [], [], []

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if self.refusals:
            return self.refusals.pop(0)
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.letters.append(Letter(envelope.content))
        self.senders.append((session.peer, envelope.mail_from))
        return "250 OK"

    def to(self, address):
        return [letter for letter in self.letters if letter.to == address]


@contextmanager
def smtp_server(port=None, **options):
    inbox = Inbox()
    controller = Controller(inbox, "127.0.0.1", port or free_port(), ready_timeout=60, **options)
    controller.start()
    inbox.port, inbox.url = controller.port, f"smtp://127.0.0.1:{controller.port}"
    try:
        yield inbox
    finally:
        controller.stop()


class Redis:
    def __init__(self):
        self._port = free_port()
        self.url = f"redis://127.0.0.1:{self._port}/0"

    def start(self):
        options = ["--bind", "127.0.0.1", "--port", str(self._port), "--save", ""]
        command = [program("redis-server"), *options]
        self._process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        until(lambda: _accepts(self._port))

    def crash(self):
        self._process.kill()
        self._process.wait()


@contextmanager
def redis_server():
    server = Redis()
    server.start()
    try:
        yield server
    finally:
        server.crash()


class Running:
    def __init__(self, process, log, site):
        self.process, self._log, self.site = process, log, site

    @property
    def output(self):
        return self._log.read_text()

    def is_ready(self):
        assert self.process.poll() is None, self.output
        try:
            return httpx.get(f"{self.site}/healthz").status_code == 200
        except httpx.TransportError:
            return False


@contextmanager
def running(*arguments, log, executable=CITEWIRE, **environment):
    """`citewire` with these arguments, from when its site answers."""
    port = free_port()
    env = {**os.environ, "CITEWIRE_PORT": str(port), "CITEWIRE_EMBEDDING_MODEL": "off"}
    with (
        log.open("w") as output,
        subprocess.Popen(
            [executable, *arguments], env=env | environment, stdout=output, stderr=output
        ) as process,
    ):
        service = Running(process, log, f"http://127.0.0.1:{port}")
        try:
            until(service.is_ready)
            yield service
        finally:
            process.send_signal(signal.SIGTERM)
            process.wait(60)
            print(service.output)


def _accepts(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
