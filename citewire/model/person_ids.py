"""Identifiers of people beyond DBLP's pids: ORCID iDs, and OpenAlex's authors.

An author at OpenAlex has the key `openalex:A5000000001`. With an ORCID iD in place of the A number,
the key stands for all of OpenAlex's profiles with that iD, since it often splits one person.
"""

import re

from citewire.model import identifiers
from citewire.model.errors import InputError

_ORCID = re.compile(
    r"(?:orcid(?: id)?:?\s*|(?:https?://)?(?:www\.)?orcid\.org/)?"
    r"(\d{4})[-– ]?(\d{4})[-– ]?(\d{4})[-– ]?(\d{3}[\dx])/?(?:[?#].*)?",
    re.ASCII | re.IGNORECASE,
)
_OPENALEX_AUTHOR = re.compile(
    r"(?:openalex:\s*|(?:https?://)?(?:www\.|api\.)?openalex\.org/(?:authors/|people/)?)?"
    r"(a\d{8,12})/?(?:[?#].*)?",
    re.ASCII | re.IGNORECASE,
)


def orcid_in(text: str) -> str | None:
    """Return the ORCID iD that the text spells, bare or as a URL. A mistyped one is an error."""
    if not (match := _ORCID.fullmatch(text.strip())):
        return None
    orcid, total = "-".join(match.groups()).upper(), 0
    for digit in orcid.replace("-", "")[:-1]:
        total = (total + int(digit)) * 2
    if "0123456789X"[(12 - total) % 11] != orcid[-1]:  # The check digit of ISO 7064, MOD 11-2.
        raise InputError(f"{orcid} is not a valid ORCID iD. Check it for a mistyped digit.")
    return orcid


def at_openalex(text: str) -> str | None:
    """Return what follows `openalex:`, by which a person asks for OpenAlex rather than DBLP."""
    prefix, _, rest = text.strip().partition(":")
    return rest.strip() if f"{prefix.lower()}:" == identifiers.OPENALEX else None


def openalex_author(text: str) -> str | None:
    """Return the author's key if the text is such a key, an A number or the URL of a profile."""
    if match := _OPENALEX_AUTHOR.fullmatch(text.strip()):
        return identifiers.OPENALEX + match[1].upper()
    orcid = orcid_in(at_openalex(text) or "")
    return orcid and identifiers.OPENALEX + orcid


def author_id(text: str) -> str | None:
    """Return the key under which papers list the author with this id, or None for a name.

    It is an `Author.pid`, or one of `Paper.openalex_authors`. Only OpenAlex lists papers by ORCID.
    """
    if orcid := orcid_in(text):
        return identifiers.OPENALEX + orcid
    return identifiers.pid(text) or openalex_author(text)
