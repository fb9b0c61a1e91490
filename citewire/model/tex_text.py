"""Finds the formulas in a title or an abstract, and spells out the TeX between them.

Authors paste abstracts from their source, with its commands. Other abstracts are no TeX at all, so
a percent sign, a price or a pair of braces stays as it is.
"""

import re
import unicodedata
from collections.abc import Collection

from citewire.model.tex_symbols import ACCENTS, symbol_of

FORMULA_PATTERN = r"""
      (?<!\\) \$\$ (?P<display> [^$]{1,1000} ) \$\$
    | (?<!\\) \\\( (?P<round> (?: (?!\\[()]) . ){1,1000} ) \\\)
    | (?<!\\) \\\[ (?P<square> (?: (?!\\[][]) . ){1,1000} ) \\\]
    | \\begin\{equation\*?\} (?P<equation> (?: (?!\\(?:begin|end)\{eq) . ){1,1000} )
        \\end\{equation\*?\}
    | (?<!\\) \$ (?P<inline>
          [^$\s]{0,20} \\\$ [^$\s]{0,20} (?<!\\)
        | (?= [^$]{0,1000} [\\^_] ) (?! [\d.,]+ \w? [,.;)]? \ [a-z]{2} ) [^$]{1,1000} (?<!\\)
        | (?!\s) [^$]{1,1000} (?<![\s\\]) (?! \$\d )
        | [^\s\w$\\]{1,2}
        | \  (?: (?! [a-zA-Z]{3} ) [^$] ){1,200} (?<!\\) (?! \$\s?\d )
      ) \$
"""  # What stands beside each $ tells a formula from two prices, as in "$5 and $10".
FORMULA = re.compile(FORMULA_PATTERN, re.VERBOSE | re.DOTALL)

_TEXT_IN_DOLLARS = re.compile(r"\$(\\(?:href|url|unicode|textcolor\{\w+\})\{[^$]{1,500}\})\$")
_TOKEN = re.compile(
    FORMULA_PATTERN
    + r"""
    | (?P<kept> \\[$#%&_] | https?://[^\s{}\\]+ )
    | (?: ~ (?=\\cite) )? (?P<style> \\[a-z]+ ) \{ (?P<styled> [^{}\\$]* ) \} (?!\{)
    | \\href \{ (?P<target> [^{}]* ) \} \s? \{
    | \\(?P<accent> [`'^~=."] ) (?: \{ (?P<braced> \\?[^\W\d_] ) \}
        | (?P<letter> [^\W\d_] ) )
    | ~? \\(?P<macro> [a-zA-Z]+ | . ) (?P<options> (?: \[ [^][]{0,80} \] ){0,2}
        (?: (?<=color) \{ [^{}]* \} )? (?: \{\} | \{ ) )?
    | [{}]
    """,
    re.VERBOSE | re.DOTALL,
)
_GLUED_GREEK = re.compile(r"(\\[a-zA-Z]+)([\u0391-\u03f5]+)")
r"""arXiv writes `\frac\pi\beta` as `\fracπβ`."""
_USUAL_MACROS = {"eg": "e.g.", "ie": "i.e.", "etal": "et al.", "etc": "etc.", "item": "•"}
_USUAL_MACROS |= {"deg": "°", "degree": "°", "slash": "/"}
_USUAL_MACROS |= dict.fromkeys(["noindent", "newline", "par"], " ")
_USUAL_MACROS |= dict.fromkeys(["footnotemark", "footnotesize", "scriptsize"], "")
_REFERRING = {"ref", "eqref", "autoref", "cref", "Cref", "pageref"}
_SILENT = {"begin", "end", "label", "color", "vspace", "hspace"}
"""Commands whose argument is not printed."""


def tex_of(formula: re.Match[str]) -> str:
    """Return what stands between the delimiters of a match of `FORMULA`."""
    tex = next(filter(None, formula.group("display", "round", "square", "equation", "inline")))
    return _GLUED_GREEK.sub(lambda glued: glued[1] + "".join(f"{{{x}}}" for x in glued[2]), tex)


def spelled_out(text: str, styles: Collection[str] = ()) -> str:
    r"""Return the text without commands, except in formulas and in escapes such as `\%`.

    An author's own command, such as `\ourmodel`, becomes its name. Those of `styles` stay, where
    their argument is plain text.
    """
    if "\\" not in text:
        return text
    text = _TEXT_IN_DOLLARS.sub(r"\1", text)
    parts: list[str] = []
    groups: list[tuple[int, str, str]] = []  # For each open brace: its part, command and target.
    done = 0
    for token in _TOKEN.finditer(text):
        parts.append(text[done : token.start()])
        done = token.end()
        if token[0] == "}" and groups:
            start, command, target = groups.pop()
            parts[start:] = [_applied(command, "".join(parts[start:]), target)]
        elif (opener := _opened_by(token)) is not None:
            parts.append(" " * token[0].startswith("~"))
            groups.append((len(parts), opener, token["target"] or ""))
        else:
            parts.append(_spelled(token, styles))
    for start, command, _ in groups:  # These were never closed.
        parts[start - 1] += "{" * (command == "{")
    return "".join([*parts, text[done:]])


def _opened_by(token: re.Match[str]) -> str | None:
    """Return the command whose argument begins here, "" for a group, or "{" for a plain brace."""
    if token["target"] is not None:
        return "href"
    if (token["options"] or "").endswith("{"):
        return token["macro"]
    if token[0] == "{":
        return "" if token.string.startswith("\\", token.end()) else "{"
    return None


def _spelled(token: re.Match[str], styles: Collection[str]) -> str:
    space = " " * token[0].startswith("~")
    if token["style"]:
        is_kept = token["style"] in styles
        return token[0] if is_kept else space + _applied(token["style"][1:], token["styled"])
    if token["accent"]:
        letter = (token["braced"] or token["letter"])[-1]
        return unicodedata.normalize("NFC", letter + ACCENTS[token["accent"]])
    if not (macro := token["macro"]):
        return token[0]
    if (symbol := _symbol(macro)) is not None:
        return space + symbol
    is_in_path = not space and re.match(r"[\w:]", token.string[token.start() - 1 : token.start()])
    return token[0] if is_in_path else space + macro


def _applied(command: str, argument: str, target: str = "") -> str:
    """Return what a command with this argument prints."""
    if command == "{":
        return f"{{{argument}}}"
    if command == "href" and target.strip("/") not in argument:
        return f"{argument} ({target})"
    if command == "footnote":
        return f" ({argument.strip()})"
    if command.startswith("cite") or command in _REFERRING:
        return f"[{argument}]"
    if command == "unicode" and re.fullmatch(r"x2[0-9A-Fa-f]{3}", argument):
        return chr(int(argument[1:], 16))
    if command in ACCENTS and len(argument) == 1:
        return unicodedata.normalize("NFC", argument + ACCENTS[command])
    if command in _SILENT:
        return ""
    symbol = _symbol(command)
    return (symbol or "") + argument if argument or symbol is not None else command


def _symbol(macro: str) -> str | None:
    return _USUAL_MACROS.get(macro, symbol_of(macro))
