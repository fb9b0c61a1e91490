"""The links in mail and feeds. Their paths and tokens must keep working in every later release."""

import hashlib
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


class BadLinkError(InputError):
    def __init__(self, message: str | None = None) -> None:
        super().__init__(
            message
            or "This link is not valid. Mail programs sometimes break long links: "
            "copy the whole of it into the address bar."
        )


class Links:
    def __init__(self, site: str, secret: str) -> None:
        self.site = site
        self._serializer = URLSafeSerializer(
            secret, signer_kwargs={"digest_method": hashlib.sha256}
        )

    def sign(self, purpose: Purpose, *values: str) -> str:
        return self._serializer.dumps(values, salt=purpose.value)

    def read(self, purpose: Purpose, token: str) -> list[str]:
        try:
            return list(self._serializer.loads(token, salt=purpose.value))
        except (BadData, UnicodeError):
            raise BadLinkError from None

    def to(self, purpose: Purpose, *values: str) -> str:
        return f"{self.site}/{purpose}/{self.sign(purpose, *values)}"

    def feed(self, key: str) -> str:
        return f"{self.site}/feeds/{key}.atom"
