"""Classifies a mail server's reply, or a bounce, by what caused it.

Providers reuse status codes for different things, so the words of a reply count too.
"""

import re
from enum import StrEnum

from citewire.model.text import one_line


class Fault(StrEnum):
    PASSING = "passing"
    """A temporary failure."""
    RATE_LIMIT = "rate limit"
    """The recipient is getting too much mail at the moment."""
    REFUSED = "refused"
    """This message was refused, for example because the mailbox is full."""
    DEAD_ADDRESS = "dead address"
    COMPLAINT = "complaint"
    """The recipient reported the message as spam."""
    OUR_AUTHENTICATION = "our authentication"
    """The login failed, or a check of SPF, DKIM or DMARC did. Forwarding can cause the latter."""
    OUR_ACCOUNT = "our account"
    """The sending account may not use this sender or relay, or is over a limit."""


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns), re.IGNORECASE)


_STATUS = re.compile(r"(?<![\d.])[45]\.\d\.\d{1,3}(?![.]?\d)")
_ADDRESS = re.compile(r"(?<![^\s<\[])[^\s<\[@]+@\S+")
_LOGIN_CODES = {530, 534, 535, 538}
_AUTHENTICATION = _any_of(r"^5\.7\.(8|2[0-7]|30|57|139|509|515) ", r"\b(SPF|DKIM|DMARC)\b(?!-Sig)")
_ACCOUNT_LIMIT = _any_of(
    r"^5\.4\.5 |daily (user )?(sending|message|SMTP relay)|limit for sending",  # Google
    r"SubmissionQuota|SubmissionRate|^5\.1\.90 |^5\.7\.23[23] ",  # Microsoft
    r"throttling failure|sending (rate|quota|limit)",  # Amazon SES
    r"too many (\w+ )?(connections|login)|concurrent connections",
)
_ACCOUNT = _any_of(
    r"^5\.(1\.[78]|2\.252|7\.60) |SendAsDenied",
    r"sender (address )?(rejected|refused|denied|not allowed|verify failed)|not owned by user",
    r"address is not verified",  # Amazon SES
    r"relay(ing)? (access )?(denied|not (permitted|allowed))|(unable|permitted) to relay",
)
_RATE_LIMIT = _any_of(r"at a rate|too quickly|rate.?limit|ReceivingRate|^5\.2\.12[12] ")
_DEAD_ADDRESS = _any_of(
    # RFC 3463 and 7505: no such mailbox, no such domain, moved away, a domain that takes no mail.
    r"^5\.1\.(1|2|6|10) ",
    r"^5\.1\.351 |^5\.4\.1 (?!.*no answer)",  # Microsoft's codes for an unknown user
    r"^5\.2\.1 .*(disabled|inactive)",
    r"^(5\.[0135]\.0)? .*(user unknown|unknown (user|recipient)|no such (user|mailbox))",
)
_CONTENT = _any_of(r"\b(spam|virus)\b")


def classify(code: int, text: str) -> Fault:
    """Classify an SMTP reply. `text` may contain an enhanced status code such as 5.1.1."""
    reply = _status_and_words(text)
    if _ACCOUNT_LIMIT.search(reply):
        return Fault.OUR_ACCOUNT
    if code < 500:
        return Fault.PASSING
    if _ACCOUNT.search(reply):
        return Fault.OUR_ACCOUNT
    if code in _LOGIN_CODES or _AUTHENTICATION.match(reply):
        return Fault.OUR_AUTHENTICATION
    if _RATE_LIMIT.search(reply):
        return Fault.RATE_LIMIT
    if _DEAD_ADDRESS.search(reply):
        return Fault.DEAD_ADDRESS
    # Spam filters add general advice on SPF, which does not mean that a check failed.
    failed_check = _AUTHENTICATION.search(reply) and not _CONTENT.search(reply)
    return Fault.OUR_AUTHENTICATION if failed_check else Fault.REFUSED


def classify_text(text: str) -> Fault:
    """Classify the text of a bounce, which may lack an SMTP reply code."""
    return classify(450 if _status_and_words(text).startswith("4") else 550, text)


def is_account_limit(text: str) -> bool:
    """Return whether the sending account is over its quota, rate or number of connections."""
    return bool(_ACCOUNT_LIMIT.search(_status_and_words(text)))


def is_content_refusal(text: str) -> bool:
    """Return whether a filter refused the message itself, so that it would refuse a copy too."""
    return bool(_CONTENT.search(_status_and_words(text)))


def _status_and_words(text: str) -> str:
    """Return the most specific status code, a space, and the text without e-mail addresses."""
    words = one_line(_ADDRESS.sub("", text[:2000]))
    status = min(_STATUS.findall(words), key=lambda found: found.endswith(".0.0"), default="")
    return f"{status} {words}"
