"""Turns a part of a TeX document into plain text. Formulas within a line stay as TeX."""

import re

from citewire.formats.drafts.tex_syntax import without
from citewire.formats.text import from_tex

CITATION = re.compile(
    r"""
    \\(?!cite(?:style|name|text)|setcite|Declare) [a-zA-Z]*[cC]ite
    (?: (?P<several>s) | [a-zA-Z]* ) \*?
    (?: \s* (?: \[(?:[^\]{]|\{[^{}]*\})*\] | \([^()]*\) | <[^<>]*> ) )* \s* \{ (?P<keys>[^{}]*) \}
    (?(several) (?P<more> (?: (?:\[[^\]]*\])* \{[^{}]*\} )* ) )
    """,
    re.VERBOSE,
)
NOTES = dict.fromkeys(
    """
    thanks footnote footnotetext tnoteref thanksref fnref corref titlenote subtitlenote authornote
    todo marginpar label index vspace hspace includegraphics orcidlink orcidID orcid inst
    IEEEauthorrefmark IEEEmembership IEEEcompsocitemizethanks textsuperscript
    """.split(),  # noqa: SIM905
    1,
)
"""Commands whose argument is no part of the sentence that they stand in."""
_SILENT = (
    NOTES
    | dict.fromkeys(
        """
        ref eqref cref Cref autoref pageref color textcolor colorbox href keywords pacs caption
        thispagestyle pagestyle bibliographystyle bibliography addbibresource IEEEpubid raisebox
        scalebox sout deleted phantom fontfamily selectlanguage date linespread st
        parbox foreignlanguage
        """.split(),  # noqa: SIM905
        1,
    )
    | dict.fromkeys(["setlength", "setcounter", "fontsize", "rule", "resizebox", "markboth"], 2)
    | {"addcontentsline": 3, "footnotemark": 0}
)
del _SILENT["textsuperscript"]
_DISPLAYED = re.compile(
    r"""
      \\begin\s*\{( (?: (?:wrap|teaser)?(?:figure|table) | tabular[xy]? | algorithm | tikzpicture
        | equation | align | eqnarray | gather | multline | displaymath | (?:IEEE)?keywords?
        | acknowledge?ments? )
        \*? )\} .*? \\end\s*\{\1\}
    | (?<!\\) \\\[ .*? \\\] | \$\$ .*? \$\$
    """,
    re.VERBOSE | re.DOTALL,
)
_LAYOUT = re.compile(
    r"\\\\\*?(?:\[[^\]]*\])?|\\(?:begin|end)\s*\{[^{}]*\}(?:\[[^\]]*\])?|\\item\b(?:\[[^\]]*\])?"
    r"|\\(?:[vh]skip|kern|looseness) ?=? ?-?[\d.]+ ?(?:pt|[cme]m|in|ex)?|\\(?:newline|linebreak)\b"
)
_SIMPLE = r"\{((?:[^{}]|\{[^{}]*\})*)\}"
_FORMULA = re.compile(r"((?<!\\)\$(?:\\.|[^$\\])+\$|\\\(.*?\\\))", re.DOTALL)


def paragraphs_of(source: str) -> list[str]:
    source = _DISPLAYED.sub(" ", without(source, _SILENT))
    source = re.sub(r"[~ ]*\0", "", CITATION.sub("\0", source))
    source = re.sub(rf"\\(?:texorpdfstring|replaced)\s*{_SIMPLE}\s*{_SIMPLE}", r"\1", source)
    source = re.sub(r"\\(?:sub)*(?:section|paragraph)\*?\s*" + _SIMPLE, "\n\n", source)
    parts = re.split(r"\n\s*\n|\\par\b", _LAYOUT.sub(" ", source))
    return [text for part in parts if (text := _plain(part))]


def line_of(source: str) -> str:
    return " ".join(paragraphs_of(source))


def _plain(source: str) -> str:
    """Commands that print nothing known are dropped, but not within formulas."""
    source = re.sub(r"(?<!\\)~", " ", re.sub(r"\\xspace\b", "{}", source))
    source = re.sub(r"\\(?:La)?TeX\b", r"\g<0>{}", source)
    pieces = _FORMULA.split(source)
    pieces[::2] = map(_prepared, pieces[::2])
    pieces = _FORMULA.split(from_tex("".join(pieces).replace(r"\$", "\ue000")))
    pieces[::2] = (re.sub(r"\\[a-zA-Z@]+\*?|\ue001", "", piece) for piece in pieces[::2])
    text = "".join(pieces).replace("\ue000", "$")
    return " ".join(re.sub(r" ?\(\s*\)| (?=[.,;] |[.,;]$)", "", text).split())


def _prepared(text: str) -> str:
    """Mark the end of each command that the next word would join once braces and fonts are gone."""
    text = re.sub(r"\\[a-zA-Z]{3,}(?=[\\}])", "\\g<0>\ue001", text)
    return re.sub(rf"\\ensuremath\s*{_SIMPLE}", lambda m: f"${m[1]}$".replace("\ue001", ""), text)
