"""The characters that TeX's accents and commands stand for."""

from functools import lru_cache

from pylatexenc.latex2text import get_default_latex_context_db

ACCENTS = {
    "`": "\u0300", "'": "\u0301", "^": "\u0302", "~": "\u0303", "=": "\u0304", "u": "\u0306",
    ".": "\u0307", '"': "\u0308", "r": "\u030a", "H": "\u030b", "v": "\u030c", "d": "\u0323",
    "c": "\u0327", "k": "\u0328", "b": "\u0331",
}  # fmt: skip
_FONT_SWITCHES = "bf bfseries em it itshape protect relax rm sc scshape sf sl small tt xspace"
# What pylatexenc lacks, or would spell in a way that does not suit a line of text.
_SYMBOLS = {
    **dict.fromkeys([*_FONT_SWITCHES.split(), "-", "/", "!", "@"], ""),
    **dict.fromkeys(["\\", ",", ";", ":", " ", "\n"], " "),
    **{character: character for character in "%&$#_{}~^"},
    **{"LaTeX": "LaTeX", "TeX": "TeX", "textless": "<", "textgreater": ">", "textbar": "|"},
    **{"textunderscore": "_", "textquotesingle": "'", "textquotedbl": '"', "textdollar": "$"},
    **{"textbackslash": "\\", "textasciitilde": "~", "textasciicircum": "^"},
    **{"textbraceleft": "{", "textbraceright": "}", "textemdash": "—", "textendash": "–"},
}


@lru_cache(maxsize=1024)
def symbol_of(macro: str) -> str | None:
    """Return what a command without arguments prints, or None if it is not known."""
    if macro in _SYMBOLS:
        return _SYMBOLS[macro]
    spelling = getattr(get_default_latex_context_db().get_macro_spec(macro), "simplify_repl", None)
    return spelling if isinstance(spelling, str) and spelling and "%" not in spelling else None
