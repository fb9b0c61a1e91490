"""Papers as BibTeX and RIS, in the forms that Zotero's importers take, and as a table."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from urllib.parse import quote

from citewire.formats.bibliographies import tex
from citewire.formats.text import plain
from citewire.model import identifiers, name_parts, names
from citewire.model.paper import PREPRINT, Paper

_BIBTEX_TYPES = {"journal": ("article", "journal"), "conference": ("inproceedings", "booktitle")}
_RIS_TYPES = {"journal": "JOUR", "conference": "CPAPER", PREPRINT: "UNPB", "book": "BOOK"}
_COLUMNS = [
    "included",
    "title",
    "authors",
    "date",
    "venue",
    "doi",
    "arxiv",
    "url",
    "abstract",
    "citewire_id",
]

Notes = Mapping[str, Sequence[str]]
"""The texts of the notes on each paper, by its id."""


def bibtex(papers: Iterable[Paper], notes: Notes | None = None) -> str:
    entries, taken = [], Counter[str]()
    for paper in papers:
        kind, container = _BIBTEX_TYPES.get(paper.kind, ("misc", "howpublished"))
        doi, arxiv, url = _addresses(paper)
        fields = {
            "title": f"{{{tex.from_source(paper.title)}}}",
            "author": " and ".join(_tex_name(author.name) for author in paper.authors),
            container: tex.escaped(paper.venue or ""),
            "year": paper.date[:4],
            "doi": _verbatim(doi),
            "eprint": arxiv,
            "archiveprefix": arxiv and "arXiv",
            "url": _verbatim(url),
            "abstract": tex.from_source(paper.abstract),
            # Unlike `note`, the usual styles do not print this in the list of references.
            "annote": r" \par ".join(map(tex.escaped, (notes or {}).get(paper.id, ()))),
        }
        stem = _key(paper)
        taken[stem] += 1
        key = stem if taken[stem] == 1 else f"{stem}-{taken[stem]}"
        lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
        entries.append(f"@{kind}{{{key},\n{lines}}}\n")
    return "\n".join(entries)


def short_bibtex(papers: Iterable[Paper]) -> str:
    """Return BibTeX without abstracts, to be read and copied from a screen."""
    return bibtex(replace(paper, abstract="") for paper in papers)


def ris(papers: Iterable[Paper], notes: Notes | None = None) -> str:
    lines = []
    for paper in papers:
        doi, _, url = _addresses(paper)
        fields = [
            ("TY", _RIS_TYPES.get(paper.kind, "GEN")),
            ("TI", paper.title),
            *(("AU", _ris_name(author.name)) for author in paper.authors),
            ("T2", paper.venue or ""),
            ("PY", paper.date[:4]),
            ("DA", paper.date.replace("-", "/") if "-" in paper.date else ""),
            ("DO", doi),
            ("UR", url),
            ("AB", paper.abstract),
            *(("N1", note) for note in (notes or {}).get(paper.id, ())),
        ]
        lines += [f"{tag}  - {tex.harmless(plain(value))}" for tag, value in fields if value]
        lines += ["ER  - ", ""]
    return "\r\n".join(lines)


def decisions_table(decided: Iterable[tuple[Paper, bool]]) -> str:
    """Returns CSV with a row for each paper, and 1 or 0 for whether it is included."""
    written = io.StringIO()
    writer = csv.writer(written)
    writer.writerow(_COLUMNS)
    for paper, is_included in decided:
        doi, arxiv, url = _addresses(paper)
        authors = "; ".join(_ris_name(author.name) for author in paper.authors)
        about = (authors, paper.date, paper.venue or "", doi, arxiv and f"arXiv:{arxiv}", url)
        cells = (paper.title, *about, paper.abstract, paper.id)
        # A space keeps a spreadsheet from taking a cell for a formula, and is dropped on reading.
        texts = (re.sub(r"^(?=[-=+@])", " ", cell.strip()) for cell in cells)
        writer.writerow([int(is_included), *texts])
    return "\ufeff" + written.getvalue()  # Without this mark, Excel does not read it as UTF-8.


def _addresses(paper: Paper) -> tuple[str, str, str]:
    """Return the DOI, the arXiv id and the URL, each empty if unknown."""
    doi, arxiv = paper.doi or "", min(filter(identifiers.arxiv_id, paper.identifiers), default="")
    return doi, arxiv, identifiers.address(arxiv or doi or paper.id) or paper.web_url or ""


def _verbatim(text: str) -> str:
    """Encode what TeX would act on in an address. It reads `^^5c` as a backslash."""
    return re.sub(r"[{}\\^$]", lambda found: quote(found[0]), text)


def _is_one_whole(name: str) -> bool:
    """Whether the name must be marked so that no reader splits it."""
    return name_parts.is_group(name) or bool(re.search(r"[,;:&|(]|\band\b", name, re.IGNORECASE))


def _ris_name(name: str) -> str:
    given, family, suffix = names.parts(name)
    if _is_one_whole(name):
        return f"{names.without_number(name)},"  # EndNote's mark for an organisation.
    return ", ".join(filter(None, (family, given, suffix)))


def _tex_name(name: str) -> str:
    given, family, suffix = names.parts(name)
    if _is_one_whole(name) or (suffix and not given):
        return f"{{{tex.escaped(names.without_number(name))}}}"
    return tex.escaped(", ".join(filter(None, (family, suffix, given))))


def _key(paper: Paper) -> str:
    family = names.parts(paper.authors[0].name).family if paper.authors else ""
    word = next((word for word in names.fold(paper.title).split() if len(word) > 3), "")
    return re.sub(r"[^a-z0-9]", "", names.fold(family) + paper.date[:4] + word) or "paper"
