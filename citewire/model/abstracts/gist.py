"""Picks the two sentences of an abstract that say what was done and what was found.

Each sentence is scored for either role by its wording, its place and its section. The weights were
set by reading the choices on abstracts of computer science, medicine, psychology and ecology.
"""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from citewire.model.abstracts import standalone
from citewire.model.abstracts.sentences import Section, Sentence, sentences_of
from citewire.model.abstracts.standalone import PAPER, STUDY


class _Role:
    def __init__(
        self, cues: Mapping[str, float], sections: Mapping[Section, float], ends: tuple[int, int]
    ) -> None:
        """A cue begins at a word, in lower case. `ends` are the first and last place's scores."""
        self._cues = [(re.compile(rf"\b(?:{cue})"), weight) for cue, weight in cues.items()]
        self._sections, self._ends = sections, ends

    def scores(self, sentences: Sequence[Sentence]) -> dict[int, float]:
        """Return the scores of the sentences that can play this role, by their places."""
        scores, (first, last) = {}, self._ends
        for place, (text, section) in enumerate(sentences):
            lowered, opens = text.lower(), sentences[place - 1].section is not section
            score = sum(weight for cue, weight in self._cues if cue.search(lowered))
            score += self._sections.get(section, 0) * (_OPENS_SECTION if opens else 1)
            score += first + (last - first) * (place + 1) / len(sentences)
            if score > 0:
                scores[place] = score
        return scores


_WE = (
    rf"(?:we(?! often| all)|i(?= [a-z])|the authors?|(?:this|our|the) (?:[\w,-]+ ){{0,3}}{PAPER})\b"
)
_IS = "(?:is|are|was|were)"
_PROPOSE = "(?:propos|present(?! evidence)|introduc|develop)"
_SHOW = "(?:show|demonstrat|reveal|indicat|suggest|confirm|validate)"
_FOLLOW_UP = (
    "^(?:further|moreover|additionally|in addition|besides|finally|lastly|second|third|then|next)"
    "|we (?:also|further|then|additionally)"
)
_WORK = _Role(
    {
        # The authors speak of their work, or of its aim or design.
        _WE: 3,
        rf"{_WE}(?: \w+| [^,]{{0,60}} and)? {_PROPOSE}|we address [^,]* with": 4,
        rf"{_PROPOSE}\w* (?:\S+|[^,(]+\([^)]+\)), (?:an?|the)\b": 2,  # "We present Ebb, a…"
        rf"{_WE}(?: \w+){{0,2}} (?:{STUDY}|provid|address)": 2,
        rf"(?:this|the present) {PAPER}|here\b|to (?:address|bridge|this end|overcome)": 1,
        rf"(?:aims?|object\w*|purposes?|goals?) (?:of .{{0,50}})?{_IS} to|^to {STUDY}": 5,
        r"^(?:in order )?to (?:better )?understand": 2,
        rf"{_IS} (?:\w+ly )?(?:{_PROPOSE}|{STUDY}|construct|deriv|treat|perform)\w*ed": 4,
        r"randomi[sz]ed|randomly|double-blind|\d+ (?:\w+ )?patients (?:with|who)": 2.5,
        # A later step, earlier work, or a result.
        r"^(?:to|for|within) (?!address|overcome|bridge|tackle|fill|this end)[^,]*, we ": -1,
        rf"{_FOLLOW_UP}|^specifically|previous(?:ly| stud| work)|ha(?:s|ve) been": -2.5,
        r"we (?:\w+ )?(?:observe|find|found|hypothesi|conclude|\w+ that\b)": -2,
        rf"experiments|(?:results|study) {_SHOW}": -3,
    },
    {
        Section.AIM: 3.5,
        Section.METHODS: 1.5,
        Section.RESULTS: -3,
        Section.DISCUSSION: -3,
        Section.CONCLUSION: -5,
        Section.NOTES: -9,
    },
    ends=(0, -4),
)
_RESULT = _Role(
    {
        # It announces a finding.
        r"(?:results?|findings|experiment\w*|evaluations?|analys[ie]s|stud(?:y|ies))\b"
        rf".{{0,120}}\b{_SHOW}|(?:data|results) (?:{_SHOW}|support)|(?:is|was) (?:shown|found)"
        r"|we (?:\w+ )?(?:f(?:i|ou)nd|show|prove|demonstrate|observe|discover|argue|reveal|see\b"
        r"|report that)": 3,
        r"conclude\w* that|in conclusion|in summary": 4,
        r"^(?:thus|therefore|overall|(?:taken )?together)|(?:our|main) (?:results|findings)": 1,
        rf"(?:{_SHOW}|find|found)\w* (?:that|a\b)": 1.5,
        rf"show(?:s|ed|ing)|revealed|emerged|themes|successfully|{_IS} (?:detected|observed)": 1,
        # It compares, judges or measures.
        r"outperform|surpass|beats|achiev(?:e[sd]?|ing) |attain|state-of-the-art|sota"
        r"|speed-?up": 2.5,
        r"improv(?:e[sd]|ing)|reduc(?:e[sd]|ing|tion)|increased|decreased|significant|than\b"
        r"|associated with|effective\b|superior|higher|lower|better|best|did not": 2,
        rf"(?:{_IS}|be) (?:\w+ ){{0,3}}(?:effective|efficacious|safe|reliable)\b": 2,
        r"\d[\d.]{0,9}\s?(?:\$?\\?%|x\b|×|\$?\\times|times|-fold|points|pp\b|db\b)": 2.5,
        # It says where the code is, or what remains to be done, or that the work matters.
        r"https?:|github|(?:code|data|datasets?|models?)\b.{0,40}\b(?:available|released)"
        r"|we (?:\w+ )?release": -7,
        r"^(?:future|further|more|additional) \w|(?:future|further) (?:research|work|stud)|we hope"
        r"|discuss(?:es|ed)?\b|(?:is|are) (?:needed|warranted|important for|useful for)|\w\?$"
        r"|pav\w+ the way|(?:needs?|remains?) to be|will be useful|may (?:represent|help)"
        r"|(?:to|may|can) inform|were identified\.|be interpreted|step toward"
        r"|merits further|for future|in future": -7,
        r"(?:highlight|underscor|provid|offer)\w* (?:\w+ ){0,3}(?:insight|importance|need|potential"
        r"|understanding)|implications|contributes? to|novelty|valuable"
        r"|promising (?:tool|strat|eval)": -4,
        r"the (?:effectiveness|feasibility) (?:and \w+ )?of": -1,
        # A side result, a detail, or a method.
        rf"{_FOLLOW_UP}|also\b|ablation|adverse|side.effects|^similar|^while .* remain"
        rf"|we {_PROPOSE}": -2,
        r"p ?[<=]|\d (?:out )?of \d|group [\dab]\b|respectively|(?:was|were) \D*+\d[^(]*+\(": -1.5,
        r"^to \w+|were (?:then|used|recruited|included|enrolled|randomi|assigned|collected)": -3,
    },
    {
        Section.CONCLUSION: 7,
        Section.DISCUSSION: 3,
        Section.RESULTS: 1.5,
        Section.METHODS: -4,
        Section.BACKGROUND: -4,
        Section.NOTES: -12,
    },
    ends=(-2, 2),
)

_OPENS_SECTION = 1.4
"""The first sentence of a section is usually its main one."""
_WHOLE_TITLE, _SAME_NAME, _POINTS_BACK, _SAYS_LITTLE = 3.5, 1.5, -4, -4
_SHORT, _LONG = 50, 300
"""A shorter sentence says little. A longer one loses a point for each further `_SHORT`."""
_ENGLISH = re.compile(r"\b(?:the|of|and|to|is|we|with|for|that|on|are|were|as|by|than|has)\b")
_NAME = re.compile(rf"{_PROPOSE}[^.]{{0,60}}?\b(\w*[A-Z]\w*[A-Z]\w*)")
"""The name of a new method. A result that mentions it belongs with the sentence that gives it."""
_STEM = re.compile(r"\b(?!with|from|that|their|using)[a-z]{4,5}")


@lru_cache(maxsize=8192)  # A week's papers recur in many digests.
def gist(title: str, abstract: str | None) -> str:
    """Return what a paper did and its main result, in at most two sentences of its abstract.

    An abstract that states neither gives its first sentence, and no abstract gives "".
    """
    sentences = sentences_of(abstract)
    if not sentences:
        return ""
    texts = [standalone.without_lead_in(sentence.text) for sentence in sentences]
    stems = set(_STEM.findall(title.lower()))
    merits = [_merit(text.lower(), stems) for text in texts]
    work, result = _WORK.scores(sentences) or {0: 0}, _RESULT.scores(sentences)
    choices: dict[tuple[int, ...], float] = {
        (n,): max(work.get(n, 0), result.get(n, 0)) for n in work | result
    }
    names = _NAME.findall(" ".join(texts))
    for w in work:
        for r in (place for place in result if place > w):
            introduced = [name in texts[w] for name in names if name in texts[r]]
            fit = 1 if any(introduced) else -1 if introduced else 0
            choices[w, r] = work[w] + result[r] + _SAME_NAME * fit
    best = max(choices, key=lambda c: choices[c] + sum(merits[n] for n in c))
    chosen = " ".join(standalone.whole(texts[place]) for place in best)
    return standalone.spelled_out(chosen, " ".join(text for text, _ in sentences))


def _merit(text: str, title: set[str]) -> float:
    """Return what makes a sentence good in either role: it is on the subject, and stands alone."""
    shared = len(title.intersection(_STEM.findall(text))) / max(len(title), 1)
    is_english = _ENGLISH.search(text)  # Some add a translation.
    return (
        _WHOLE_TITLE * shared
        + _POINTS_BACK * standalone.points_back(text)
        + _SAYS_LITTLE * (len(text) < _SHORT or not is_english)
        - max(len(text) - _LONG, 0) / _SHORT
    )
