"""The links in mail and feeds. Their paths and tokens must keep working in every later release."""

import hashlib
from datetime import datetime
from enum import StrEnum

from itsdangerous import BadData, URLSafeSerializer

from citewire.model.errors import InputError


class Purpose(StrEnum):
    """A token is signed for one of these and is worthless for the others."""

    SIGNUP = "start"
    CONFIRM = "confirm"
    DIGEST = "digests"
    FEEDBACK = "feedback"
    UNSUBSCRIBE = "unsubscribe"
    MESSAGE = "mail"
    BROWSER = "browser"
    LOGIN = "login"
    SESSION = "session"
    FORM = "form"
    ADDRESS = "address"
    OPERATOR_LOGIN = "operator/login"
    OPERATOR_SESSION = "operator/session"


class BadLinkError(InputError):
    def __init__(self, message: str | None = None) -> None:
        super().__init__(
            message
            or "This link is not valid. Mail programs sometimes break long links: "
            "copy the whole of it into the address bar."
        )


class ExpiredLinkError(BadLinkError):
    def __init__(self) -> None:
        super().__init__("This link has expired. Ask for a new one.")


class Links:
    def __init__(self, site: str, secret: str) -> None:
        self.site = site
        self._serializer = URLSafeSerializer(
            secret, signer_kwargs={"digest_method": hashlib.sha256}
        )

    def sign(self, purpose: Purpose, *values: str, until: datetime | None = None) -> str:
        expiry = [str(int(until.timestamp()))] if until else []
        return self._serializer.dumps([*values, *expiry], salt=purpose.value)

    def read(self, purpose: Purpose, token: str, *, now: datetime | None = None) -> list[str]:
        """The values that were signed. An expiry is the last of them, and `now` checks it."""
        try:
            values = list(self._serializer.loads(token, salt=purpose.value))
        except (BadData, UnicodeError):
            raise BadLinkError from None
        if now and now.timestamp() > int(values[-1]):
            raise ExpiredLinkError
        return values

    def to(self, purpose: Purpose, *values: str, until: datetime | None = None) -> str:
        return f"{self.site}/{purpose}/{self.sign(purpose, *values, until=until)}"

    def feed(self, key: str) -> str:
        return f"{self.site}/feeds/{key}.atom"
