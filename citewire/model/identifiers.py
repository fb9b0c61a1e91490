"""Identifiers of papers and people, and the canonical form of each.

The form of a paper's identifier shows its scheme: `2403.10116` and `hep-th/9711200` are arXiv ids,
`10.1000/abc` is a DOI, and `pmid:`, `dblp:`, `s2:` and `openalex:` prefix those services' own keys.
Anything else is opaque, and equal only to itself.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from urllib.parse import quote, unquote

PUBMED = "pmid:"
DBLP = "dblp:"
SEMANTIC_SCHOLAR = "s2:"
OPENALEX = "openalex:"
LONGEST = 500
"""The most characters in an identifier. PostgreSQL cannot index much longer values."""

_ARXIV = re.compile(
    r"(?:arxiv[:\s]\s*|oai:arxiv\.org:|10\.48550/arxiv\."
    r"|(?:https?://)?(?:\w+\.)?arxiv\.org/(?:abs|pdf|html)/)?"
    r"(?:(?P<new>\d\d[01]\d\.\d{4,5})|(?P<archive>[a-z-]+)(?:\.[a-z]{2})?/(?P<number>\d{7}))"
    r"(?:v\d+)?(?:\.pdf)?/?(?:[?#].*|\s+\[[\w.-]+\])?",
    re.ASCII,
)
_DOI = re.compile(
    r"(?:doi[:\s]\s*)?(?P<resolver>(?:https?://)?(?:dx\.|www\.)?doi\.org/)?"
    r"(?P<doi>10\.\d{4,9}(?:/|%2f)\S{1,480})"
)
BEFORE_A_PMID = (
    r"(?:(?:pmid|pubmed[ _]?id)\s?[:=#-]?\s*|pubmed:\s*|info:pmid/"
    r"|(?:https?://)?(?:www\.)?(?:pubmed\.ncbi\.nlm\.nih\.gov|pubmed\.gov"
    r"|ncbi\.nlm\.nih\.gov/(?:m/)?pubmed|europepmc\.org/(?:article|abstract)/med)/(?:\?term=)?)"
)
"""A pattern for the labels and addresses that show a number to be a PMID, in lower case."""
_PMID = re.compile(rf"{BEFORE_A_PMID}0*([1-9]\d{{0,8}})/?(?:[?#].*)?", re.ASCII)
_ISSN = re.compile(r"(?:[ep]?-?issn[:\s]?\s*)?(\d{4})[-‐‑–— ]?(\d{3}[\dx])", re.ASCII)
_PID = r"(?:\d{2,3}/\d+(?:-\d+)?|[a-z]/[\w=-]+)"
_PID_OR_PAGE = re.compile(
    rf"(?:pid:\s*)?({_PID})"
    r"|(?:https?://)?(?:www\.)?(?i:dblp\.(?:org|uni-trier\.de|dagstuhl\.de))"
    rf"/pid/({_PID})(?:\.[a-z]+)?/?(?:[?#].*)?",
    re.ASCII,
)


@lru_cache(maxsize=1 << 15)
def doi(text: str) -> str | None:
    """Return the DOI in lower case if the whole text is a DOI or a doi.org URL, else None."""
    match = _DOI.fullmatch(_pasted(text).lower())
    if not match:
        return None
    if match["resolver"]:
        return unquote(re.split(r"[?#]", match["doi"])[0])
    return match["doi"] if "/" in match["doi"] else unquote(match["doi"])


@lru_cache(maxsize=1 << 15)
def arxiv_id(text: str) -> str | None:
    """Return the arXiv id without its version if the text is an id, a URL or arXiv's own DOI."""
    match = _ARXIV.fullmatch(doi(text) or _pasted(text).lower())
    if not match:
        return None
    return match["new"] or f"{match['archive']}/{match['number']}"


@lru_cache(maxsize=1 << 15)
def pmid(text: str) -> str | None:
    """Return `pmid:N` if the text is a labelled PMID or a link to PubMed or Europe PMC.

    A bare number is not taken for a PMID, since a corpus may number its papers.
    """
    match = _PMID.fullmatch(_pasted(text).lower())
    return PUBMED + match[1] if match else None


def issn(text: str) -> str | None:
    """Return the ISSN as `1234-567X` if the text is one, with the right check digit."""
    match = _ISSN.fullmatch(_pasted(text).lower())
    if not match:
        return None
    digits = [10 if digit == "x" else int(digit) for digit in match[1] + match[2]]
    checksum = sum(digit * (8 - place) for place, digit in enumerate(digits))
    return None if checksum % 11 else f"{match[1]}-{match[2].upper()}"


def issns(texts: Iterable[str | None]) -> tuple[str, ...]:
    """Return the valid ISSNs among the texts, each once and sorted."""
    return tuple(sorted({found for text in texts if text and (found := issn(text))}))


def lacks_a_digit(identifier: str) -> bool:
    """Whether this is an arXiv id with four digits after the dot. Since 2015 there are five."""
    return len(identifier) == 9 and identifier >= "1501" and bool(arxiv_id(identifier))


@lru_cache(maxsize=1 << 15)
def canonical(text: str) -> str:
    """Return the form in which a paper's identifier is stored and compared."""
    return arxiv_id(text) or doi(text) or pmid(text) or text.strip()


def preferred(identifiers: Iterable[str]) -> str:
    """Return the one of a paper's canonical identifiers that most services know."""
    candidates = sorted(identifiers)

    def rank(identifier: str) -> tuple[bool, ...]:
        prefixed = (identifier.startswith(p) for p in (PUBMED, SEMANTIC_SCHOLAR, OPENALEX, DBLP))
        return (bool(arxiv_id(identifier)), bool(doi(identifier)), *prefixed)

    return max(candidates, key=rank) if len(candidates) > 1 else candidates[0]


def address(identifier: str) -> str | None:
    """Return the URL of the paper's page, given its canonical identifier."""
    if arxiv_id(identifier):
        return f"https://arxiv.org/abs/{identifier}"
    if doi(identifier):
        return f"https://doi.org/{quote(identifier)}"
    for prefix, site in (
        (PUBMED, "https://pubmed.ncbi.nlm.nih.gov/"),
        (DBLP, "https://dblp.org/rec/"),
        (SEMANTIC_SCHOLAR, "https://www.semanticscholar.org/paper/"),
        (OPENALEX, "https://openalex.org/"),
    ):
        if identifier.startswith(prefix):
            return site + quote(identifier.removeprefix(prefix))
    return None


def pid(text: str) -> str | None:
    """Return the DBLP person id if the text is one, or is the URL of a person's page."""
    match = _PID_OR_PAGE.fullmatch(_pasted(text))
    return (match[1] or match[2]) if match else None


def _pasted(text: str) -> str:
    """Remove the non-breaking and zero-width spaces that get copied from web pages."""
    if not text.isascii():
        text = re.sub("[\u200b\u2060\ufeff]", "", text).replace("\xa0", " ")
    return text.strip()
