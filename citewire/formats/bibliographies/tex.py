"""Makes untrusted text safe for LaTeX: only the commands that are listed here stay commands."""

import re

from citewire.formats.text import plain
from citewire.model.tex_text import FORMULA, FORMULA_PATTERN, spelled_out, tex_of


def _commands(names: str) -> frozenset[str]:
    return frozenset("\\" + name for name in names.split())


# All of these are defined by LaTeX itself, amsmath or amssymb, and only draw something.
_DELIMITERS = frozenset("()[]|/.<>") | _commands(
    "{ } | langle rangle lceil rceil lfloor rfloor lvert rvert lVert rVert vert Vert lbrace rbrace"
)
_CHARACTERS = frozenset("+-=*()[]|/<>,.;:!?@") | _commands(
    """
    alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa varkappa lambda mu
    nu xi pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta Theta
    Lambda Xi Pi Sigma Upsilon Phi Psi Omega aleph ell imath jmath wp Re Im partial nabla infty
    emptyset varnothing forall exists neg lnot top bot prime dagger ddagger triangle square diamond
    sharp flat natural times div pm mp cdot circ bullet ast star oplus ominus otimes odot cap cup
    sqcup uplus wedge vee land lor setminus ltimes rtimes le leq ge geq leqslant geqslant ll gg sim
    simeq approx equiv propto asymp lesssim gtrsim prec succ preceq succeq in ni subset supset
    subseteq supseteq subsetneq mid nmid parallel perp vdash to gets rightarrow leftarrow
    leftrightarrow Rightarrow Leftarrow Leftrightarrow uparrow downarrow nearrow searrow
    """
)
"""Single characters, which may be a script or an argument without braces."""
_SYMBOLS = (_CHARACTERS | _DELIMITERS | {"~"}) | _commands(
    """
    hbar dag angle Box backslash ne neq cong notin models not mapsto longrightarrow longleftarrow
    longleftrightarrow Longrightarrow hookrightarrow implies iff sum prod coprod int iint oint
    bigcup bigcap bigoplus bigotimes bigwedge bigvee dots ldots cdots vdots ddots colon arccos
    arcsin arctan arg cos cosh cot deg det dim exp gcd hom inf ker lg lim liminf limsup ln log max
    min Pr sin sinh sup tan tanh bmod quad qquad , ; : ! % & # _ $ displaystyle textstyle
    scriptstyle
    """
)
_SWITCHES = _commands("rm bf it sf tt cal")
_FONTS = _commands("mathbb mathbf mathcal mathfrak mathit mathrm mathsf mathtt")
_ARGUMENTS = dict.fromkeys(_commands("frac dfrac tfrac binom stackrel overset underset"), 2)
_ARGUMENTS |= dict.fromkeys(
    _FONTS
    | _commands(
        "boldsymbol operatorname sqrt pmod hat widehat tilde widetilde bar overline underline vec "
        "dot ddot check breve acute grave"
    ),
    1,
)
_STYLES = _commands("emph textbf textit textrm textsc textsf texttt textsuperscript textsubscript")
_TEXT_IN_MATH = _commands("text mbox textbf textit textrm textsc textsf texttt")
_SIZES = _commands("big Big bigg Bigg bigl bigr Bigl Bigr")
_HARMLESS = (
    _SWITCHES | _SYMBOLS | _ARGUMENTS.keys() | _STYLES | _TEXT_IN_MATH | _SIZES
) | _commands("left right over ( ) [ ]")
_STAND_INS = {r"\bm": r"\boldsymbol", r"\mathscr": r"\mathcal", r"\emph": r"\textit"}
_STAND_INS |= {r"\degree": r"{}^\circ ", r"\limits": " ", r"\nolimits": " ", r"\space": " "}
"""For usual commands that are not listed."""
_DEEPEST = 20

_ESCAPES = str.maketrans(
    {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "{": r"\textbraceleft{}",
        "}": r"\textbraceright{}",
        **{character: "\\" + character for character in "#$%&_"},
    }
)
_MARKUP = re.compile(
    r"""
      \\(?P<escaped> [#$%&_] )
    | (?P<style> \\[a-z]+ ) \{ (?P<styled> [^{}]* ) \}
    |"""
    + FORMULA_PATTERN,
    re.VERBOSE,
)
_SCRIPTS = re.compile(r"_?'*\^?|'*\^?_")  # A symbol has one of each, and primes count as raised.
_SYMBOL = re.compile(r"[\u0391-\u03f6\u2100-\u2bff]")
"""Greek letters, arrows and the symbols of mathematics."""
_TOKEN = re.compile(r"\\[a-zA-Z]+|\\?.")
_COMMAND = re.compile(r"\\+([a-zA-Z]+|.|$)")


def escaped(text: str) -> str:
    """Return TeX that prints the text. Its well-formed formulas of listed commands are kept."""
    text, done, parts = plain(text), 0, []
    for found in _MARKUP.finditer(text):
        parts += [text[done : found.start()].translate(_ESCAPES), _markup(found)]
        done = found.end()
    return "".join([*parts, text[done:].translate(_ESCAPES)])


def from_source(text: str) -> str:
    """Like `escaped`, for a title or abstract, whose author meant its commands as TeX."""
    text = FORMULA.sub(_in_listed_commands, spelled_out(plain(text), _STYLES))
    return _with_commands(escaped(text), r"\ensuremath{%s}")


def _in_listed_commands(found: re.Match[str]) -> str:
    """Rewrite a formula without the author's own commands, or else as plain text."""

    def listed(command: re.Match[str]) -> str:
        if command[0] in _HARMLESS:
            return command[0]
        by_name = "" if command[2] else rf"{{\mathrm{{{command[1]}}}}}"
        return _STAND_INS.get(command[0], by_name)

    formula = re.sub(r"\\([a-zA-Z]+)(?=(\{?))", listed, tex_of(found))
    return _sound(_with_commands(formula, "{%s}")) or spelled_out(tex_of(found))


def _with_commands(text: str, frame: str) -> str:
    """Spell α or ≤ as a command within the frame, since pdfLaTeX stops at the character."""

    def spelled(found: re.Match[str]) -> str:
        from pylatexenc.latexencode import unicode_to_latex  # Few texts need its large tables.

        spelling = unicode_to_latex(found[0], unknown_char_warning=False)
        command = spelling.removeprefix(r"\ensuremath{").removesuffix("}")
        return frame % command if command in _SYMBOLS else found[0]

    return _SYMBOL.sub(spelled, text)


def harmless(text: str) -> str:
    """Return the text for a format that has no escapes: other commands lose their backslash."""
    text = _COMMAND.sub(lambda found: found[0] if found[0] in _HARMLESS else found[1], text)
    return re.sub(r"\^(?=\^)", "^ ", text)  # TeX reads ^^5c as a backslash.


def _markup(found: re.Match[str]) -> str:
    if found["escaped"]:
        return found[0]
    if found["style"]:
        if found["style"] in _STYLES:
            return f"{found['style']}{{{escaped(found['styled'])}}}"
        return found[0].translate(_ESCAPES)
    return _sound(tex_of(found)) or found[0].translate(_ESCAPES)


def _sound(formula: str) -> str | None:
    """Return the formula between dollars, if it is well formed and has only listed commands."""
    formula = re.sub(r"' +(?=['^])", "'", formula)  # With a space, they would be two superscripts.
    tokens = [f"\\{t}" if t in "%#" else t for t in _TOKEN.findall(formula.strip())]
    # BibTeX counts escaped braces too, so a stray one would end the entry.
    formula = "".join({r"\{": r"\lbrace ", r"\}": r"\rbrace "}.get(t, t) for t in tokens)
    unread = [token for token in reversed(tokens) if token.strip("\\") != " "]
    return f"${formula}$" if unread and _takes_list(unread, "", 0) else None


def _takes_list(unread: list[str], closer: str, depth: int) -> bool:
    """Take a formula's tokens up to `closer` off the end of `unread`. False if they are wrong."""
    scripts, has_over = "", False
    while (token := unread.pop() if unread else "") != closer:
        if token in ("^", "_", "'"):
            scripts += token
            valid = bool(_SCRIPTS.fullmatch(scripts))
            valid = valid and (token == "'" or _takes_argument(unread, depth, is_script=True))
        elif token in _SWITCHES:  # A script that follows still belongs to the symbol before.
            valid, scripts = True, scripts and "^_"
        elif token == r"\over":
            valid, has_over, scripts = not has_over, True, ""
        else:
            valid, scripts = _takes_atom(token, unread, depth), ""
        if not valid:
            return False
    return True


def _takes_atom(token: str, unread: list[str], depth: int) -> bool:
    if depth > _DEEPEST:
        return False
    if token == "{":
        return _takes_list(unread, "}", depth + 1)
    if token == r"\left":
        return (
            _takes_delimiter(unread)
            and _takes_list(unread, r"\right", depth + 1)
            and _takes_delimiter(unread)
        )
    if token in _SIZES:
        return _takes_delimiter(unread)
    if token in _TEXT_IN_MATH:
        return _takes_text(unread)
    if token in _ARGUMENTS:
        return all(_takes_argument(unread, depth) for _ in range(_ARGUMENTS[token]))
    return token in _SYMBOLS or token.isalnum()


def _takes_argument(unread: list[str], depth: int, *, is_script: bool = False) -> bool:
    token = unread.pop() if unread else ""
    single = token.isalnum() or token in _CHARACTERS
    whole = token == "{" or (is_script and (token in _FONTS or token in _TEXT_IN_MATH))
    return (single or whole) and _takes_atom(token, unread, depth + 1)


def _takes_delimiter(unread: list[str]) -> bool:
    return bool(unread) and unread.pop() in _DELIMITERS


def _takes_text(unread: list[str]) -> bool:
    if not unread or unread.pop() != "{":
        return False
    while unread and (unread[-1][0] not in "{}^_&$\\" or unread[-1] in _commands("% & # _")):
        unread.pop()
    return bool(unread) and unread.pop() == "}"
