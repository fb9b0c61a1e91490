"""A machine that only runs workers erases deleted text too."""

import signal
import threading

from citewire.daemon import background
from citewire.service.indexing import caches


def test_workers_go_on_erasing_after_a_sweep_that_fails(world, monkeypatch):
    sweeps, second = [], threading.Event()

    def erase(app):
        sweeps.append(app)
        if len(sweeps) == 1:
            raise OSError("the database is down")
        second.set()

    monkeypatch.setattr(caches, "erase_deleted", erase)
    monkeypatch.setattr("citewire.daemon.sweeper._LONGEST_PAUSE_SECONDS", 0)
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.setattr(signal, "pause", lambda: second.wait(60))
    background.work(world.app, [])
    assert sweeps[:2] == [world.app] * 2
