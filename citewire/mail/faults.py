"""What a mail server's reply, or a report that comes back later, means for us."""

import re
from enum import StrEnum

_STATUS = re.compile(r"(?<![\d.])([45])\.(\d)\.(\d{1,3})(?![.]?\d)")
_OUR_PROOF = re.compile(r"\b(SPF|DKIM|DMARC)\b")
# By RFC 3463: no such mailbox, no such domain, moved away, a domain without mail, disabled.
_DEAD = {"5.1.1", "5.1.2", "5.1.6", "5.1.10", "5.2.1"}
_LOGIN_CODES = {530, 534, 535, 538}


class Fault(StrEnum):
    PASSING = "passing"
    """Worth another try."""
    REFUSED = "refused"
    """This message was not taken. Others may be."""
    DEAD_ADDRESS = "dead address"
    COMPLAINT = "complaint"
    OUR_AUTHENTICATION = "our authentication"
    """Our login, SPF, DKIM or DMARC is wrong, and every message would fail alike."""


def classify(code: int, text: str) -> Fault:
    """`code` is the SMTP reply's, and `text` may hold an enhanced status such as 5.1.1."""
    if code < 500:
        return Fault.PASSING
    status = found[0] if (found := _STATUS.search(text)) else ""
    if code in _LOGIN_CODES or re.fullmatch(r"5\.7\.(8|2[0-7])", status) or _OUR_PROOF.search(text):
        return Fault.OUR_AUTHENTICATION
    return Fault.DEAD_ADDRESS if status in _DEAD else Fault.REFUSED


def classify_text(text: str) -> Fault:
    """For a report that quotes a status, but perhaps no reply code."""
    found = _STATUS.search(text)
    return classify(450 if found and found[1] == "4" else 550, text)


def one_line(text: str) -> str:
    """Another server's words, fit for a log and for any database."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())
