"""The reference list that BibTeX or biblatex writes for LaTeX: a `.bbl` file."""

import re
from collections.abc import Iterator

from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies import formatted_reference
from citewire.formats.bibliographies.entry import Entry
from citewire.formats.bibliographies.mentions import with_old_arxiv_ids
from citewire.formats.text import from_tex, plain_names
from citewire.model import bylines
from citewire.model.paper import Paper

_INSIDE = r"(?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\})*+"
_GROUP = rf"\{{({_INSIDE})\}}"
_START = re.compile(
    r"\\bibitem(?![a-zA-Z])\s*(?:\[(?:[^\]{]|\{" + _INSIDE + r"\}){0,999}+\]\s*)?"
    r"\s*\{(?P<key>[^{}]*)\}|\\entry\{(?P<biblatex_key>[^{}]*)\}\{\w+\}"
)
_COMMENT = re.compile(r"(?:^|(?<=[\s{}\],.]))%.*", re.MULTILINE)
_FIELD = re.compile(
    rf"\\(?:field|bibinfo)\s*\{{(title|year|journaltitle|journal|booktitle)\}}\s*{_GROUP}"
)
_VENUES = ("journaltitle", "journal", "booktitle")
_NAME_PART = re.compile(rf"\b(family|given|prefix|suffix)={_GROUP}")
_EPRINT = re.compile(r"\\verb\{eprint\}\s*\\verb |\\(?:showeprint|eprint)(?:\[arxiv\])?\s*\{", re.I)
_LAYOUT = re.compile(
    r"\\bib(?:info|field)\s*\{\w+\}\s*|\\natexlab\{\w\}|\\(?:penalty0|BibitemOpen\b|BibitemShut\s*\{\w*\})"
    r"|\\href\s*(?:@noop\s*)?\{[^{}]*\}|\\BIBentry\w+|\\end\{thebibliography\}"
    r"|\\(?:bibf?namefont|citenamefont|emph|enquote)\s+"
    r"|\\mciteBstWouldAddEndPunct(?s:.*)"
)


def recognises(head: str) -> bool:
    return ("\\bibitem" in head or "\\entry{" in head) and bool(
        _START.search(_COMMENT.sub("", head))
    )


def read(text: str) -> Iterator[Paper | BadEntry]:
    return (entry.record() for _, entry in keyed(text))


def keyed(text: str) -> Iterator[tuple[str, Entry]]:
    """Yield each entry with the key by which it is cited. Joined references share their key."""
    text = _COMMENT.sub("", text)
    starts = list(_START.finditer(text))
    line, counted, authors = 1, 0, ""
    for start, end in zip(starts, [*(s.start() for s in starts[1:]), None], strict=False):
        line, counted = line + text.count("\n", counted, start.start()), start.start()
        key = start["key"] or start["biblatex_key"] or ""
        source = text[start.end() : end]
        for work in formatted_reference.works(source) if start["key"] else [source]:
            entry = _entry(line, work, authors)
            [authors] = entry.authors
            yield key.strip(), entry


def _entry(line: int, source: str, authors_above: str) -> Entry:
    fields = dict(reversed(_FIELD.findall(source)))
    text = _LAYOUT.sub("", source).replace("\\ ", " ")
    text = re.sub(r"(?<!\\)~", " ", text)
    authors, *blocks = text.split("\\newblock")
    printed = from_tex(text.replace("\\newblock", " "))
    guess = formatted_reference.parse(printed, authors_above)
    title = from_tex(blocks[0]).partition(". In ")[0].strip("“”").rstrip(".,") if blocks else ""
    if "\\name{" in source:
        authors = _biblatex_authors(source)
    elif guess and (guess.title in title or not blocks):
        authors, title = guess.authors, (title if title.startswith(guess.title) else guess.title)
    elif formatted_reference.is_untitled(printed):
        title = ""
    title = from_tex(fields.get("title", "")) or title
    venue = from_tex(next((fields[name] for name in _VENUES if name in fields), ""))
    year = guess.year if guess else ""
    if "\\field{" not in source and title:
        venue = venue or formatted_reference.venue(printed, title)
    elif "\\field{" not in source:
        authors, venue, year = formatted_reference.without_title(printed, authors_above)
    return Entry(
        line=line,
        title=title,
        venue=venue,
        authors=[re.sub(r"[. ]+\(?\d{4}\)?\.?$", "", plain_names(authors))],
        dates=[fields.get("year", ""), year],
        links=[with_old_arxiv_ids(_EPRINT.sub("arXiv:", source).replace("~", " "))],
        name_order=bylines.Order.UNKNOWN,
    )


def _biblatex_authors(source: str) -> str:
    authors = source.partition("\\name{author}")[2].partition("\\name{")[0]
    people = [dict(_NAME_PART.findall(person)) for person in authors.split("hash=")[1:]]
    order = ("given", "prefix", "family", "suffix")
    listed = "; ".join(" ".join(person.get(part, "") for part in order) for person in people)
    return re.sub(r"\\bibnamedelim\w\b", " ", listed)
