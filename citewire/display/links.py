"""The links in mail and feeds. Their paths and tokens must keep working in every later release."""

import hashlib
import re
from collections.abc import Sequence
from datetime import datetime
from enum import StrEnum
from functools import lru_cache

from itsdangerous import BadData, URLSafeSerializer

from citewire.model.errors import InputError


class Purpose(StrEnum):
    """What a token is for. A token signed for one purpose is not valid for another."""

    SIGNUP = "start"
    CONFIRM = "confirm"
    DIGEST = "digests"
    FEEDBACK = "feedback"
    WHY = "why"
    SAVE = "save"
    WATCH = "watch"
    UNSUBSCRIBE = "unsubscribe"
    LEAVE_GROUP = "leave-group"
    MESSAGE = "mail"
    BROWSER = "browser"
    LOGIN = "login"
    JOIN = "join"
    IDENTITY = "oidc/confirm"
    NEW_ADDRESS = "oidc/new-address"
    PROVIDER_COOKIE = "oidc"
    SESSION = "session"
    FORM = "form"
    NOTICE = "notice"
    NOTICE_TEXT = "notice/text"
    QUERY = "query"
    RESULTS = "results"
    ADDRESS = "address"
    OPERATOR_LOGIN = "operator/login"
    OPERATOR_SESSION = "operator/session"


_VALID_WITH_OLD_KEYS = {
    Purpose.UNSUBSCRIBE,
    Purpose.FEEDBACK,
    Purpose.DIGEST,
    Purpose.WHY,
    Purpose.SAVE,
    Purpose.WATCH,
    Purpose.LEAVE_GROUP,
    Purpose.QUERY,
    Purpose.RESULTS,
}
"""The links in digests and to results. An old key may have leaked, so it opens no account."""


class BadLinkError(InputError):
    def __init__(self, message: str | None = None) -> None:
        super().__init__(
            message
            or "This link is not valid. Mail programs sometimes break long links: "
            "copy the whole of it into the address bar."
        )


class ExpiredLinkError(BadLinkError):
    def __init__(self) -> None:
        super().__init__("This link has expired or was used. Ask for a new one.")


class Links:
    def __init__(self, site: str, secret: str, former_secrets: Sequence[str] = ()) -> None:
        self.site = site
        self._secrets = [secret, *former_secrets]
        self._serializer = _serializer([secret])
        self._lenient = _serializer([*former_secrets, secret])
        # A message has most of its links twice, and a paper's links differ only in their purpose.
        payload = lru_cache(maxsize=256)(self._serializer.dump_payload)
        signers = {purpose: self._serializer.make_signer(purpose.value) for purpose in Purpose}
        self._signed = lru_cache(maxsize=256)(
            lambda purpose, values: signers[purpose].sign(payload(values)).decode()
        )

    def fingerprints(self) -> list[str]:
        """Return a signature by each key, the current one first. They do not reveal the keys."""
        return [_serializer([key]).dumps([], salt="fingerprint") for key in self._secrets]

    def sign(self, purpose: Purpose, *values: str, until: datetime | None = None) -> str:
        expiry = [str(int(until.timestamp()))] if until else []
        return self._signed(purpose, (*values, *expiry))

    def read(self, purpose: Purpose, token: str, *, now: datetime | None = None) -> list[str]:
        """Return the signed values. With `now`, the last one is checked as the expiry time."""
        serializer = self._lenient if purpose in _VALID_WITH_OLD_KEYS else self._serializer
        try:
            values = list(serializer.loads(token, salt=purpose.value))
        except (BadData, UnicodeError):
            raise BadLinkError from None
        if now and now.timestamp() > int(values[-1]):
            raise ExpiredLinkError
        return values

    def to(self, purpose: Purpose, *values: str, until: datetime | None = None) -> str:
        return f"{self.site}/{purpose}/{self.sign(purpose, *values, until=until)}"

    def to_rate(self, uid: str, paper_id: str, collection_id: int | None = None) -> str:
        """Return the link that rates a paper, for one collection if that is given."""
        within = [str(collection_id)] if collection_id else []
        return self.to(Purpose.FEEDBACK, uid, paper_id, *within)

    def reissue(self, text: str, old_uid: str, new_uid: str) -> str:
        """Return a digest's text with its links signed for a subscriber's new uid."""

        def signed_again(found: re.Match[str]) -> str:
            purpose = Purpose(found[1])
            try:
                values = self.read(purpose, found[2])
            except BadLinkError:
                return found[0]
            return f"/{purpose}/" + self.sign(
                purpose, *(new_uid if value == old_uid else value for value in values)
            )

        purposes = "|".join(_VALID_WITH_OLD_KEYS)
        return re.sub(rf"/({purposes})/(\.?[\w-]+\.[\w-]+)", signed_again, text)

    def feed(self, key: str) -> str:
        return f"{self.site}/feeds/{key}.atom"

    def calendar(self, key: str) -> str:
        return f"{self.site}/calendars/{key}.ics"


def _serializer(keys: list[str]) -> URLSafeSerializer:
    return URLSafeSerializer(keys, signer_kwargs={"digest_method": hashlib.sha256})
