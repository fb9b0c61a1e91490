"""What PubMed saves as "Summary (text)", "Abstract (text)" and "PMID". `ris` reads the rest."""

import re
from collections.abc import Iterator

from citewire.formats.bad_entry import BadEntry
from citewire.formats.bibliographies import formatted_reference
from citewire.formats.bibliographies.entry import Entry
from citewire.formats.bibliographies.id_list import outside_entries
from citewire.formats.encoding import numbered_lines
from citewire.formats.text import plain
from citewire.model import bylines, identifiers
from citewire.model.paper import Paper

_SUMMARY = re.compile(r"^[^\S\n]*\d{1,5}:[^\S\n]+(?=\S)", re.MULTILINE)
_ABSTRACT_END = re.compile(r"^[^\S\n]*PMID:\s+\d+(?:[^\S\n]+\[[^\]\n]*\])?[^\S\n]*$", re.MULTILINE)
_IDENTIFIERS = re.compile(
    rf"\n[^\S\n]*\n(?:[^\S\n]*(?:DOI|PMCID):.*\n){{0,2}}{_ABSTRACT_END.pattern}", re.MULTILINE
)
_IDS = re.compile(r"""\s*+(?:[^\d\n]{0,80}\n){0,3}?(?:[\s,;"]*+[1-9]\d{0,8}\b)++[\s,;"]*+""")
_NUMBER = re.compile(r"^\d{1,5}[.:] ")
_PMID = re.compile(r"PMID: \d+")
_DOI = re.compile(r"\b(?:doi|DOI): 10\.\S*(?:[-/_] \S+|(?<!\.) [^\sA-Z]\S*\.|\. [\da-z]\S*\.)?")
_DATE = r"(?:19|20)\d\d(?: [A-Z][a-z]{2}(?: \d\d?)?)?"
_JOURNAL = re.compile(rf"(?:^|[.?!] )(?P<journal>[^.?!]{{2,200}})\. (?P<date>{_DATE})[-;:./ ]")
# These go on to cite other papers, with their DOIs and PMIDs.
_RELATED = r"(?:Comment|Erratum|Update|Retract\w+|Expression of [Cc]oncern|Republished|Corrected)"
_OTHER_PAPERS = re.compile(rf"\b{_RELATED} (?:and republished )?(?:in|on|of|for|from)\b")
_NOT_THE_ABSTRACT = re.compile(
    rf"{_OTHER_PAPERS.pattern}|Author information|Collaborators:|\[Article in |Copyright|©|DOI: "
    r"|PMC?ID: |In: |Published by |This article is protected"
)
_PARAGRAPH = re.compile(r"^(?:[^\S\n]*+\S.*+\n?)++", re.MULTILINE)


def recognises_summaries(head: str) -> bool:
    first = _SUMMARY.search(head)
    return bool(first and head.count("\n", 0, first.start()) < 9 and re.search(r"PMID:\s+\d", head))


def recognises_abstracts(head: str) -> bool:
    """A paper's identifiers are a paragraph of their own, below its citation and title."""
    found = _IDENTIFIERS.search(head)
    above = _PARAGRAPH.findall(head[: found.start()]) if found else []
    return len(above) > 2 and any(_begins_an_abstract(plain(block)) for block in above[:3])


def recognises_ids(head: str) -> bool:
    """A list of years or of row numbers has no number as long as most PMIDs are."""
    return bool(_IDS.fullmatch(head) and re.search(r"\d{6}", head))


def read_ids(text: str) -> Iterator[Paper | BadEntry]:
    """Yield a paper without a title for each number, and pass over the headings above them."""
    begun = False
    for line, cells in numbered_lines([text]):
        numbers = re.findall(r'[^\s,;"]+', cells)
        if all(map(str.isdecimal, numbers)):
            begun = True
            yield from (Paper(id=identifiers.PUBMED + number, title="") for number in numbers)
        elif begun:
            yield BadEntry(line, f"{cells[:60]!r} was left out: it is not a PubMed id.")


def read_summaries(text: str) -> Iterator[Paper | BadEntry]:
    """Yield a paper for each reference. It runs from its number to its PMID."""
    start, lines = 0, list[str]()
    for number, line in enumerate([*text.split("\n"), ""], 1):
        begins = _SUMMARY.match(line)
        # A wrapped line can begin with a number too, as in "type\n2: a cohort".
        if lines and (not line.strip() or (begins and _PMID.search(" ".join(lines[-3:])))):
            yield _summary(start, plain(" ".join(lines))).record()
            lines = []
        if lines:
            lines.append(line.strip())
        elif begins:
            start, lines = number, [line[begins.end() :].strip()]
        else:
            yield from outside_entries([(number, line)])


def read_abstracts(text: str) -> Iterator[Paper | BadEntry]:
    """Yield a paper for each run of paragraphs that ends with a line that gives its PMID."""
    line, counted, start, blocks = 1, 0, 0, list[str]()
    for found in _PARAGRAPH.finditer(text):
        line, counted = line + text.count("\n", counted, found.start()), found.start()
        block = plain(found[0])
        # A statement of conflicts follows the PMID of the paper above.
        if blocks or _begins_an_abstract(block):
            start = start if blocks else line
            blocks.append(block)
        if blocks and _ABSTRACT_END.search(found[0]):
            yield _abstract(start, blocks).record()
            blocks = []
    if blocks:
        yield BadEntry(start, "This entry is cut short, and was left out. Save the file again.")


def _begins_an_abstract(block: str) -> bool:
    return bool(_NUMBER.match(block) or _JOURNAL.match(f"{block} "))


def _summary(line: int, text: str) -> Entry:
    own = _OTHER_PAPERS.split(text, maxsplit=1)[0] or text
    authors = formatted_reference.leading_authors(own)
    rest = own[len(authors) :].lstrip(". ")
    source = _JOURNAL.search(rest)
    citation = formatted_reference.parse(own)
    title = rest[: source.start("journal")] if source else citation.title if citation else rest
    return Entry(
        line=line,
        kind="journal",
        title=title.strip().removesuffix("."),
        authors=[authors],
        name_order=bylines.Order.UNKNOWN,
        venue=source["journal"] if source else "",
        dates=[source["date"] if source else citation.year if citation else ""],
        links=[*_dois(own), *_PMID.findall(text)[-1:]],
    )


def _abstract(line: int, blocks: list[str]) -> Entry:
    first = _NUMBER.sub("", blocks[0])
    source = _JOURNAL.match(f"{first} ")
    # A book's chapter begins with its title.
    title, *rest = [*(blocks[1:] if source else [first, *blocks[1:]]), ""]
    rest = [block for block in rest if not _NOT_THE_ABSTRACT.match(block)]
    signed = re.sub(r"\(\d+\)|\(#\)", "", rest[0])
    has_authors = signed.startswith("[No authors") or bylines.looks_like_names(signed.rstrip("."))
    return Entry(
        line=line,
        kind="journal" if source else "chapter",
        title=title.removesuffix("."),
        abstract=" ".join(rest[has_authors:]).strip(),
        authors=[signed] if has_authors else [],
        name_order=bylines.Order.UNKNOWN,
        venue=source["journal"] if source else "",
        dates=[source["date"]] if source else [b for b in blocks if b.startswith("In: ")],
        links=[*_dois(blocks[-1]), *_dois(first), *_PMID.findall(blocks[-1])],
    )


def _dois(text: str) -> list[str]:
    """PubMed wraps a long DOI after a hyphen, slash or full stop."""
    return [found.replace(" ", "") for found in _DOI.findall(text)[:1]]
