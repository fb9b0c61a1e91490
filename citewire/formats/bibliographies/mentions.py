"""Finds identifiers in any text: a field, a link, a table cell, TeX or a citation."""

import re
from urllib.parse import unquote

from citewire.formats.text import plain
from citewire.model import identifiers

_MENTION = re.compile(
    r"""
      (?<!\d) (?<!\d\.) (?P<doi> 10\.\d{4,9}/
        (?: (?! [,;](?:10\.\d{4}|https?:|doi:|arxiv:) | </ | <br | \]\( )
            [^\s"“”|{}\\\u3000-\u303f\uff00-\uff65] ){1,480} )
    | (?: arxiv(?:\.org/(?:abs|pdf|html)/ | \s?:?\s? | \ preprint\ ) | (?<![\w/])abs/ )
        (?P<arxiv> \d{4}\.\d{4,5} | [a-z.-]{2,20}/\d{7} ) (?!\d)
    | (?: dblp: | dblp\.(?:org|uni-trier\.de|dagstuhl\.de)/rec/(?:bib\w*/|html/|xml/)? )
        (?P<dblp> \w+/[\w/-]+ )
    | \b(?P<pmid> (?-x:"""
    + identifiers.BEFORE_A_PMID
    + r""") \d{1,9} ) (?![\w-]|\.\d)
    """,
    re.VERBOSE | re.IGNORECASE,
)
_TEX_ESCAPE = re.compile(r"\{\\([_#%&])\}|\\([_#%&])|\{?\\textunderscore\b(?:\{\}|\s|\})?")
_URL = re.compile(r"(?:https?://|\bwww\.|\bdoi\.org/)[^\s{}\"|]+", re.IGNORECASE)
_PLAIN_DOI_URL = re.compile(r"https?://doi\.org/[\w./-]+\d", re.ASCII)
# What publishers append to a DOI in the URL of a paper's page.
_PAGE_ENDING = re.compile(
    r"""
      (?: /(?: abstract | full | fulltext | full-xml | e?pdf | epub | meta | html | summary
            | metrics | references | citedby | (?:figures|tables)(?:/\d+)?
            | (?:suppl_file|asset)/.* )
        | \.(?: pdf | html | full | abstract | short ) | / ){1,3} [.,;)>\]]{0,3} $
    """,
    re.VERBOSE,
)
# Oxford, MIT Press, AIP and others on Silverchair's platform append their own article number.
_ARTICLE_NUMBER = re.compile(
    r"(article(?:-\w+)?/doi/10\.\d+/[^/]+(?:/[^/]+){0,2}?)/\d{4,}(?:/.*|\W*)$"
)
_BIORXIV_VERSION = re.compile(r"(10\.(?:1101|64898)/[\d.]+)(?:v\d|\.(?:full|abstract)).*")
# A comma or semicolon ends a table cell. Only old DOIs, which have brackets, contain one.
_CELL_END = re.compile(r"^([^(,;]*)[,;].*")
_OLD_ARXIV_ID = re.compile(r"(?<![\w/:.-])[a-z]{1,8}(?:-[a-z]{2,3})?(?:\.[A-Z]{2})?/\d{7}\b")
_BRACKETS = {")": "(", "]": "[", ">": "<"}


def mentioned(text: str) -> list[str]:
    """Return the canonical DOIs, arXiv ids, PMIDs and DBLP keys in the text, in order.

    A bare number such as 2403.10116 is not taken for an arXiv id.
    """
    if "\\" in text:
        text = _TEX_ESCAPE.sub(lambda found: found[1] or found[2] or "_", text)
    text = _URL.sub(_bare_url, text).replace("%2F", "/").replace("%2f", "/")
    return list(dict.fromkeys(filter(None, map(_identifier, _MENTION.finditer(text)))))


def with_old_arxiv_ids(reference: str) -> str:
    """Label the ids such as `hep-th/9711200`, which references often give without `arXiv:`."""
    return _OLD_ARXIV_ID.sub(r"arXiv:\g<0>", reference)


def _bare_url(url: re.Match[str]) -> str:
    """Set the path and each parameter apart, and remove what follows a DOI in them."""
    if _PLAIN_DOI_URL.fullmatch(url[0]) or identifiers.pmid(url[0]):
        return url[0]
    parts = (plain(unquote(part)) for part in re.split(r"[?#&]|;jsessionid", url[0]))
    return " ".join(
        _PAGE_ENDING.sub("", _ARTICLE_NUMBER.sub(r"\1", part))
        if "10." in part and len(part) < 2 * identifiers.LONGEST
        else part
        for part in parts
    )


def _identifier(mention: re.Match[str]) -> str | None:
    if mention["dblp"]:
        return identifiers.DBLP + mention["dblp"]
    if mention["pmid"]:
        return identifiers.pmid(mention["pmid"])
    if mention["arxiv"]:
        return identifiers.arxiv_id(mention["arxiv"])
    doi = _BIORXIV_VERSION.sub(r"\1", _without_punctuation(_CELL_END.sub(r"\1", mention["doi"])))
    return identifiers.arxiv_id(doi) or identifiers.doi(doi)


def _without_punctuation(doi: str) -> str:
    """A DOI may end in a bracket, but only in one that it opened."""
    while True:
        doi = doi.rstrip(".,;:'’*`")
        opener = _BRACKETS.get(doi[-1])
        if not opener or doi.count(opener) >= doi.count(doi[-1]):
            return doi
        doi = doi[:-1]
