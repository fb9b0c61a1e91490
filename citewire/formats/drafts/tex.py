"""A draft as TeX source: one file or a whole project, with its bibliography."""

import posixpath
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby

from citewire.formats.archives import Members
from citewire.formats.bibliographies import bibtex
from citewire.formats.drafts import outline, references
from citewire.formats.drafts.tex_source import Project
from citewire.formats.drafts.tex_syntax import (
    after_options,
    argument,
    uses,
    without,
    without_comments,
)
from citewire.formats.drafts.tex_text import CITATION, NOTES, line_of, paragraphs_of
from citewire.formats.encoding import decode
from citewire.model.drafts import Draft
from citewire.model.paper import Paper
from citewire.model.people import Author

NO_TEXT = (".bib", ".bbl", ".sty", ".cls", ".bst")
"""The endings of the files of a project that are never its main file."""

_CLASS = re.compile(r"\\document(?:class|style)\s*(?:\[[^\]]*\])?\s*\{(?!subfiles|standalone)")
_SIDE_DOCUMENT = re.compile(
    r"(?i)supplement|appendi|rebuttal|template|(?<![a-z])(?:supp(?:l|mat)?|responses?|reply"
    r"|cover|(?:cover)?letter|slides|poster|samples?|diff|old|backups?|archive|copy)(?![a-z])"
)
_TITLE = "title|Title|TITLE|icmltitle|articletitle|thesistitle"
_FRONT = re.compile(rf"\\(?:{_TITLE})\b|\\begin\s*\{{abstract")
_MAIN_NAME = re.compile(r"(?i)(?:main|paper|ms|manuscript|thesis)\.tex")
_MOST_CANDIDATES = 10
_ABSTRACT = re.compile(r"\\begin\s*\{(abstract\*?|sciabstract)\}(.*?)\\end\s*\{\1\}", re.S | re.I)
_END_OF_TEXT = re.compile(
    r"\\(?:appendix|bibliography|printbibliography)\b|\\begin\s*\{thebibliography"
)
_INLINE_LIST = re.compile(
    r"\\begin\s*\{thebibliography\}.*?(?:\\end\s*\{thebibliography\}|\Z)", re.S
)
_INLINE_BIB = re.compile(
    r"\\begin\s*\{filecontents\*?\}(?:\[[^\]]*\])?\{[^{}]*\.bib\}(.*?)\\end\s*\{filecontents", re.S
)
_BESIDE_NAMES = NOTES | dict.fromkeys(
    ["IEEEauthorblockA", "affiliation", "affil", "email", "texttt", "url", "href", "addr"], 1
)


def read(files: Members, sources: Sequence[str]) -> Draft:
    """Read the project. `sources` are the paths of its TeX files."""
    main, project, others = _main(files, sources)
    cited, remarks = _references(files, project, main)
    remarks += references.remark(
        "The upload lacks", "file", list(dict.fromkeys(project.missing)), "Upload a zip of all."
    )
    if others:
        named = ", ".join(others[:3]) + " and others" * (len(others) > 3)
        remedy = "If that is the wrong file, leave it out."
        remarks += (f"{main} was read as the draft, and not {named}. {remedy}",)
    return replace(_parts(project.text), references=cited, remarks=remarks)


def _main(files: Members, sources: Sequence[str]) -> tuple[str, Project, list[str]]:
    """Return the main file, its project, and the other files that could have been the main one."""
    texts = {path: without_comments(decode(files[path]())) for path in sources}
    whole = [path for path in sources if _CLASS.search(texts[path])]
    whole = whole or [path for path in sources if r"\begin{document}" in texts[path]]

    def promise(path: str) -> tuple[bool, bool, int]:
        is_main = bool(_MAIN_NAME.fullmatch(posixpath.basename(path)))
        return not _SIDE_DOCUMENT.search(path), is_main, -path.count("/")

    candidates = sorted(whole or sources, key=promise, reverse=True)[:_MOST_CANDIDATES]
    projects: dict[str, Project] = {}

    def substance(path: str) -> tuple[bool, int, int]:
        """A publisher's template may be longer than the draft beside it, but it cites less."""
        text = projects[path].text
        return bool(_FRONT.search(text)), len(_cited_keys(text)), len(text)

    for _, equals in groupby(candidates, promise):
        projects |= {path: Project(files, path) for path in equals}
        if substance(main := max(projects, key=substance))[0]:
            break
    return main, projects[main], [path for path in whole if path not in projects[main].used]


def _parts(text: str) -> Draft:
    body = re.split(r"\\begin\s*\{document\}", text, maxsplit=1)[-1]
    body = _END_OF_TEXT.split(body, maxsplit=1)[0]
    title = _last(text, _TITLE)
    subtitle = _last(text, "subtitle")
    sections = list(_sections(body))
    abstract = _abstract(text) or next((line_of(s) for n, s in sections if n == "abstract"), "")
    found = Draft(
        title=f"{title.rstrip(':')}: {subtitle}" if title and subtitle else title,
        authors=_authors(text),
        abstract=abstract,
        introduction=_introduction(body, sections),
    )
    if found.title and (found.abstract or not re.search(r"(?i)\babstract\b", body[:5000])):
        return found
    # The title page was laid out by hand.
    front = re.sub(
        r"\\(?:begin|end)\s*\{(?:center|quot\w+)\}|\\(?:vskip|vspace|centerline|\w+skip)\b",
        "\n\n\\g<0>",
        body,
    )
    front = re.split(r"\\section|\\begin\s*\{abstract", front, maxsplit=1)[0]
    front = front.rpartition(r"\maketitle")[2]
    paragraphs = list(map(outline.Paragraph, paragraphs_of(front)))
    guessed = outline.draft_of(paragraphs, None if found.title else outline.title_place(paragraphs))
    return replace(
        found,
        title=found.title or guessed.title,
        authors=found.authors or guessed.authors,
        abstract=found.abstract or guessed.abstract,
        introduction=found.introduction or guessed.introduction,
    )


def _last(text: str, names: str) -> str:
    """Return the text of the last use of a command before the title is printed."""
    front = text.partition(r"\maketitle")[0]
    found = [*uses(front, names)] or [*uses(text, names)][:1]
    return line_of(found[-1][0][0]) if found else ""


def _abstract(text: str) -> str:
    if found := _ABSTRACT.search(text):
        return line_of(re.sub(r"^\s*\[[^\]]*\]", "", found[2]))
    return line_of(" ".join(next(uses(text, "abstract|Abstract|ABSTRACT"), ([], 0))[0]))


def _sections(body: str) -> Iterator[tuple[str, str]]:
    """Yield the lower-case name and the source of each chapter, or else of each section."""
    level = "chapter" if re.search(r"\\chapter\b", body) else "section"
    for source in re.split(rf"\\{level}(?![a-zA-Z])", body)[1:]:
        name, end = argument(source, after_options(source, 0))
        yield line_of(name).lower(), source[end:]


def _introduction(body: str, sections: Sequence[tuple[str, str]]) -> str:
    """Return the section of that name, or the text that follows the title, or the first section."""
    source = next((source for name, source in sections[:6] if "introduction" in name), None)
    if source is None:
        front = re.split(r"\\(?:section|chapter)\b", body, maxsplit=1)[0]
        _, *opening = re.split(r"\\maketitle|\\end\s*\{(?:abstract|frontmatter)\}", front)
        source = without("".join(opening[-1:]), {"abstract": 1})
        if not outline.is_prose(line_of(source)):
            source = next((source for name, source in sections if name != "abstract"), source)
    return "\n\n".join(paragraphs_of(source))


def _authors(text: str) -> tuple[Author, ...]:
    pieces = []
    for (listed, *_), _ in uses(text, "author|Author|authors|icmlauthor"):
        listed = re.sub(r"\d+(?=\\textsuperscript)", "", listed)  # IEEE's 1st and 2nd.
        listed = re.sub(r"\$[^$]*\$", ",", without(listed, _BESIDE_NAMES, ","))
        for block in re.split(r"\\(?:and|And|AND)\b", listed):
            # The names come first, and the lines under them are affiliations.
            for line in re.split(r"\\\\", re.sub(r"\\q?quad\b|\\hfill\b|(?<!\\)&", ",", block)):
                pieces.append(line := line_of(line))
                if line and "," not in line:
                    break
    return outline.authors_in(pieces)


def _references(
    files: Members, project: Project, main: str
) -> tuple[tuple[Paper, ...], tuple[str, ...]]:
    """Return the entries of a list in the text, and those of the bibliographies that are cited."""
    listed = (references.in_bbl(source) for source in _INLINE_LIST.findall(project.text))
    records = [record for some in listed for record in some]
    keys = _cited_keys(_INLINE_LIST.sub("", project.text))

    def lacking() -> set[str]:
        return keys.keys() - {key for key, _ in records}

    bibs, bbls = _bibliographies(files, project, main)
    for source in chain(_INLINE_BIB.findall(project.text), map(project.source, bibs)):
        if not (wanted := lacking()):
            break
        records += bibtex.with_keys(source, [key for key in keys if key in wanted]).items()
    for path in bbls:
        wanted, takes_all = lacking(), not records and (not keys or "*" in keys)
        records += [
            r for r in references.in_bbl(project.source(path)) if takes_all or r[0] in wanted
        ]
    absent = lacking() - {"*"}
    remedy = "Check the .bib file." if records else "Upload the .bib or .bbl file with the draft."
    named = [written for key, written in keys.items() if key in absent]
    remarks = references.remark("No entry could be read for", "cited key", named, remedy)
    if bibs and not records and not keys:
        remarks += (f"The draft cites no entry of {bibs[0]} yet.",)
    cited, unread = references.among(records)
    return cited, remarks + unread


def _cited_keys(text: str) -> dict[str, str]:
    """Return each key as it is written, by its lower case, in the order of the text."""
    keys = {}
    for found in CITATION.finditer(text):
        more = re.findall(r"\{([^{}]*)\}", found["more"] or "")
        for key in map(str.strip, ",".join([found["keys"], *more]).split(",")):
            keys[(key.lstrip("*") or key).lower()] = key  # REVTeX merges entries by a star.
    return {lower: key for lower, key in keys.items() if key and "#" not in key}


def _bibliographies(files: Members, project: Project, main: str) -> tuple[list[str], list[str]]:
    """Return the paths of the `.bib` and the `.bbl` files. Those that are named come first."""
    named = [
        project.find(name, ".bib")
        for (names, *_), _ in uses(project.text, "bibliography|addbibresource")
        for name in names.split(",")
    ]
    bibs = [path for path in files if path.lower().endswith(".bib")]
    bbls = [path for path in files if path.lower().endswith(".bbl")]
    own = posixpath.splitext(main)[0] + ".bbl"
    return list(dict.fromkeys([*filter(None, named), *bibs])), [own] if own in bbls else bbls
