"""E-mail addresses as people type them."""

import re
from collections.abc import Iterable
from email.headerregistry import Address

from email_validator import EmailNotValidError, ValidatedEmail, validate_email

from citewire.model.errors import InputError

_LONGEST = 500
# People do not quote a name that has a comma or an accent, though the standard asks them to.
_NAMED = re.compile(r"(?P<name>[^<>@\r\n]*)<(?P<address>[^<>]*)>")


def normalise(text: str) -> str:
    """Return the address without a display name and in lower case, as it is stored."""
    return _validate(text).normalized.lower()


def on_the_wire(address: str) -> str:
    """Return the address with its domain in ASCII, which every mail server accepts."""
    return str(_validate(address).ascii_email)


def is_in_domains(address: str, domains: Iterable[str]) -> bool:
    """Return whether a normalised address is at one of these domains, or at a subdomain."""
    return f".{address.partition('@')[2]}".endswith(tuple(f".{domain}" for domain in domains))


def parse_sender(text: str) -> Address:
    """Parse `Name <address>`. A bare address gets the name "Citewire"."""
    named = _NAMED.fullmatch(text.strip())
    name = named and named["name"].strip('" ')
    return Address(name or "Citewire", addr_spec=on_the_wire(text))


def _validate(text: str) -> ValidatedEmail:
    text = text.strip().removeprefix("mailto:")
    if not text:
        raise InputError("The e-mail address is missing. Write it like ada@example.org.")
    try:
        if len(text) > _LONGEST:
            raise EmailNotValidError("It is too long.")
        named = _NAMED.fullmatch(text)
        return validate_email(
            named["address"].strip() if named else text,
            allow_smtputf8=False,
            check_deliverability=False,
            test_environment=True,
        )
    except EmailNotValidError as error:
        raise InputError(
            f"{text[:80]!r} is not an e-mail address. {error} Write it like ada@example.org."
        ) from None
