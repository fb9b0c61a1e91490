"""One installation of Citewire: what every use case is given."""

import os
import secrets
from email.headerregistry import Address
from functools import cached_property
from pathlib import Path
from urllib.parse import urlsplit

from citewire.mail.addresses import parse_sender
from citewire.mail.compose import Composer
from citewire.mail.links import Links
from citewire.model.clock import Clock
from citewire.model.errors import InputError
from citewire.service.gate import SharedGate
from citewire.service.outside import Outside
from citewire.settings import Settings, reveal
from citewire.store.database import Database


class Installation:
    def __init__(self, settings: Settings, clock: Clock, *, interactive: bool = False) -> None:
        """`interactive` says that a person waits on this process, so its requests go first."""
        self.settings = settings
        self.clock = clock
        self._interactive = interactive
        try:
            settings.home.mkdir(mode=0o700, parents=True, exist_ok=True)
            secret = reveal(settings.secret_key) or _kept_secret(settings.home / "secret_key")
        except OSError as error:
            raise InputError(
                f"Cannot use {settings.home} as Citewire's home: {error.strerror}. "
                "Set CITEWIRE_HOME to a folder that you can write to."
            ) from None
        self.database = Database(settings.database)
        self.links = Links(settings.site, secret)
        self.composer = Composer(_sender(settings), self.links)

    @cached_property
    def outside(self) -> Outside:
        gate = SharedGate(self.database, self.clock, interactive=self._interactive)
        return Outside(self.settings, gate)

    def close(self) -> None:
        if "outside" in vars(self):
            self.outside.http.close()
        self.database.close()


def _kept_secret(file: Path) -> str:
    if not file.exists():
        # A link appears whole or not at all, so processes that start together agree on one key.
        draft = file.with_suffix(f".{os.getpid()}")
        draft.touch(mode=0o600)
        draft.write_text(secrets.token_urlsafe(32))
        try:
            file.hardlink_to(draft)
        except FileExistsError:
            pass
        finally:
            draft.unlink()
    if secret := file.read_text().strip():
        return secret
    raise InputError(f"{file} is empty. Restore it, or delete it and lose the links already sent.")


def _sender(settings: Settings) -> Address:
    if settings.mail_from:
        return parse_sender(settings.mail_from)
    try:
        return parse_sender(f"citewire@{urlsplit(settings.site).hostname}")
    except InputError:
        return Address("Citewire", "citewire", "localhost")
