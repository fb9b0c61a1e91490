"""Real servers on loopback, each ended by the test that started it."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from pathlib import Path

import httpx
import psutil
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
    return lacking(f"{names[0]} on PATH")


def lacking(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


class Inbox:
    """An SMTP server's side. Replies queued in `refusals` answer the next recipients.

    Each entry of `drops` hangs up on one message, having kept it if the entry is true.
    """

    def __init__(self):
        self.letters, self.refusals, self.drops, self.senders = [], [], [], []

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if self.refusals:
            return self.refusals.pop(0)
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        kept = True
        if self.drops:
            kept = self.drops.pop(0)
            server.transport.abort()
        if kept:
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
        until(lambda: accepts(self._port))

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
    """A command of `citewire`, on a port of its own."""

    def __init__(self, *arguments, log, executable=CITEWIRE, **environment):
        defaults = {"CITEWIRE_PORT": str(free_port()), "CITEWIRE_EMBEDDING_MODEL": "off"}
        self._command, self._log = [executable, *arguments], log
        self._environment = os.environ | defaults | environment
        self.site = f"http://127.0.0.1:{self._environment['CITEWIRE_PORT']}"
        self.start()

    def start(self):
        with self._log.open("a") as output:
            self.process = subprocess.Popen(
                self._command, env=self._environment, stdout=output, stderr=output
            )

    def family(self):
        """Its process, and all that this has started."""
        try:
            head = psutil.Process(self.process.pid)
            return [head, *head.children(recursive=True)]
        except psutil.NoSuchProcess:
            return []

    def close(self):
        family = self.family()
        self.process.terminate()
        self.process.wait(60)
        print(self.output)
        until(lambda: not any(map(is_alive, family)), seconds=30)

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
def running(*arguments, **options):
    """From when its site answers. SIGTERM ends it, and must leave no process behind."""
    with closing(Running(*arguments, **options)) as service:
        until(service.is_ready)
        yield service


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def accepts(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
