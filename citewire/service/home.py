"""The home folder, which only its owner may read."""

import stat
from contextlib import suppress
from pathlib import Path

from sqlalchemy import make_url

from citewire.settings import Settings

_OTHERS = stat.S_IRWXG | stat.S_IRWXO
_FOLDERS = ("embeddings", "index", "outbox")
_KEY = "secret_key"
_FILES = (_KEY, "oauth-tokens.json")


def prepare(settings: Settings) -> None:
    """Creates the home, and closes it and the SQLite files, wherever they are, to other users."""
    home = settings.home
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    # A folder that is made to be shared, such as /tmp, must stay open.
    if not home.stat().st_mode & stat.S_ISVTX:
        _close(home)
    if home.stat().st_mode & _OTHERS:
        for name in _FOLDERS:
            with suppress(OSError):
                (home / name).mkdir(mode=0o700)
    for name in (*_FOLDERS, *_FILES):
        _close(home / name)
    for url in (settings.database, settings.broker.removeprefix("sqla+")):
        if url.startswith("sqlite:///") and (file := make_url(url).database):
            # SQLite gives its logs the mode of the file. It reports a path that cannot be used.
            with suppress(OSError):
                Path(file).touch(mode=0o600, exist_ok=False)
            for ending in ("", "-wal", "-shm", "-journal"):
                _close(Path(file + ending))


def identity(settings: Settings) -> list[int]:
    """Returns numbers that change when the home, or the key that it holds, is deleted."""
    paths = [settings.home] if settings.secret_key else [settings.home, settings.home / _KEY]
    try:
        return [path.stat().st_ino for path in paths]
    except OSError:
        return []


def _close(path: Path) -> None:
    with suppress(OSError):  # It is not there, or belongs to another user.
        if (mode := path.stat().st_mode) & _OTHERS:
            path.chmod(stat.S_IMODE(mode) & ~_OTHERS)
