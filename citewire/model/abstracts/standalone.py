"""Makes a sentence of an abstract readable without the sentences around it."""

import re

PAPER = (
    r"(?:paper|work|study|article|survey|review|report|thesis|letter|note|research|trial|chapter"
    r"|investigation|dissertation|rct)\b"
)
STUDY = (
    "(?:stud[yi]|investigat|examin|evaluat|compar|assess|conduct|describ|report|test|analy[sz]"
    "|explor|determin|review|measur|aim|sought|survey|establish|ascertain|identif|characteri)"
)

_CONNECTIVES = (
    r"(?:Mo(?:re|st) )?\w+ly|However|Moreover|Further(?:more)?|In addition|Besides|Therefore"
    r"|Thus|Hence|As an? \w+(?: \w+)?|As such|In particular|Overall|Here(?:in)?|Instead|Also|Then"
    r"|First|Second|Third|Next|Meanwhile|Yet|(?:Taken t|T)ogether|(?:In|By) contrast|In response"
    r"|In conclusion|In summary|Ne\w+less|On the (?:contrary|other hand)|Likewise|For example"
)
_SOLVE = "(?:address|bridge|fill|overcome|tackle|solve|resolve|mitigate)"
_LEAD_IN = re.compile(
    rf"(?:(?:{_CONNECTIVES}),|But|And|Here(?= we)|Thus|Therefore|To this end,?"
    r"|In conclusion|(?:We conclude|It is concluded) that(?= [a-zA-Z])(?!.* and that )"
    rf"|[Ii]n (?:this|the present) (?:\w+ )?{PAPER}(?:,|(?= we))"
    rf"|To {_SOLVE} (?:th(?:is|ese)\b.*?|the \w+),(?= we )"
    # Such as "Motivated by this finding,".
    r"|(?!We |Th|Our )[^,]{0,40}\b(?:this|these|such|that|them|it|so|both|above|the gap"
    r"|(?:our|(?:on|by) the) \w+ions?)\b[^,]{0,70},(?= (?:we|our|this|in this)\b)) (?=\S)"
)
_REWORDINGS = {
    r"^(We|I) (?:thus|therefore|also|further|then|instead|first) ": r"\1 ",
    rf",? to {_SOLVE} th(?:is|ese)(?: \w+){{0,2}}(?=[.,:])": "",
    r"^We \w+ (?:this|these) [^,]{0,80}? and (?=introduce|propose|present)": "We ",
    rf"^We {_SOLVE} th(?:is|ese)(?: \w+)? (?:with|by (?:propos|introduc)ing)\b": "We present",
    r"^These ((?:\w+ )?(?:results|findings|data|observations))": r"The \1",
}
_POINTS_BACK = re.compile(
    r"^(?:it(?! (?:\w+ ){1,3}that)|they|s?he|its|their|both(?! \w+ and)|nor|those|this \w+s)\b"
    r"|^(?:among|of) them\b"
    r"|\b(?:the (?:former|latter|above|other|remaining|\w+ stage|two)|afore\w+|his"
    r"|(?:of|on|to) their|chapters? \d|both \w+s[.,]|all (?:two|three|four))\b"
)
_REFERENCE = re.compile(
    rf"\b(?:this|these|such(?! as| that)(?: an?)?)\b(?! (?:[\w,-]+ ){{0,3}}{PAPER})"
    r" ?([\w-]*) ?([\w-]*)"
)
_OWN_WORK = "approach method framework model system"  # The title tells of it.
_SELF_CONTAINED = 140  # So far into a sentence, "this" mostly points to its own beginning.
_BARE_AIM = re.compile(
    rf"To (?:\w+ly |\w+ and )?(?:{STUDY}|develop|discuss|summari|\w+[^,]*$)"
    r"(?!.*(?:\bwe\b|, this |, .*\b(?:was|were|have)\b))"
)
_DEFINITION = re.compile(r" \(([a-z]{0,2}[A-Z][A-Za-z]{0,4}[A-Z]a?)s?\)")
_WELL_KNOWN = frozenset({"AI", "LLM", "MLLM", "VLM", "CNN", "NLP", "MRI", "PCR", "HIV", "SOTA"})


def without_lead_in(sentence: str) -> str:
    """Drop the opening words that lean on an earlier sentence, such as "To address this,"."""
    while lead_in := _LEAD_IN.match(sentence):
        sentence = sentence[lead_in.end() :]
    if sentence.split()[0].rstrip(",").islower():
        sentence = sentence[0].upper() + sentence[1:]
    for pattern, words in _REWORDINGS.items():
        sentence = re.sub(pattern, words, sentence)
    return sentence


def needs_more(sentence: str, told: str) -> bool:
    """Return whether a sentence points back, as "this assumption" does, to more than was told."""
    sentence, told = sentence.lower(), told.lower()
    for reference in _REFERENCE.finditer(sentence[:_SELF_CONTAINED]):
        known = f"{_OWN_WORK} {told} {sentence[: reference.start()]}"
        if not any(len(word) > 3 and word.rstrip("s") in known for word in reference.groups()):
            return True
    return bool(_POINTS_BACK.search(sentence))


def whole(sentence: str) -> str:
    """Give a verb to an aim that has lost its heading, such as "To compare two drugs."."""
    return f"The aim was t{sentence[1:]}" if _BARE_AIM.match(sentence) else sentence


def spelled_out(text: str, abstract: str) -> str:
    """Spell out, at its first use, each abbreviation that the abstract defines elsewhere."""
    for definition in _DEFINITION.finditer(abstract):
        short = definition[1]
        use = re.search(rf"(?<![\w-]){short}s?(?![\w+-])", text) if short in text else None
        if not use or short in _WELL_KNOWN or f"({short}" in text:
            continue
        if long := _long_form(short, abstract[: definition.start()]):
            # A capital may be there only because the definition opened a sentence.
            if f". {text}"[: use.start() + 2].endswith(". "):
                long = long[0].upper() + long[1:]
            elif long[1:].islower() and long.split()[0].lower() in abstract:
                long = long.lower()
            text = f"{text[: use.start()]}{long} ({use[0]}){text[use.end() :]}"
    return text


def _long_form(short: str, before: str) -> str | None:
    """Return the last words that have the abbreviation's letters (Schwartz and Hearst, 2003)."""
    rest = "".join(rf"(?>[\w'’ -]*?{letter})" for letter in short[1:])
    letters = re.compile(rf"(?!(?:the|an?|as|of|and|to|in|is|for) ){short[0]}{rest}", re.IGNORECASE)
    words = before.split()[-len(short) - 2 :]
    fitting = filter(letters.match, (" ".join(words[start:]) for start in range(len(words))))
    return min(fitting, key=lambda s: abs(len(re.split("[ -]", s)) - len(short)), default=None)
