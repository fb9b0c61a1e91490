"""How titles, feed items and links became keys in format 0005.

A migration must give the same result for ever, so this copy never follows changes in the model.
"""

import hashlib
import re
import unicodedata
from collections.abc import Sequence
from urllib.parse import unquote

_PLAIN_LETTERS = str.maketrans(
    {"ł": "l", "ø": "o", "đ": "d", "ð": "d", "þ": "th", "æ": "ae", "œ": "oe", "ı": "i", "ħ": "h"}
    | {"ʼ": "'", "ʻ": "'"}
)
_NUMBER = re.compile(r"\s+\d{4}$")
_SUFFIXES = {"jr", "jnr", "sr", "snr", "ii", "iii", "iv", "2nd", "3rd", "4th"}
_CJK = re.compile("[\u3005\u3041-\u30fa\u30fc\u3400-\u9fff\uac00-\ud7af\U00020000-\U0002ffff]+")

_RETRACTION_MARK = re.compile(
    r"""
      ^\W{0,3} (?: (?:retracted|withdrawn|removed)(?:\ (?:article|chapter|paper|manuscript))?
        (?: \s*[:：—–\])] | \s-+\s ) | (?-i:RETRACTED\ (?=.?.?[a-z])) )
    | [(\[] (?:retracted|withdrawn) (?: \ (?:article|publication|on|in)\b [^()\[\]]* )? [)\]]\.?$
    """,
    re.VERBOSE | re.IGNORECASE,
)
_GREEK = {
    code: unicodedata.name(chr(code)).split()[-1].lower().replace("lamda", "lambda")
    for code in range(ord("α"), ord("ω") + 1)
}
_PRINTED = {
    **{prefix + name: name for name in _GREEK.values() for prefix in ("", "var", "up", "text")},
    **{name: name for name in ("log", "ln", "exp", "sin", "cos", "min", "max", "tex", "latex")},
    **{name: name for name in ("i", "j", "l", "o", "ae", "oe", "ss")},
    **{"aa": "a", "ell": "l", "hbar": "h"},
}
_MARKUP = re.compile(
    r"\\([a-zA-Z]+)|</?(?:\w+:)?(?:i|b|em|su[bp]|scp|m[a-z]+)(?:\s[^<>]*=[^<>]*)?>"
)
_STOCK_TITLE = re.compile(
    r"(a |an |the )?(guest )?(editor(s|ial)?( s)?( \w+)?|preface|foreword|introduction|errat(um|a)"
    r"|corrigendum|correction|reply|book reviews?|front matter|in memoriam|keynote( \w+)?"
    r"|(message|letter|note|welcome|welcome message) from .*|from the editors?( .*)?)"
)

_TRACKING = re.compile(r"(?<=[?&])(?:utm_\w+|dgcid|via|af|rss|fc|ff|v)=[^&#]*&?")

_MENTION = re.compile(
    r"""
      (?<!\d) (?<!\d\.) (?P<doi> 10\.\d{4,9}/
        (?: (?! [,;](?:10\.\d{4}|https?:|doi:|arxiv:) | </ | <br | \]\( )
            [^\s"“”|{}\\\u3000-\u303f\uff00-\uff65] ){1,480} )
    | (?: arxiv(?:\.org/(?:abs|pdf|html)/ | \s?:?\s? | \ preprint\ ) | (?<![\w/])abs/ )
        (?P<arxiv> \d{4}\.\d{4,5} | [a-z.-]{2,20}/\d{7} ) (?!\d)
    | (?: dblp: | dblp\.(?:org|uni-trier\.de|dagstuhl\.de)/rec/(?:bib\w*/|html/|xml/)? )
        (?P<dblp> \w+/[\w/-]+ )
    """,
    re.VERBOSE | re.IGNORECASE,
)
_TEX_ESCAPE = re.compile(r"\{\\([_#%&])\}|\\([_#%&])|\{?\\textunderscore\b(?:\{\}|\s|\})?")
_URL = re.compile(r"(?:https?://|\bwww\.|\bdoi\.org/)[^\s{}\"|]+", re.IGNORECASE)
_PLAIN_DOI_URL = re.compile(r"https?://doi\.org/[\w./-]+\d", re.ASCII)
_PAGE_ENDING = re.compile(
    r"""
      (?: /(?: abstract | full | fulltext | full-xml | e?pdf | epub | meta | html | summary
            | metrics | references | citedby | (?:figures|tables)(?:/\d+)?
            | (?:suppl_file|asset)/.* )
        | \.(?: pdf | html | full | abstract | short ) | / ){1,3} [.,;)>\]]{0,3} $
    """,
    re.VERBOSE,
)
_ARTICLE_NUMBER = re.compile(
    r"(article(?:-\w+)?/doi/10\.\d+/[^/]+(?:/[^/]+){0,2}?)/\d{4,}(?:/.*|\W*)$"
)
_BIORXIV_VERSION = re.compile(r"(10\.(?:1101|64898)/[\d.]+)(?:v\d|\.(?:full|abstract)).*")
_CELL_END = re.compile(r"^([^(,;]*)[,;].*")
_BRACKETS = {")": "(", "]": "[", ">": "<"}
_PUNCTUATION = ".,;:'’*`"
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\u202a-\u202e\u2066-\u2069"
    "\ud800-\udfff\ufeff\ufffe\uffff]"
)
_PILE = re.compile(r"([^\w\x00-\x7f]{64})[^\w\x00-\x7f]+")
_ARXIV = re.compile(r"(\d\d[01]\d\.\d{4,5})|([a-z-]+)(?:\.[a-z]{2})?(/\d{7})", re.ASCII)
_ARXIV_DOI = re.compile(rf"10\.48550/arxiv\.(?:{_ARXIV.pattern})(?:v\d+)?(?:\.pdf)?/?(?:[?#].*)?")


def fold(text: str) -> str:
    """Return the words in lower case, without accents or punctuation, one space apart."""
    letters = unicodedata.normalize("NFKD", text.casefold()).casefold().translate(_PLAIN_LETTERS)
    text = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(re.findall(r"[^\W_]+", text))


def title_key(title: str, authors: Sequence[str], kind: str) -> str | None:
    if _RETRACTION_MARK.match(title) or title.endswith((")", "]", ").")):
        title = _RETRACTION_MARK.sub("", title)
    if "\\" in title or "</" in title:
        title = _MARKUP.sub(lambda found: f" {_PRINTED.get((found[1] or '').lower(), '')} ", title)
    title = fold(title).translate(_GREEK)
    if not title or not authors or kind == "proceedings" or _STOCK_TITLE.fullmatch(title):
        return None
    key = title.replace(" ", "")
    if len(title.split()) < 4 and len(key) < 24:
        key = " ".join([key, *sorted(set(map(_surname, authors)) - {""})])
    return key[:300]


def _surname(name: str) -> str:
    pieces = [" ".join(part.split()) for part in unicodedata.normalize("NFC", name).split(",")]
    pieces = [piece for piece in pieces if piece]
    suffixes = [piece for piece in pieces[1:] if piece.lower().rstrip(".") in _SUFFIXES]
    names = [piece for piece in pieces if piece not in suffixes]
    if len(names) == 2:
        family, given, number = names[0], _NUMBER.sub("", names[1]), _NUMBER.search(names[1])
        shown = family + given if _CJK.fullmatch(family + given) else f"{given} {family}"
        names = [shown + (number[0] if number else "")]
    words = _NUMBER.sub("", fold(" ".join(names + suffixes))).split() or [""]
    surname = words[-2] if len(words) > 1 and words[-1] in _SUFFIXES else words[-1]
    return re.sub(r"(?<=[aou])e+", "", surname)


def feed_item_ids(guid_id: str, link: str, title: str) -> list[str]:
    page = re.sub(r"^https?://(?:www\.)?", "", _TRACKING.sub("", link)).rstrip("/?&")
    contents = [f"guid {guid_id} title {fold(title)}"]
    if page:
        contents += [f"link {page} title {fold(title)}", f"guid {guid_id} link {page}"]
    return ["feed:" + hashlib.sha256(text.encode()).hexdigest()[:24] for text in contents]


def identifier_in(link: str) -> str | None:
    """Return the first DOI, arXiv id or DBLP key in the link."""
    link = _TEX_ESCAPE.sub(lambda found: found[1] or found[2] or "_", link)
    link = _URL.sub(_bare_url, link).replace("%2F", "/").replace("%2f", "/")
    return next(filter(None, map(_identifier, _MENTION.finditer(link))), None)


def _bare_url(url: re.Match[str]) -> str:
    if _PLAIN_DOI_URL.fullmatch(url[0]):
        return url[0]
    parts = (_plain(unquote(part)) for part in re.split(r"[?#&]|;jsessionid", url[0]))
    return " ".join(
        _PAGE_ENDING.sub("", _ARTICLE_NUMBER.sub(r"\1", part))
        if "10." in part and len(part) < 1000
        else part
        for part in parts
    )


def _plain(text: str) -> str:
    text = " ".join(_INVISIBLE.sub("", text).split())
    return unicodedata.normalize("NFC", _PILE.sub(r"\1", text))


def _identifier(mention: re.Match[str]) -> str | None:
    if mention["dblp"]:
        return "dblp:" + mention["dblp"]
    if mention["arxiv"]:
        return _arxiv_id(_ARXIV.fullmatch(mention["arxiv"].lower()))
    doi = _CELL_END.sub(r"\1", mention["doi"]).rstrip(_PUNCTUATION)
    while (opener := _BRACKETS.get(doi[-1])) and doi.count(opener) < doi.count(doi[-1]):
        doi = doi[:-1].rstrip(_PUNCTUATION)
    doi = re.sub("[\u200b\u2060\ufeff]", "", _BIORXIV_VERSION.sub(r"\1", doi)).lower()
    return _arxiv_id(_ARXIV_DOI.fullmatch(doi)) or (doi if doi.partition("/")[2] else None)


def _arxiv_id(match: re.Match[str] | None) -> str | None:
    return "".join(match.groups("")) if match else None
