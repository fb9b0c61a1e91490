"""A real PostgreSQL server on loopback, in a folder of its own."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import psycopg

from tests.servers import free_port, program

_DEBIAN = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin/pg_ctl")), reverse=True)
# The server refuses to run as root.
_OWNER = {"user": "postgres"} if os.geteuid() == 0 else {}


class Postgres:
    def __init__(self, folder, durable=False):
        self._durable = durable
        self._folder, self._port, self._numbers = folder, free_port(), count()
        self._pg_ctl = program("pg_ctl", *_DEBIAN)

    def control(self, *arguments):
        command = [self._pg_ctl, "--silent", "--pgdata", self._folder / "data", *arguments]
        subprocess.run(command, check=True, cwd=self._folder, **_OWNER)

    def start(self):
        # No test cuts the machine's power, so nothing is gained by waiting for the disk.
        options = f"-h 127.0.0.1 -p {self._port} -k '' -N 200{'' if self._durable else ' -F'}"
        self.control("start", "--options", options, "--log", self._folder / "log")

    def crash(self):
        self.control("stop", "--mode", "immediate")

    def new_database(self):
        """Its URL."""
        name, server = f"test{next(self._numbers)}", f"postgresql://test@127.0.0.1:{self._port}"
        with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"{server}/{name}"


@contextmanager
def postgres_server(durable=False):
    with tempfile.TemporaryDirectory() as folder:
        server = Postgres(Path(folder), durable)
        if _OWNER:
            shutil.chown(folder, **_OWNER)
        server.control("initdb", "--options", "-U test -A trust -E UTF8 --locale C.UTF-8 --no-sync")
        server.start()
        try:
            yield server
        finally:
            server.crash()
