"""Two daemons and two workers with their servers, on a clock that can be moved."""

import datetime
import time
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from citewire.model.clock import Clock
from tests.postgres import postgres_server
from tests.servers import Running, redis_server, smtp_server
from tests.world import World


class Ahead:
    """Stands in for `tests.world.Time`, here and in every process of the cluster."""

    def __init__(self, file):
        self.file, self._seconds = file, 0
        self.jumps_ahead = 0
        self.clock = Clock(lambda: time.time() + self._seconds, time.sleep)
        self.advance()

    @property
    def now(self):
        return self.clock.now()

    def advance(self, **length):
        self._seconds += datetime.timedelta(**length).total_seconds()
        self._write(self._seconds, 0)

    @contextmanager
    def wrong_by(self, days, *, believed):
        """Only the cluster's processes get the wrong time."""
        error = days * 86400
        self.jumps_ahead += days > 0
        self._write(self._seconds + believed * error, (not believed) * error)
        yield
        self.advance()

    def _write(self, *offsets):
        draft = self.file.with_suffix(".draft")
        draft.write_text(" ".join(map(str, offsets)))
        draft.replace(self.file)


class Cluster(ExitStack):
    """In production each process has a home of its own, as if on its own machine."""

    def __init__(self, folder, *, production):
        super().__init__()
        self._folder, self.production = folder, production
        self.time = Ahead(folder / "offset")
        self.inbox = self.enter_context(smtp_server())
        self._settings = {
            "secret_key": "a fictional key",
            "smtp_url": self.inbox.url,
            "worker_processes": 2,
            "offline": True,
        }
        if production:
            self.postgres = self.enter_context(postgres_server())
            self.redis = self.enter_context(redis_server())
            self._settings |= {
                "database_url": self.postgres.new_database(),
                "broker_url": self.redis.url,
            }
        self.world = World(self.time, home=folder / "home", **self._settings)
        self.callback(self.world.app.close)

    def start(self):
        self.homes = [self._folder / f"home{n if self.production else ''}" for n in range(4)]
        self.parts = [self._start(number, home) for number, home in enumerate(self.homes)]
        self.daemons = self.parts[:2]

    def revive(self):
        """What a service manager would do."""
        for part in self.parts:
            if part.process.poll() is not None:
                part.start()

    def _start(self, number, home):
        settings = {**self._settings, "home": home, "embedding_model": "fictional/model"}
        part = Running(
            "daemon" if number < 2 else "worker",
            log=self._folder / f"{number}.log",
            PYTHONPATH=str(Path(__file__).with_name("patches")),
            OMP_NUM_THREADS="1",
            CLOCK_OFFSET_FILE=str(self.time.file),
            **{f"CITEWIRE_{name.upper()}": str(value) for name, value in settings.items()},
        )
        return self.enter_context(closing(part))
