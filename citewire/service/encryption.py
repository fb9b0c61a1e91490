"""Encrypts users' secrets in the database, and what a form hands on in the next page's address."""

import zlib
from base64 import urlsafe_b64encode
from typing import TypeVar

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from pydantic import TypeAdapter

from citewire.model.errors import InputError
from citewire.service import keys
from citewire.service.installation import Installation

_T = TypeVar("_T")


class DecryptionError(InputError):
    """None of the installation's secret keys opens a stored value."""


def encrypt(app: Installation, text: str) -> str:
    """Returns a token that only this installation's secret key can read or alter."""
    return _cipher(app).encrypt(text.encode()).decode()


def decrypt(app: Installation, token: str) -> str:
    """Returns the text of a token that was made with the present secret key or a former one."""
    try:
        return _cipher(app).decrypt(token.encode()).decode()
    except InvalidToken:
        raise DecryptionError(
            "It was stored under a secret key that Citewire no longer has. Enter it again, "
            "or name the former key in CITEWIRE_OLD_SECRET_KEYS."
        ) from None


def seal(app: Installation, reader: str, value: object) -> str:
    """Returns the value as a token for an address, which tells a proxy or a history nothing.

    It opens only for the same `reader`, such as a subscriber's uid. So nobody can make a link that
    shows their text on another's page.
    """
    packed = zlib.compress(TypeAdapter(type(value)).dump_json(value))
    return _cipher(app, f"{type(value).__name__} for {reader}").encrypt(packed).decode()


def unseal(app: Installation, reader: str, token: str, kind: type[_T]) -> _T | None:
    """Returns the value, or None unless the token is one of this kind for this reader."""
    if not token:
        return None
    try:
        packed = _cipher(app, f"{kind.__name__} for {reader}").decrypt(token.encode())
    except InvalidToken:
        return None
    return TypeAdapter(kind).validate_json(zlib.decompress(packed))


def _cipher(app: Installation, label: str = "stored secrets") -> MultiFernet:
    secrets = [keys.secret(app.settings), *keys.former_secrets(app.settings)]
    return MultiFernet([Fernet(_derived_key(secret, label)) for secret in secrets])


def _derived_key(secret: str, label: str) -> bytes:
    """The label makes this key independent of the others, and of those that sign links."""
    derivation = HKDF(SHA256(), length=32, salt=None, info=f"citewire {label}".encode())
    return urlsafe_b64encode(derivation.derive(secret.encode()))
