"""Converts the TeX and HTML in titles, names and abstracts to plain text."""

import html
import re
import unicodedata
from collections.abc import Iterable

from citewire.model import bylines
from citewire.model.people import Author
from citewire.model.tex_symbols import ACCENTS, symbol_of

# TeX drops the space after any macro, but people mean that only after these.
_IN_WORDS = re.compile(r"[ijlo]|aa|ae|oe|ss|dh|dj|th|ng|text\w+", re.IGNORECASE)
_LIGATURES = {"---": "—", "--": "–", "~": " ", "{": "", "}": ""}
# One pass, where pylatexenc's parser would recurse, take % for a comment and drop unknown macros.
_TEX = re.compile(
    r"""
      (?P<verbatim> \$\$[^$]+\$\$ | \$(?:\\.|[^$\\])++\$ | \\\((?:(?!\\[()]).)*+\\\)
        | https?://[^\s{}\\]+ )
    | \\url\{ (?P<url>[^{}]*) \}
    | \\href\{ (?P<target>[^{}]*) \}\{ (?P<label>[^{}]*) \}
    | \\(?P<accent> [`'^~=."] | [urHvdckb](?![a-zA-Z]) ) \ ?
        \{* (?: \\(?P<dotless>[ij])(?![a-zA-Z])\ ? | (?P<letter>[^\W\d_]) )
    | \\(?P<macro> [a-zA-Z]+ | . ) (?P<space>(?<=[a-zA-Z])\ )? (?P<argument>\{)?
    | ``(?P<quoted> [^`]+? )''
    | (?P<ligature> [{}] | (?<=[\w.}])~(?=[\w$\\{]) | --- | --(?=[\d\s])
        (?<!\bC--) | (?<=[\w}])--(?=[\w{]) )
    """,
    re.VERBOSE | re.DOTALL,
)

_BLOCKS = "abstract|blockquote|br|dd|div|dt|h[1-6]|hr|img|li|list-item|ol|p|sec|td|th|title|tr|ul"
_INLINE = (
    "a|alternatives|b|big|bold|cite|code|em|emphasis|ext-link|font|formula|i|inf|inline-formula"
    "|italic|list|monospace|named-content|sc|scp|small|span|strong|sub|sup|table|tbody|tex"
    "|tex-math|tt|u|underline|uri|xref|(?:citation|external|internal)ref|section|figure"
)
_TAG = re.compile(
    rf"""</?(?P<name>(?:jats:|ns\d:)?(?:(?P<block>{_BLOCKS})|{_INLINE})|(?:jats|mml):[\w-]+)"""
    r"""(?P<attributes>(?:\s+[\w:-]+\s*=\s*(?:"[^"<]*"|'[^'<]*'|[^\s<>"']+))*+\s*/?)>""",
    re.IGNORECASE,
)
_HIDDEN = re.compile(
    r"<!--(?:(?!<!--).)*?-->|<(script|style)\b(?:(?!<\1).)*?</\1>", re.DOTALL | re.IGNORECASE
)
_MATHML = re.compile(r"<(?:\w+:)?math\b(?:(?!<(?:\w+:)?math\b).)*?</(?:\w+:)?math>", re.DOTALL)
_MATHML_TOKEN = re.compile(r"<(?:\w+:)?(?:(msqrt)>|(?:m[inos]|mtext)\b[^<>]*>([^<]*))")
# JATS can give a formula twice: in TeX and in MathML.
_TEX_ALTERNATIVE = re.compile(r"<((?:\w+:)?tex-math)\b[^<>]*>[^<]*</\1>\s*(?=<(?:\w+:)?math\b)")
_FOOTNOTE = re.compile(
    r"""
      \$ (?:\{\})? (?: \^ | \\(?:d?dagger|d?dag|ast|star)\b | \* ) [^$]{0,60} \$
    | \\\( (?:\{\})? \^ [^()]{0,60} \\\)
    | \\(?:textsuperscript|thanks|footnote|inst|orcid\w*|IEEEauthorrefmark) \{ [^{}]* \}
    | \\(?:footnotemark|d?dag|d?dagger|textdagger(?:dbl)?|textasteriskcentered)\b (?:\[\d\])?
    | <sup> [^<]* </sup>
    """,
    re.VERBOSE,
)
_ENTITY = re.compile(r"&(?:[a-zA-Z]\w{1,31}|#\d{1,7}|#[xX][\da-fA-F]{1,6});", re.ASCII)
# Besides control codes: soft hyphens, zero-width spaces, direction overrides and non-characters.
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u200b\u202a-\u202e\u2066-\u2069"
    "\ud800-\udfff\ufeff\ufffe\uffff]"
)
# Composing a pile of accents on one letter takes quadratic time.
_PILE = re.compile(r"([^\w\x00-\x7f]{64})[^\w\x00-\x7f]+")


def plain(text: str) -> str:
    """Return the text as one line in NFC, with single spaces and no control characters."""
    text = " ".join(_INVISIBLE.sub("", text).split())
    return text if text.isascii() else unicodedata.normalize("NFC", _PILE.sub(r"\1", text))


def from_tex(text: str) -> str:
    """Convert TeX's accents, symbols and braces to plain text. Math is left as it is."""
    return plain(_TEX.sub(_spell, text))


def strip_markup(text: str) -> str:
    """Remove HTML and JATS tags and decode entities. Text that only resembles a tag stays."""
    if "<" in text:
        if "math" in text:
            text = _MATHML.sub(_formula, _TEX_ALTERNATIVE.sub("", text))
        closed = {name.lower() for name in re.findall(r"</([\w:-]+)", text)}

        def replacement(tag: re.Match[str]) -> str:
            if tag["block"]:
                return " "
            # A lone <b> or <i> is more likely part of a formula.
            return "" if tag["attributes"] or tag["name"].lower() in closed else tag[0]

        text = _TAG.sub(replacement, _HIDDEN.sub(" ", text))
    return plain(_ENTITY.sub(lambda entity: html.unescape(entity[0]), text))


def plain_names(text: str) -> str:
    """Convert a list of authors to plain text, without its TeX, tags and footnotes."""
    return strip_markup(from_tex(_FOOTNOTE.sub("", text)))


def authors_named(names: Iterable[str | None]) -> tuple[Author, ...]:
    """Return the authors in a service's list, which gives each name separately."""
    fields = (plain_names(name) for name in names if name)
    return tuple(map(Author, bylines.read(fields, bylines.Order.FAMILY_FIRST)))


def _formula(mathml: re.Match[str]) -> str:
    tokens = _MATHML_TOKEN.findall(mathml[0])
    text = "".join("√" if root else token for root, token in tokens)
    # Invisible operators, such as the one between a function and its argument.
    return re.sub("[\u2061-\u2064]", "", text) if tokens else re.sub("<[^<>]*>", "", mathml[0])


def _spell(token: re.Match[str]) -> str:
    if token["accent"]:
        return (token["dotless"] or token["letter"]) + ACCENTS[token["accent"]]
    if token["quoted"]:
        return f"“{_TEX.sub(_spell, token['quoted'])}”"
    if token["ligature"]:
        return _LIGATURES[token["ligature"]]
    if token["target"] is not None:
        return f"{token['label']} ({token['target']})"
    if token["macro"]:
        symbol = symbol_of(token["macro"])
        if symbol is None:
            return "" if token["argument"] else token[0]
        in_word = not symbol or _IN_WORDS.fullmatch(token["macro"])
        return symbol if in_word else symbol + (token["space"] or "")
    return token["verbatim"] or token["url"]
