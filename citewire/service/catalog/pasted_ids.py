"""Reads a paper's identifier from a pasted id or link. A link is only parsed, and never opened."""

import re
from urllib.parse import unquote

from citewire.formats.bibliographies.mentions import mentioned
from citewire.model import identifiers

_LINK = re.compile(r"(?:https?://|(?:[\w-]+\.)+[a-z]{2,}/)\S+", re.IGNORECASE | re.ASCII)
_PAGES = {
    r"nature\.com/articles/([\w.-]+?)(?:\.pdf)?": "10.1038/{}",
    r"(?:huggingface\.co/papers|alphaxiv\.org/\w+)/([\d.v]+)": "{}",
    r"openalex\.org/(?:works/)?[Ww](\d+)": identifiers.OPENALEX + "W{}",
    r"semanticscholar\.org/paper/(?:[^/]+/)?([0-9a-f]{40})": identifiers.SEMANTIC_SCHOLAR + "{}",
}
"""The pages whose address has only a part of the identifier, and the whole identifier."""
_SERVICES_KEYS = (identifiers.OPENALEX, identifiers.SEMANTIC_SCHOLAR, identifiers.DBLP)
_BARE_PMID = re.compile(r"[1-9]\d{6,7}", re.ASCII)


def is_link(text: str) -> bool:
    return bool(_LINK.fullmatch(text.strip()))


def identifier_in(text: str, site: str) -> str | None:
    """Return the canonical identifier that the whole text is or links to, if it is one.

    `site` is this installation's address, whose pages of papers count too. A number of seven or
    eight digits is taken for a PMID.
    """
    if len(text := text.strip()) > 2 * identifiers.LONGEST:
        return None
    if text.startswith(own := f"{site}/papers/"):
        return identifiers.canonical(unquote(re.split(r"[?#]", text.removeprefix(own))[0]))
    if known := identifiers.arxiv_id(text) or identifiers.doi(text) or identifiers.pmid(text):
        return known
    if _BARE_PMID.fullmatch(text):
        return identifiers.PUBMED + text
    if is_link(text):
        return _in_link(text)
    is_key = text.startswith(_SERVICES_KEYS) and re.fullmatch(r"\w+:[\w/-]{1,200}", text, re.ASCII)
    return text if is_key else None


def _in_link(link: str) -> str | None:
    for page, whole in _PAGES.items():
        if match := re.fullmatch(rf"(?:https?://)?(?:www\.)?{page}/?(?:[?#].*)?", link, re.ASCII):
            return identifiers.canonical(whole.format(match[1]))
    return next(iter(mentioned(link)), None)
