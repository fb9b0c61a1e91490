"""Logging in to a mail server with an OAuth 2.0 access token (XOAUTH2)."""

import hashlib
import json
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from citewire.mail.faults import one_line
from citewire.model.clock import Clock
from citewire.model.errors import CitewireError

_RENEW_EARLY_SECONDS = 120


class TokenError(CitewireError):
    """No access token could be fetched. `refused` means that the credentials are wrong."""

    def __init__(self, message: str, *, refused: bool) -> None:
        super().__init__(message)
        self.refused = refused


@dataclass(frozen=True, slots=True)
class OAuthClient:
    """Uses the refresh token if there is one, and otherwise the client credentials grant."""

    token_url: str
    client_id: str
    client_secret: str | None = field(repr=False)
    refresh_token: str | None = field(repr=False)
    scope: str | None
    cache: Path
    """Holds the access token, and the latest refresh token: Microsoft issues one on each use."""
    clock: Clock

    def log_in(
        self, user: str, authenticate: Callable[[str], object], refusal: type[Exception]
    ) -> None:
        """Call `authenticate` with the XOAUTH2 string. If it refuses a cached token, renew that."""
        cached = self._read_cache()
        if cached.get("expires_at", 0) > self.clock.now().timestamp() + _RENEW_EARLY_SECONDS:
            with suppress(refusal):
                authenticate(_xoauth2(user, cached["access_token"]))
                return
        authenticate(_xoauth2(user, self._renew(cached.get("refresh_token", self.refresh_token))))

    def _renew(self, refresh_token: str | None) -> str:
        import httpx  # Slow to load, and every command reads the settings that hold this.

        form = {
            "grant_type": "refresh_token" if refresh_token else "client_credentials",
            "client_id": self.client_id,
            "client_secret": self.client_secret,
            "refresh_token": refresh_token,
            "scope": self.scope,
        }
        try:
            reply = httpx.post(
                self.token_url, data={k: v for k, v in form.items() if v}, timeout=30
            )
            answer = dict(reply.json())
            if reply.status_code in (400, 401, 403):
                why = one_line(f"{answer.get('error')} {answer.get('error_description', '')}")
                raise TokenError(
                    f"{self.token_url} refused to issue an access token: {why[:300].rstrip('.')}. "
                    "Check the CITEWIRE_OAUTH_* settings; a secret or token may have expired.",
                    refused=True,
                )
            token, lifetime = str(answer["access_token"]), float(answer.get("expires_in", 0))
        except (httpx.HTTPError, ValueError, TypeError, KeyError) as error:
            cause = error if isinstance(error, httpx.HTTPError) else f"status {reply.status_code}"
            raise TokenError(
                f"{self.token_url} gave no access token ({cause}). "
                "Check the network and CITEWIRE_OAUTH_TOKEN_URL.",
                refused=False,
            ) from None
        self._write_cache(
            access_token=token,
            expires_at=self.clock.now().timestamp() + lifetime,
            refresh_token=refresh_token and answer.get("refresh_token", refresh_token),
        )
        return token

    def _fingerprint(self) -> str:
        """Return a hash of the settings, so that new settings start with an empty cache."""
        settings = [self.token_url, self.client_id, self.refresh_token, self.scope]
        return hashlib.sha256(json.dumps(settings).encode()).hexdigest()

    def _read_cache(self) -> dict[str, Any]:
        try:
            return dict(json.loads(self.cache.read_bytes())[self._fingerprint()])
        except (OSError, ValueError, TypeError, KeyError):
            return {}

    def _write_cache(self, **tokens: object) -> None:
        draft = self.cache.with_suffix(f".{os.getpid()}-{threading.get_ident()}")
        with suppress(OSError):  # A full disk must not stop the mail that reports it.
            draft.touch(mode=0o600)
            draft.write_text(json.dumps({self._fingerprint(): tokens}), encoding="utf-8")
            draft.replace(self.cache)


def _xoauth2(user: str, token: str) -> str:
    return f"user={user}\x01auth=Bearer {token}\x01\x01"
