"""DKIM signatures."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from citewire.model.errors import InputError

# RFC 8058 honours one-click unsubscribing only if its two headers are signed.
# Date and Message-ID are left out: Amazon SES replaces them, which would break the signature.
_SIGNED = (
    b"from to subject mime-version content-type list-id list-unsubscribe list-unsubscribe-post"
).split()


@dataclass(frozen=True, slots=True)
class Signer:
    domain: str
    selector: str
    key: bytes = field(repr=False)

    @classmethod
    def from_file(cls, domain: str, selector: str, key_file: Path) -> Self:
        import dkim  # Slow to load, and most installations have no key.

        try:
            signer = cls(domain, selector, key_file.read_bytes())
            signer.sign(b"From: test@example.org\r\n\r\n")
        except (OSError, dkim.DKIMException, ValueError) as error:
            cause = error.strerror if isinstance(error, OSError) else "it is no RSA key in PEM form"
            raise InputError(
                f"Cannot sign with CITEWIRE_DKIM_KEY_FILE ({key_file}): {cause}. "
                "Make a key with: openssl genrsa -out dkim.pem 2048"
            ) from None
        return signer

    def sign(self, content: bytes) -> bytes:
        import dkim

        header: bytes = dkim.sign(
            content,
            self.selector.encode(),
            self.domain.encode(),
            self.key,
            canonicalize=(b"relaxed", b"relaxed"),
            include_headers=_SIGNED,
        )
        return header + content
