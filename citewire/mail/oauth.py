"""Logging in to a mail server with an OAuth 2.0 access token (XOAUTH2)."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from citewire.atomic_file import replacing
from citewire.model.clock import Clock
from citewire.model.errors import CitewireError
from citewire.model.text import one_line

_RENEW_EARLY_SECONDS = 120
_TRY_LATER = ("temporarily_unavailable", "server_error", "slow_down", "rate_limit_exceeded")
"""The error codes with which a provider says that the credentials are not the cause."""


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

    def log_in(self, authenticate: Callable[[str], object], refusal: type[Exception]) -> None:
        """Call `authenticate` with an access token. If it refuses a cached one, renew that."""
        cached = self._read_cache()
        if cached.get("expires_at", 0) > self.clock.now().timestamp() + _RENEW_EARLY_SECONDS:
            with suppress(refusal):
                authenticate(cached["access_token"])
                return
        authenticate(self._renew(cached.get("refresh_token", self.refresh_token)))

    def _renew(self, refresh_token: str | None) -> str:
        # These are slow to load, and every command reads the settings that hold this class.
        from authlib.integrations.httpx_client import OAuth2Client, OAuthError
        from httpx2 import HTTPError

        try:
            with OAuth2Client(
                self.client_id,
                self.client_secret,
                token_endpoint_auth_method="client_secret_post" if self.client_secret else "none",
                scope=self.scope,
                timeout=30,
            ) as client:
                answer = (
                    client.refresh_token(self.token_url, refresh_token)
                    if refresh_token
                    else client.fetch_token(self.token_url, grant_type="client_credentials")
                )
            token, lifetime = str(answer["access_token"]), float(answer.get("expires_in", 0))
        except OAuthError as error:
            why = one_line(f"{error.error} {error.description}")
            raise TokenError(
                f"{self.token_url} refused to issue an access token: {why[:300].rstrip('.')}. "
                "Check the CITEWIRE_OAUTH_* settings; a secret or token may have expired.",
                refused=error.error not in _TRY_LATER,
            ) from None
        except (HTTPError, ValueError, TypeError, KeyError) as error:
            cause = one_line(str(error)) if isinstance(error, HTTPError) else "its reply had none"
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
        # A full disk must not stop the mail that reports it.
        with suppress(OSError), replacing(self.cache) as draft:
            draft.write_text(json.dumps({self._fingerprint(): tokens}), encoding="utf-8")
