"""Scores each sentence of an abstract for two roles: saying what was done, and what was found.

Each cue has a weight for either role, from a softmax regression on 483 model-labelled abstracts.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from citewire.model.abstracts.sentences import Section, Sentence
from citewire.model.abstracts.standalone import PAPER, STUDY

_WE = rf"(?:we|i(?= [a-z])|the authors?|(?:this|our|^the) (?:[\w,-]+ ){{0,3}}{PAPER})\b"
_IS = "(?:is|are|was|were)"
_SHOW = "(?:show|demonstrat|reveal|indicat|suggest|confirm|validate|support)"
PROPOSE = "(?:propos|present(?! evidence| stud)|introduc|develop)"
_WORDING = {  # A cue begins at a word, in lower case.
    # The authors speak of their work, as in "We present Ebb, a…", or of its aim or design.
    _WE: (1.6, 0),
    rf"{_WE}(?: \w+| [^,]{{0,60}} and)? {PROPOSE}(?!\w* that)": (2.6, -1.1),
    rf"(?:{PROPOSE}|release)\w* (?:\S+|[^,(]+\([^)]+\)), (?:an?|the)\b": (1.4, 0),
    rf"{_WE}(?: \w+){{0,2}} (?:{STUDY}|provid|address|focus|discuss)": (1.1, -0.3),
    rf"(?:this|the present) (?:\w+ )?{PAPER}|here\b|to (?:address|bridge|this end)": (1.3, -1),
    rf"(?:aims?|object\w*|purposes?|goals?) (?:of .{{0,50}})?{_IS} to|^to {STUDY}": (1.9, -0.6),
    rf"{_IS} (?:\w+ly )?(?:{PROPOSE}|{STUDY}|construct|deriv|treat|perform)\w*ed": (1, -0.6),
    r"randomi[sz]ed|randomly|double-blind|\d+ (?:\w+ )?patients (?:with|who)": (0.6, 0.3),
    # It announces a finding.
    r"(?:results?|findings|experiment\w*|evaluations?|analys[ie]s|stud(?:y|ies)|data|evidence)\b"
    rf".{{0,120}}\b{_SHOW}|(?:is|was) (?:shown|found)|we (?:\w+ )?(?:f(?:i|ou)nd|show|prove"
    r"|demonstrate|observe|discover|argue|reveal|see\b|report that)": (-0.5, 1.2),
    r"conclude\w* that|in conclusion|in summary|^(?:thus|overall|(?:taken )?together)"
    r"|first (?:\w+ )?evidence|overall,|in this study,? (?!we)": (-0.5, 1.5),
    rf"(?:{_SHOW}|find|found|evidence)\w* (?:that|a\b)": (-0.8, 0.9),
    r"^(?:\w+ ){0,2}(?:experiment|evaluation|results|finding|across|on )": (-0.3, 0.6),
    r"results|findings|experiments": (-0.5, 0.7),
    # It compares, judges or measures.
    r"outperform|surpass|beats|achiev(?:e[sd]?|ing) |attain|state-of-the-art": (-0.3, 1.9),
    r"improv(?:e[sd]|ing|ement)|reduc(?:e[sd]|ing|tion)|increased|decreased|significant|than\b"
    r"|associat|superior|higher|lower|better|best|greater|compared (?:with|to)": (-0.3, 1),
    rf"(?:{_IS}|be|as|proved) (?:\w+ ){{0,3}}(?:effective|effica|safe|accura|benefi)": (-0.6, 1.4),
    r"no (?:\w+ )?(?:evid|differ|effect)|(?:did|does|do) not|failed|but\b|appear|seem": (-0.4, 0.6),
    r"\d[\d.]{0,9}\s?(?:\$?\\?%|x\b|×|\$?\\times|times|-fold|points|db\b)|up to \S?\d": (-0.6, 0.8),
    # It says where the code is, or what remains to be done, or that the work matters.
    r"https?:|github|(?:code|data|models?)\b.{0,40}\b(?:available|released)": (-0.5, -2.4),
    r"(?:future|further|more) (?:\w+ )?(?:research|work|stud|eval|test)|hope|discuss(?:es|ed)?\b"
    r"|will\b|needed|warranted|need (?:for|to)|\w\?$|remains? to|recommendations|should": (0, -1.2),
    r"(?:highlight|underscor|provid|offer)\w* (?:\w+ ){0,3}(?:insight|importance|need|potential)"
    r"|implications|contribut|valuable|foundation\b|useful|position|inform\b": (-0.3, -1.1),
    # It gives a side result, a later step, a detail or a method.
    r"^(?:further|moreover|addition|in addition|besides|finally|lastly|second|third|then|next"
    r"|specifically|similar|(?:in|by) contrast)|also\b|we (?:further|then)|ablation": (-0.6, -0.9),
    r"adverse|side.effects|tolerated": (-0.1, -1),
    rf"^to \w+|{_IS} (?:then|used|recruit|includ|enrol|assign|collect|given)": (0.6, -1.5),
}
_SECTIONS = {
    Section.AIM: (2, 0),
    Section.METHODS: (0.3, -1.2),
    Section.RESULTS: (-0.5, 1.5),
    Section.DISCUSSION: (-1.1, 1.4),
    Section.CONCLUSION: (-0.6, 3.6),
    Section.NOTES: (-3, -4),
}
_MEASURES = {  # `_cues` measures them.
    "any": (4.7, -3.9),
    "first": (1.4, -2.8),
    "place": (-2.4, 1.9),
    "next to last": (-0.4, 0.8),
    "before the authors speak": (-1.2, -1.5),
    "on title": (3.9, 1.1),
    "on subject": (1.5, 2.3),
    "says little": (-2.7, -1.7),
    "long": (0.2, -1.9),
}
_WEIGHTS = _WORDING | _SECTIONS | _MEASURES
_PATTERNS = {cue: re.compile(rf"\b(?:{cue})") for cue in _WORDING}
_FIRST_TIME = 1.6
"""The first sentence with a cue, or of a section, is usually the main one."""
_SHORT, _LONG = 50, 300
_ENGLISH = re.compile(r" (?:the|of|and|to|is|in|with|for|that|on|are|were|as|by|than|has) ")
"""Some abstracts add a translation."""
_STEM = re.compile(r"\b(?!with|from|that|their|using)[a-z]{4,5}")


def chances(title: str, sentences: Sequence[Sentence]) -> tuple[list[float], list[float]]:
    """Return each sentence's chance to say what was done, and its chance to be the main finding."""
    cues = list(_cues(title, sentences))

    def softmax(role: int) -> list[float]:
        odds = [math.exp(sum(_WEIGHTS[c][role] * n for c, n in its.items())) for its in cues]
        total = 1 + sum(odds)  # The 1 stands for no sentence at all.
        return [one / total for one in odds]

    return softmax(0), softmax(1)


def _cues(title: str, sentences: Sequence[Sentence]) -> Iterator[dict[str | Section, float]]:
    """Yield how strongly each sentence has each cue."""
    texts = [sentence.text.lower() for sentence in sentences]
    wordings = [{cue for cue, its in _PATTERNS.items() if its.search(text)} for text in texts]
    speaks = next((place for place, wording in enumerate(wordings) if _WE in wording), 0)
    named, *stems = (set(_STEM.findall(text)) for text in (title.lower(), *texts))
    counts = Counter(stem for its in stems for stem in its)
    seen: set[str | Section] = set()
    for place, (text, section) in enumerate(sentences):
        found = wordings[place] | (_SECTIONS.keys() & {section})
        yield {cue: 1 if cue in seen else _FIRST_TIME for cue in found} | {
            "any": 1,
            "first": place == 0,
            "place": place / max(len(texts) - 1, 1),
            "next to last": place == len(texts) - 2,
            "before the authors speak": place < speaks,
            "on title": len(named & stems[place]) / max(len(named), 1),
            "on subject": sum(counts[stem] > 1 for stem in stems[place]) / (len(stems[place]) + 5),
            "says little": len(text) < _SHORT or not _ENGLISH.search(text),
            "long": max(len(text) / _LONG - 1, 0),
        }
        seen |= found
