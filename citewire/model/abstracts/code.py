"""Finds where an abstract says that its paper's code is."""

import re
from functools import lru_cache
from urllib.parse import urlsplit

from citewire.model.abstracts.sentences import split

_ADDRESS = re.compile(
    r"(?:https?://|(?<![\w./@-])(?=(?:www\.)?git(?:hub|lab)\.com/))"
    r"(?:[A-Za-z0-9._~:/?#@!&*+,;=%-]|\\[_#%&~])+"
)
_CODE_HOSTS = frozenset(
    {"github.com", "gitlab.com", "bitbucket.org", "codeberg.org", "anonymous.4open.science"}
)
_CODE_WORD = re.compile(r"\b(?:codes?|codebase|implementations?)\b", re.IGNORECASE)


@lru_cache(maxsize=4096)
def code_link(abstract: str | None) -> str | None:
    """Return the http(s) address at which an abstract says that its code is, if it has one.

    An address on a site that hosts code is preferred to one in a sentence that mentions code.
    """
    if not abstract or not ("http" in abstract or "git" in abstract):
        return None
    mentioned = None
    for sentence in split(abstract):
        mentions_code = _CODE_WORD.search(_ADDRESS.sub("", sentence))
        for match in _ADDRESS.finditer(sentence):
            address = match[0].replace("\\", "").rstrip(".,;:!?*")
            if not address.startswith("http"):
                address = f"https://{address}"
            host = _host(address)
            if host in _CODE_HOSTS and urlsplit(address).path.strip("/"):
                return address
            if host and mentions_code:
                mentioned = mentioned or address
    return mentioned


def _host(address: str) -> str | None:
    """Return the host without "www.", or None unless it is a plain domain name."""
    host = address.split("/")[2].lower().removeprefix("www.")
    return host if re.fullmatch(r"(?:[a-z0-9-]+\.)+[a-z]{2,}", host) else None
