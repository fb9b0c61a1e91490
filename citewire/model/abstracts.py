"""What a reader wants from an abstract at a glance: what the paper does, and where its code is."""

import re
from functools import lru_cache
from urllib.parse import urlsplit

# Longer abstracts are read only this far. arXiv allows 1,920 characters.
_MOST_CHARACTERS = 6000
# A key sentence shorter than this, such as "We present Lumen.", is joined by the next one.
_SHORT_SENTENCE = 90

_SENTENCE_END = re.compile(r"[.!?][\"”')]*\s+(?=[A-Z“\"]|\\[a-z]+\{[A-Z])")
_ABBREVIATION = re.compile(
    r"(?:^|[\s(.~-])(?:[A-Z]|e\.g|i\.e|al|vs|cf|[Ee]qs?|[Ff]igs?|[Rr]efs?|Dr|Prof|St|Phys|Nucl|Rev"
    r"|Lett|Math)$"
)
_SECTION_LABEL = re.compile(
    r"^(?:Abstract|Background|Purpose|Objectives?|Aims?|(?:Materials and )?Methods?|Approach)"
    r"[:.]\s*",
    re.IGNORECASE,
)
_AUTHORS = (
    r"\b(?:[Ww]e|I|[Tt]he authors?|(?:[Tt]his|[Oo]ur|[Tt]he present) (?:\w+ )?"
    r"(?:paper|work|study|article|survey|review|report|thesis|letter|note|research|chapter|talk))"
    r"(?: (?:\w+ly|have|has|will|now|here|first|then|thus|therefore|instead))*"
)
_SPEAKS_OF_THE_WORK = re.compile(rf"{_AUTHORS} [a-z]|\bIt is (?:shown|argued|proved)\b")
_PRESENTS_THE_WORK = re.compile(
    rf"{_AUTHORS} (?:propos|present|introduc|develop|describ|contribut)(?:e|es|ed|s)?\b"
    r"|\bIn this (?:\w+ )?(?:paper|work|study|article|survey|letter|note)\b"
    r"|\b(?:is|are) (?:proposed|presented|introduced|studied|constructed|derived|investigated)\b"
)
# These follow up on a contribution that an earlier sentence has stated.
_FOLLOW_UP = re.compile(
    r"(?:Furthermore|Further|Moreover|Additionally|In addition|Besides|Finally|Lastly|Second(?:ly)?"
    r"|Third(?:ly)?|Specifically|In particular|Then|Next|Also|As an application|We also|We further"
    r"|We then)\b"
)

_ADDRESS = re.compile(
    r"(?:https?://|(?<![\w./@-])(?=(?:www\.)?git(?:hub|lab)\.com/))"
    r"(?:[A-Za-z0-9._~:/?#@!&*+,;=%-]|\\[_#%&~])+"
)
_CODE_HOSTS = frozenset(
    {"github.com", "gitlab.com", "bitbucket.org", "codeberg.org", "anonymous.4open.science"}
)
_CODE_WORD = re.compile(r"\b(?:codes?|codebase|implementations?)\b", re.IGNORECASE)


@lru_cache(maxsize=4096)  # A week's papers recur in many digests.
def key_sentence(abstract: str | None) -> str:
    """Return the sentence in which an abstract says what its paper does ("We propose…").

    An abstract without such a sentence gives its first one, and no abstract gives "".
    """
    sentences = _sentences(abstract)
    position = _key_position(sentences)
    chosen = [_SECTION_LABEL.sub("", sentence) for sentence in sentences[position : position + 2]]
    if chosen and len(chosen[0]) >= _SHORT_SENTENCE:
        return chosen[0]
    return " ".join(filter(None, chosen))


def first_sentence(text: str) -> str:
    return next(iter(_sentences(text)), "")


@lru_cache(maxsize=4096)
def code_link(abstract: str | None) -> str | None:
    """Return the http(s) address at which an abstract says that its code is, if it has one.

    An address on a site that hosts code is preferred to one in a sentence that mentions code.
    """
    if not abstract or not ("http" in abstract or "git" in abstract):
        return None
    mentioned = None
    for sentence in _sentences(abstract):
        mentions_code = _CODE_WORD.search(_ADDRESS.sub("", sentence))
        for match in _ADDRESS.finditer(sentence):
            address = match[0].replace("\\", "").rstrip(".,;:!?*")
            if not address.startswith("http"):
                address = f"https://{address}"
            host = _host(address)
            if host in _CODE_HOSTS and urlsplit(address).path.strip("/"):
                return address
            if host and mentions_code:
                mentioned = mentioned or address
    return mentioned


def _sentences(abstract: str | None) -> list[str]:
    text = " ".join((abstract or "")[:_MOST_CHARACTERS].split())
    sentences, start = [], 0
    for end in _SENTENCE_END.finditer(text):
        if not _ABBREVIATION.search(text[max(end.start() - 8, 0) : end.start()]):
            sentences.append(text[start : end.end()].rstrip())
            start = end.end()
    return [*sentences, text[start:]] if text else []


def _key_position(sentences: list[str]) -> int:
    """Return where the authors first speak of their work, or present it soon after that."""
    own = [
        position
        for position, sentence in enumerate(sentences)
        if (_SPEAKS_OF_THE_WORK.search(sentence) or _PRESENTS_THE_WORK.search(sentence))
        and not _FOLLOW_UP.match(sentence)
    ]
    soon = (position for position in own if position <= own[0] + 2)
    presenting = (position for position in soon if _PRESENTS_THE_WORK.search(sentences[position]))
    return next(presenting, own[0] if own else 0)


def _host(address: str) -> str | None:
    """Return the host without "www.", or None unless it is a plain domain name."""
    host = address.split("/")[2].lower().removeprefix("www.")
    return host if re.fullmatch(r"(?:[a-z0-9-]+\.)+[a-z]{2,}", host) else None
