"""Draws the TeX formulas in a title or abstract as MathML, which browsers show without scripts."""

import html
import re
from functools import lru_cache
from xml.etree.ElementTree import Element

from markupsafe import Markup, escape

from citewire.display.readable import readable
from citewire.model.tex_text import FORMULA, spelled_out, tex_of
from citewire.model.text import without_controls

# A formula is untrusted text, so only these reach the page: no links, styles or sizes.
_TAGS = frozenset(
    "mi mn mo mtext mspace mrow mfrac msqrt mroot msub msup msubsup munder mover munderover "  # noqa: SIM905
    "mtable mtr mtd".split()
)
_ATTRIBUTES = frozenset({"mathvariant", "stretchy", "fence", "form", "accent", "linethickness"})
_COMMAND = re.compile(r"\\[a-zA-Z]+")
_BACKSLASH = re.compile(r"\\(?=[a-zA-Z%&#_$ ,])")
"""The converter leaves it in text, and before an author's own command, which is shown by name."""
_LONGEST_UNBROKEN = 8
_BREAK_AFTER = frozenset("=<>≤≥≪≫≈+,")

_PLACE = "\ue000"
"""A character for private use, which holds a formula's place while the other text is cleaned."""


def with_formulas(text: str) -> Markup:
    """Return the text as one line of HTML. A formula that cannot be drawn is shown as in mail."""
    text = spelled_out(text.replace(_PLACE, ""))
    formulas = [_drawn(tex_of(match)) or readable(match[0]) for match in FORMULA.finditer(text)]
    between = readable(FORMULA.sub(_PLACE, text)).split(_PLACE)
    return Markup().join(
        part for pair in zip(between, [*formulas, ""], strict=False) for part in pair
    )


@lru_cache(maxsize=4096)
def _drawn(tex: str) -> Markup | None:
    from latex2mathml.converter import convert_to_element  # Slow to load, and mail never needs it.

    try:
        formula = convert_to_element(re.sub(r"(?<!\\)%", r"\\%", without_controls(tex)))
        pieces = [_serialised(piece) for row in formula for piece in _in_pieces(row)]
    except Exception:  # The converter's errors share no base class.
        return None
    unknown = _COMMAND.findall(" ".join(formula.itertext()))
    if any(f"{command}{{" in tex for command in unknown):
        return None
    return Markup().join(map(Markup("<math>{}</math>").format, pieces))


def _in_pieces(row: Element) -> list[Element]:
    """Split a long formula after its operators, since browsers break no line inside a formula."""
    if len(row) <= _LONGEST_UNBROKEN:
        return [row]
    pieces = [Element("mrow")]
    for part in row:
        pieces[-1].append(part)
        if part.tag == "mo" and html.unescape(part.text or "") in _BREAK_AFTER:
            part.set("form", "infix")
            pieces.append(Element("mrow"))
    return [piece for piece in pieces if len(piece)]


def _serialised(element: Element) -> Markup:
    tag = element.tag if element.tag in _TAGS else "mrow"
    kept = [(name, value) for name, value in element.items() if name in _ATTRIBUTES]
    if tag == "mspace":
        kept = [("width", "0.2em")]
    attributes = Markup().join(Markup(' {}="{}"').format(*pair) for pair in kept)
    text = _BACKSLASH.sub("", html.unescape(element.text or ""))
    content = escape(text) + Markup().join(map(_serialised, element))
    return Markup("<{0}{1}>{2}</{0}>").format(tag, attributes, content)
