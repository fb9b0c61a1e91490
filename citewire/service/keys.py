"""The secret key that signs links. Every process of an installation needs the same one."""

import os
import secrets
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from citewire.atomic_file import replacing
from citewire.display.links import Links
from citewire.model.errors import InputError
from citewire.settings import Settings, reveal
from citewire.store import processes
from citewire.store.database import Database

_FILE = "secret_key"
_FORMER_FILE = "former_secret_keys"


def secret(settings: Settings) -> str:
    """Returns the key from the settings, or else the home's key, which is made on first use."""
    if given := reveal(settings.secret_key):
        return given
    file = settings.home / _FILE
    if not file.exists():
        # Making a hard link is atomic, so processes that start together agree on one key.
        draft = file.with_suffix(f".{os.getpid()}")
        draft.touch(mode=0o600)
        draft.write_text(secrets.token_urlsafe(32))
        with suppress(FileExistsError):
            file.hardlink_to(draft)
        draft.unlink()
    if kept := file.read_text().strip():
        return kept
    raise InputError(f"{file} is empty. Restore it, or delete it and lose the links already sent.")


def former_secrets(settings: Settings) -> list[str]:
    """Returns the old keys of the settings and the home, and its key if a setting replaced it."""
    given = (reveal(settings.old_secret_keys) or "").replace(",", " ").split()
    return [*given, *of_home(settings)[0 if settings.secret_key else 1 :]]


def of_home(settings: Settings) -> list[str]:
    """Returns the keys that the home holds: its present one, and then its former ones."""
    files = (settings.home / name for name in (_FILE, _FORMER_FILE))
    return [key for file in files if file.exists() for key in file.read_text().strip().splitlines()]


def keep(settings: Settings, keys: Iterable[str]) -> bool:
    """Adds keys to the home, where the first becomes the present one. No key is ever dropped.

    Returns whether anything changed.
    """
    before = of_home(settings)
    after = list(dict.fromkeys([*keys, *before]))
    if after == before:
        return False
    _write(settings.home / _FORMER_FILE, "\n".join(after[1:]))
    _write(settings.home / _FILE, after[0])
    return True


def check(database: Database, links: Links, *, accept: bool = False) -> None:
    """Refuses a key that the database does not know: other processes would reject its links."""
    current, *former = links.fingerprints()
    with database.read() as session:
        known = processes.key_fingerprints(session)
    if current in known:
        return
    if known and known.isdisjoint(former) and not accept:
        raise InputError(
            "This secret key is not the one that signed the links already sent. Give every "
            "process the same CITEWIRE_SECRET_KEY, or name the former one in "
            "CITEWIRE_OLD_SECRET_KEYS. If it is lost, run: citewire doctor --accept-key"
        )
    with database.write() as session:
        processes.add_key(session, current)


def _write(file: Path, text: str) -> None:
    with replacing(file) as draft:
        draft.write_text(text)
