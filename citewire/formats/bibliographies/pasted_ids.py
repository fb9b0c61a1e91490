"""Reads a paper's identifier from a pasted id or link. A link is only parsed, and never opened."""

import re

from citewire.formats.bibliographies.mentions import mentioned
from citewire.model import identifiers

_LINK = re.compile(r"(?:https?://|(?:[\w-]+\.)+[a-z]{2,}/)\S+", re.IGNORECASE | re.ASCII)
_PAGES = {
    r"nature\.com/articles/([\w.-]+?)(?:\.e?pdf|/[\w/]+)?": "10.1038/{}",
    r"(?:huggingface|hf)\.co/papers/(\d{4}\.\d{4,5})(?:v\d+)?": "{}",
    r"alphaxiv\.org/\w+/(\d{4}\.\d{4,5})(?:v\d+)?(?:\.pdf)?": "{}",
    r"openalex\.org/(?:works/)?w(\d+)": identifiers.OPENALEX + "W{}",
    r"semanticscholar\.org/paper/(?:[^/]+/)?([0-9a-f]{40})": identifiers.SEMANTIC_SCHOLAR + "{}",
}
"""The pages whose address has only a part of the identifier, and the whole identifier."""
_SERVICES_KEYS = (identifiers.OPENALEX, identifiers.SEMANTIC_SCHOLAR, identifiers.DBLP)
_BARE_PMID = re.compile(r"[1-9]\d{6,7}", re.ASCII)


def is_link(text: str) -> bool:
    return bool(_LINK.fullmatch(text.strip()))


def identifier_in(text: str) -> str | None:
    """Return the canonical identifier that the whole text is or links to, if it is one.

    The full stop that ends a citation is no part of it. Seven or eight digits are a PMID.
    """
    text = text.strip().removeprefix("<").rstrip(".,;>")
    if len(text) > 2 * identifiers.LONGEST:
        return None
    if known := identifiers.arxiv_id(text) or identifiers.pmid(text) or in_page_address(text):
        return known
    if _BARE_PMID.fullmatch(text):
        return identifiers.PUBMED + text
    if is_link(text) or identifiers.doi(text):
        return next(iter(mentioned(text)), None)
    is_key = text.startswith(_SERVICES_KEYS) and re.fullmatch(r"\w+:[\w/-]{1,200}", text, re.ASCII)
    return text if is_key else None


def in_page_address(link: str) -> str | None:
    """Return the identifier if this is the link to a page at Nature, Hugging Face or the like."""
    for page, whole in _PAGES.items():
        address = rf"(?:https?://)?(?:www\.)?{page}/?(?:[?#].*)?"
        if match := re.fullmatch(address, link.lower(), re.ASCII):
            return whole.format(match[1])
    return None
