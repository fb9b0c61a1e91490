"""Ways to damage a file in place."""

import os
from pathlib import Path


def zero(file, start, length):
    with file.open("r+b") as stream:
        stream.seek(start)
        stream.write(bytes(min(length, file.stat().st_size - start)))


DAMAGE = {
    "deleted": Path.unlink,
    "emptied": lambda file: os.truncate(file, 0),
    "halved": lambda file: os.truncate(file, file.stat().st_size // 2),
    "header zeroed": lambda file: zero(file, 0, 100),
    "64 KB zeroed": lambda file: zero(file, file.stat().st_size // 2, 1 << 16),
}
