"""With this folder on PYTHONPATH, Citewire's clock is ahead by the seconds that a file holds."""

import os
from datetime import timedelta
from pathlib import Path

from citewire.model.clock import Clock

_real, _file = Clock.now, Path(os.environ["CLOCK_OFFSET_FILE"])
Clock.now = lambda self: _real(self) + timedelta(seconds=float(_file.read_text()))
