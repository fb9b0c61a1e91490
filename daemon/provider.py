"""The OpenID Connect provider, through Authlib. Import this only if a provider is configured."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from authlib.common.errors import AuthlibBaseError
from authlib.integrations.base_client.errors import MismatchingIssuerError
from authlib.integrations.starlette_client import OAuth
from httpx2 import HTTPError
from starlette.requests import Request
from starlette.responses import Response

from citewire.model.errors import CitewireError
from citewire.model.text import one_line
from citewire.settings import OIDC_METADATA, Settings, reveal

CALLBACK = "/oidc/callback"
_WRONG_CLIENT = ("invalid_client", "unauthorized_client")


class ProviderError(CitewireError):
    """The provider cannot be reached, or its answer cannot be used."""


class RefusedError(ProviderError):
    """The provider, or Authlib's check of its answer, refused. `code` is OAuth's word for why."""

    def __init__(self, code: str, description: str) -> None:
        super().__init__(one_line(f"{code} {description}")[:300])
        self.code = code


class Provider:
    def __init__(self, settings: Settings) -> None:
        self._issuer = str(settings.oidc_issuer)
        self.redirect_uri = settings.site + CALLBACK
        self._client = OAuth().register(
            "provider",
            client_id=settings.oidc_client_id,
            client_secret=reveal(settings.oidc_client_secret),
            server_metadata_url=self._issuer + OIDC_METADATA,
            # Without the challenge method, Authlib uses no PKCE.
            client_kwargs={"scope": "openid email", "code_challenge_method": "S256", "timeout": 10},
        )

    async def begin(self, request: Request) -> Response:
        """Return the redirect to the provider, and keep state and nonce in `request.session`."""
        with self._asking():
            response: Response = await self._client.authorize_redirect(request, self.redirect_uri)
        return response

    async def claims(self, request: Request) -> dict[str, Any]:
        """Return what the provider says of the person whom it has sent back."""
        with self._asking():
            token = await self._client.authorize_access_token(request)
            if not (claims := token.get("userinfo")):
                raise ProviderError(f"{self._issuer} sent no ID token.")
            if claims.get("email") or "userinfo_endpoint" not in self._client.server_metadata:
                return dict(claims)
            # The standard lets a provider give the address only here.
            about = await self._client.userinfo(token=token)
        return {**about, "iss": claims["iss"], "sub": claims["sub"]}

    async def check(self) -> None:
        """Raise an error unless the provider has keys, and does not refuse this client."""
        try:
            with self._asking():
                await self._client.fetch_jwk_set()
                await self._client.fetch_access_token(self.redirect_uri, code="citewire-doctor")
        except RefusedError as error:
            # The code is made up, so even a client that is known is refused, for that reason.
            if error.code in _WRONG_CLIENT:
                raise ProviderError(
                    f"{self._issuer} refuses this client: {error}. "
                    "Check CITEWIRE_OIDC_CLIENT_ID and CITEWIRE_OIDC_CLIENT_SECRET."
                ) from None

    @contextmanager
    def _asking(self) -> Iterator[None]:
        try:
            yield
        except MismatchingIssuerError as error:
            raise ProviderError(
                f"{error.description.partition(' If the provider')[0]} "
                "Set CITEWIRE_OIDC_ISSUER to the issuer of one realm or tenant."
            ) from None
        except AuthlibBaseError as error:
            raise RefusedError(str(error.error), error.description or "") from None
        # Authlib raises the others for a reply that is not JSON, or lacks a field.
        except (HTTPError, ValueError, TypeError, KeyError, RuntimeError) as error:
            cause = one_line(str(error)).partition(" For more information")[0][:200]
            raise ProviderError(
                f"{self._issuer} gave no usable answer ({cause or type(error).__name__}). "
                "Check the provider, the network and CITEWIRE_OIDC_ISSUER."
            ) from None
