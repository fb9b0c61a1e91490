"""The settings, database, clock and clients of one installation. Every use case takes them."""

from email.headerregistry import Address
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar
from urllib.parse import urlsplit

from citewire.display.links import Links
from citewire.mail.addresses import parse_sender
from citewire.mail.compose import Composer
from citewire.mail.signing import Signer
from citewire.model.clock import Clock
from citewire.model.errors import InputError
from citewire.service import home, keys
from citewire.service.rate_limits import SharedRateLimiter
from citewire.settings import Settings
from citewire.store.database import Database

if TYPE_CHECKING:
    from citewire.service.clients import Clients

_T = TypeVar("_T")


class Installation:
    def __init__(self, settings: Settings, clock: Clock, *, interactive: bool = False) -> None:
        """Set `interactive` if a person waits for this process: its requests then go first."""
        self.settings = settings
        self.clock = clock
        self._caches: dict[type, Any] = {}
        self._interactive = interactive
        try:
            home.prepare(settings)
            self.links = Links(settings.site, keys.secret(settings), keys.former_secrets(settings))
        except OSError as error:
            raise InputError(
                f"Cannot use {settings.home} as Citewire's home: {error.strerror}. "
                "Set CITEWIRE_HOME to a folder that you can write to."
            ) from None
        self._home_as_opened = home.identity(settings)
        self.database = Database(settings.database)
        self.composer = Composer(_sender(settings), self.links)
        self.signer = None
        if key_file := settings.dkim_key_file:
            domain = self.composer.sender.domain
            self.signer = Signer.from_file(domain, settings.dkim_selector, key_file)

    @cached_property
    def clients(self) -> "Clients":
        from citewire.service.clients import Clients  # Slow to load, and many commands need none.

        limiter = SharedRateLimiter(self.database, self.clock, interactive=self._interactive)
        return Clients(self.settings, limiter)

    def cache(self, kind: type[_T]) -> _T:
        """Returns this installation's one instance of a class that keeps things in memory."""
        found: _T = self._caches.get(kind) or self._caches.setdefault(kind, kind())
        return found

    def has_lost_its_files(self) -> bool:
        """Returns whether the home, its key or the SQLite database was deleted or replaced."""
        return home.identity(self.settings) != self._home_as_opened or self.database.is_gone()

    def close(self) -> None:
        if "clients" in vars(self):
            self.clients.http.close()
        self.database.close()


def _sender(settings: Settings) -> Address:
    if settings.mail_from:
        return parse_sender(settings.mail_from)
    try:
        return parse_sender(f"citewire@{urlsplit(settings.site).hostname}")
    except InputError:
        return Address("Citewire", "citewire", "localhost")
