"""Prepares papers' text for reading: converts TeX to plain characters, and shortens long text."""

import re
from collections.abc import Sequence
from functools import cache

from pylatexenc.latex2text import LatexNodes2Text

from citewire.model import names
from citewire.model.abstracts.gist import gist
from citewire.model.paper import Paper
from citewire.model.people import Author
from citewire.model.tex_text import FORMULA, spelled_out, tex_of
from citewire.model.text import one_line

_BARE_SCRIPT = re.compile(r"(?<=[^\W_])(?:\^\d(?![\d.]\d|\d)|[\^_]\{[^{}]*\})")
"""Such as in "R^4" or "AdS_{5}", which physicists often write without dollars."""
_ESCAPED = re.compile(r"\\([%&#_$])")
_OPERATOR = re.compile(r"\\(log|ln|exp|sin|cos|tan|min|max|lim|sup|inf|det|dim|mod)(?![a-zA-Z])")
_SPACE_AFTER_COMMAND = re.compile(r"(\\[a-zA-Z]+) +(?![{\[])")
_SCRIPT = re.compile(r"([\^_])(?:\{([^{}]*)\}|(\\[a-zA-Z]+|[^\W_]))")
_UPRIGHT = re.compile(r"\\(?:text(?:rm|sf|tt|it|bf)?|math(?:rm|sf|tt)|operatorname)\{([^{}]*)\}")
_DOUBLE_BRACES = re.compile(r"\{\{([^{}]*)\}\}")
_SCRIPTS = {
    "^": dict(
        zip(
            "0123456789+-=()abcdefghijklmnoprstuvwxyzABDEGHIJKLMNOPRTUW*",
            "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴬᴮᴰᴱᴳᴴᴵᴶᴷᴸᴹᴺᴼᴾᴿᵀᵁᵂ*",
            strict=True,
        )
    ),
    "_": dict(
        zip("0123456789+-=()aehijklmnoprstuvx,", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ,", strict=True)
    ),
}
_RAISED_OR_LOWERED = {character for table in _SCRIPTS.values() for character in table.values()}
_RAISED_SYMBOLS = {r"\circ": "°", r"\prime": "′", r"\top": "ᵀ", r"\ast": "*", r"\dagger": "†"}


def readable(text: str) -> str:
    """Return the text on one line, with its TeX converted to plain characters."""
    if "$" in text or "\\" in text:
        text = FORMULA.sub(lambda match: _formula(tex_of(match)), spelled_out(text))
        text = _ESCAPED.sub(r"\1", text)
    if "^" in text or "{" in text:
        text = _BARE_SCRIPT.sub(lambda match: _SCRIPT.sub(_script, match[0]), text)
    return one_line(text)


def shorten(text: str, length: int) -> str:
    """Cut the text to `length`, at the end of a sentence if one is near, else between words."""
    if len(text) <= length:
        return text
    head = text[:length]
    if (stop := head.rfind(". ")) > length * 0.6:
        return head[: stop + 1]
    return head.rsplit(" ", 1)[0].rstrip(",;:.") + "…"


def gist_of(paper: Paper) -> str:
    """Return what the paper did and found, with its TeX. Only a runaway sentence is cut."""
    return shorten(gist(paper.title, paper.abstract), 900)


def byline(authors: Sequence[Author], most: int = 6) -> str:
    shown = [shorten(readable(names.without_number(a.name)), 60) for a in authors[:most]]
    if len(authors) > most:
        return f"{', '.join(shown[:-1])} and {len(authors) - most + 1:,} others"
    return ", ".join(shown)


def _formula(tex: str) -> str:
    plain = _DOUBLE_BRACES.sub(r"{\1}", _UPRIGHT.sub(r"{\1}", tex))
    plain = _SCRIPT.sub(_script, _SCRIPT.sub(_script, plain))  # Twice, for a script in a script.
    plain = _OPERATOR.sub(r"\1", plain)
    plain = _SPACE_AFTER_COMMAND.sub(r"\1{} ", re.sub(r"(?<!\\)%", r"\\%", plain))
    try:
        return str(_converter().latex_to_text(plain)).strip() or spelled_out(tex)
    except Exception:  # The converter has no error class for a command that lacks its argument.
        return spelled_out(tex)


def _script(match: re.Match[str]) -> str:
    """Use Unicode's raised or lowered characters if it has all of them, else ^(…) or _(…)."""
    table, content = _SCRIPTS[match[1]], _SCRIPT.sub(_script, match[2] or match[3] or "")
    if match[1] == "^" and content in _RAISED_SYMBOLS:
        return _RAISED_SYMBOLS[content]
    if all(character in table or character in _RAISED_OR_LOWERED for character in content):
        return "".join(table.get(character, character) for character in content)
    one_symbol = re.fullmatch(r"\\?\w+|.", content)
    return match[0] if one_symbol else f"{match[1]}({content})"


@cache
def _converter() -> LatexNodes2Text:
    return LatexNodes2Text()
