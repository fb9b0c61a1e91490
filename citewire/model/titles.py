"""Compares titles, and recognises retractions, errata, editorials and front matter by them.

Research titles can begin with the same words ("Corrections to black hole entropy", "Editorial
bias in peer review"), so a label counts only when it stands alone or punctuation sets it off.
"""

import re
import unicodedata

from citewire.model import names

_RETRACTED = r"(?:retracted|withdrawn|removed)(?:\ (?:article|chapter|paper|manuscript))?"
_LABEL_ENDS = r"(?: \W*$ | \s*[:：—–|\])] | \.\s | \s-+\s | \s[(\[\"“‘'`] )"

_RETRACTION_MARK = re.compile(
    rf"""
      ^\W{{0,3}} (?: {_RETRACTED} (?: \s*[:：—–\])] | \s-+\s ) | (?-i:RETRACTED\ (?=.?.?[a-z])) )
    | [(\[] (?:retracted|withdrawn) (?: \ (?:article|publication|on|in)\b [^()\[\]]* )? [)\]]\.?$
    """,
    re.VERBOSE | re.IGNORECASE,
)
_NOTICE = rf"""
      (?: (?:author|publisher)(?:['’]?s['’]?)?\  )? (?: correction | retraction | withdrawal )s?
        (?: \ (?:note|notice|statement) | \ (?:and|&)\ (?:clarifications|republication) )?
        (?: \ (?:to|for|of|on) (?:\ (?:the\ )?(?:article|paper))? )? {_LABEL_ENDS}
    | (?: correction | retraction )\ (?:to|for)\ [^,:]{{1,40}}\ et\ al\b
    | (?: errat(?:um|a) | corrigend(?:um|a) | (?:editorial\ )?expression\ of\ concern )
        (?: {_LABEL_ENDS} | \ (?:to|for|on|regarding|and\ addend\w+)\b )
    | (?: notice | statement )\ of\ (?: retraction | removal | withdrawal | correction | violation
        | (?:duplicate|redundant)\ publication )\b
    | (?: {_RETRACTED} | temporary\ removal | addendum | publisher['’]?s?\ note ) {_LABEL_ENDS}
"""
_EDITORIAL = rf"""
      guest\ editor(?:ial|s?['’]?s?)\b
    | editorial (?: {_LABEL_ENDS} | \ (?:for|to|on|of\ the|by|special|introduction)\b
        | \ (?:note|comment|commentary|overview|preface|message|board) {_LABEL_ENDS} )
    | editor(?:-in-chief|s)?['’]?s?
        \ (?:introduction|note|foreword|preface|message|comment|corner)s?\b
    | (?: preface | foreword ) (?: {_LABEL_ENDS} | \ (?:to|for|of|from|by|special)\b )
    | (?: (?:an\ )?introduction\ to\ (?:the\ |this\ |a\ )? )? special\ (?:issue|section)
        (?: {_LABEL_ENDS} | \ (?:on|of|for|in|editorial|introduction)\b )
    | (?: (?:a\ )?(?:welcome\ )?(?:message|letter|note|welcome|greetings)\ )? from\ the
        \ (?: (?:guest\ |new\ )?editors?(?:[- ]in[- ]chief)? {_LABEL_ENDS} | eic\b )
    | (?: (?:welcome\ )?message | welcome )\ from\ .{{0,80}}\b(?:chairs?|organi[sz]ers|president)\b
    | (?: in\ memoriam | obituary | call\ for\ papers ) (?: {_LABEL_ENDS} | \ for\b )
"""
_FRONT_MATTER = rf"""
      (?: (?:front|back)\ ?matter | (?:inside\ |outside\ )?(?:front|back)\ cover | frontispiece
        | cover\ (?:image|picture|feature|page|art) | inside\ cover | issue\ information | masthead
        | table\ of\ contents | (?:author|subject|keyword)\ index | list\ of\ (?:reviewers|authors)
        | (?:half[ -])?title\ page(?:\ [ivx]+)? | copyright\ (?:page|notice) | in\ this\ issue
        | (?:information|instructions)\ (?:for|to)\ authors
        | (?: acknowledge?ments?\ (?:to|of) | thanks?\ (?:you\ )?to )
            \ (?:our\ |the\ )?(?:reviewers|referees)
        ) (?: {_LABEL_ENDS} | ,\ (?:vol|table) | \ (?:to\ |for\ |in\ )?(?:vol|\d{{4}}\W*$) )
    | (?: contents | cover | index | reviewers | sponsors | announcements? | blank\ page
        | (?:technical\ )?(?:program(?:me)?|organi[sz]ing|steering|conference)\ committees?
        ) (?: \W*$ | \ \( )
    | proceedings\ of\ .{{0,100}}\b(?:workshop|conference|symposium)\b
    | ieee\ .{{0,100}}\b(?:publication\ information|information\ for\ authors|society\ information)$
"""
_AT_START = re.compile(
    rf"\W{{0,3}}(?:{_NOTICE}|{_EDITORIAL}|{_FRONT_MATTER})", re.VERBOSE | re.IGNORECASE
)
_AT_END = re.compile(
    r"""
      (?: [:(\[—–] | \s- ) \s?
        (?: erratum(?:\ and\ addendum)? | corrigendum | retraction | (?:guest\ )?editorial
        | front\ ?matter | front\ cover | ieee\ cat\.\ no\.[\w\s]+
        | (?:retraction\ of\ )?vol\ \d+,\ (?:pg\ |art\ no\ )?\w+,\ \d{4} ) [)\]]?\.?$
    """,
    re.VERBOSE | re.IGNORECASE,
)
_LONGEST_ENDING = 80

GREEK = {
    code: unicodedata.name(chr(code)).split()[-1].lower().replace("lamda", "lambda")
    for code in range(ord("α"), ord("ω") + 1)
}
"""The name of each Greek letter, as a table for `str.translate`."""
# The TeX commands that print letters. All others print symbols or change the font.
_PRINTED = {
    **{prefix + name: name for name in GREEK.values() for prefix in ("", "var", "up", "text")},
    **{name: name for name in ("log", "ln", "exp", "sin", "cos", "min", "max", "tex", "latex")},
    **{name: name for name in ("i", "j", "l", "o", "ae", "oe", "ss")},
    **{"aa": "a", "ell": "l", "hbar": "h"},
}
_MARKUP = re.compile(
    r"\\([a-zA-Z]+)|</?(?:\w+:)?(?:i|b|em|su[bp]|scp|m[a-z]+)(?:\s[^<>]*=[^<>]*)?>"
)


def comparable(title: str) -> str:
    """Return the folded words of a title: the same for `$\\alpha$`, `α` and `alpha`."""
    if is_retracted(title):
        title = _RETRACTION_MARK.sub("", title)
    if "\\" in title or "</" in title:
        title = _MARKUP.sub(lambda found: f" {_PRINTED.get((found[1] or '').lower(), '')} ", title)
    words = names.fold(title)
    return words if words.isascii() else words.translate(GREEK)


def is_research(title: str) -> bool:
    """Return False for a retracted paper, a notice, an editorial or front matter."""
    if _AT_START.match(title) or _AT_END.search(title[-_LONGEST_ENDING:]):
        return False
    return not is_retracted(title)


def is_retracted(title: str) -> bool:
    """Whether the publisher has marked the title, as in `RETRACTED: Kites`."""
    return bool(_RETRACTION_MARK.match(title)) or (
        title.endswith((")", "]", ").")) and bool(_RETRACTION_MARK.search(title))
    )
