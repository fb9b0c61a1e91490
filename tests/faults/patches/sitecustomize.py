"""With this folder on PYTHONPATH, a process has clocks that a file sets, and a tiny model.

The file holds two offsets in seconds. Citewire believes the first at once. The second is an error
of the machine's clock, which Citewire has to deal with by itself.
"""

import datetime
import os
import time
import zlib
from pathlib import Path

_file, _time = Path(os.environ["CLOCK_OFFSET_FILE"]), time.time


def _offset(number):
    return float(_file.read_text().split()[number])


class _Datetime(datetime.datetime):
    @classmethod
    def now(cls, tz=None):
        return datetime.datetime.fromtimestamp(time.time(), tz)


def _patch():
    time.time = lambda: _time() + _offset(1)  # Before Citewire's clock takes hold of it.
    import numpy as np
    from apscheduler.schedulers import base

    from citewire.index import sentence_model
    from citewire.model.clock import Clock

    def embed(text):
        buckets = [zlib.crc32(word.encode()) % 64 for word in text.lower().split()]
        return np.bincount(buckets, minlength=64) + 0.01

    now = Clock.now
    Clock.now = lambda self: now(self) + datetime.timedelta(seconds=_offset(0))
    base.datetime = _Datetime
    sentence_model.load = lambda model, offline: embed


_patch()
