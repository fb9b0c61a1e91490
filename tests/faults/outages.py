"""The faults of mail and sources that the simulated run draws from. All replies are fictional."""

from dataclasses import dataclass

UNKNOWN = "550 5.1.1 User unknown"
DMARC = "550 5.7.26 Unauthenticated mail is refused by the DMARC policy"
SPAM = "550 5.7.1 Message rejected as spam"
EVERYONE, DOMAIN, ONE = "everyone", "one domain", "one address"


@dataclass(frozen=True)
class MailFault:
    stage: str
    reply: str
    scope: str
    is_dead: bool = False
    """The address really is unknown, so stopping it is right."""


@dataclass(frozen=True)
class SourceFault:
    service: str
    mode: str
    only: str = ""
    """A part of the service, or "paper" for every request that names one new paper."""
    rate: float = 1.0


MAIL = [
    MailFault("EHLO", "421 4.3.2 Service not available", EVERYONE),
    MailFault("MAIL", "530 5.7.0 Authentication required", EVERYONE),
    MailFault("MAIL", "432 4.3.2 Concurrent connections limit exceeded", EVERYONE),
    MailFault("DATA", "550 5.4.5 Daily user sending limit exceeded", EVERYONE),
    MailFault("DATA", "554 5.2.252 SendAsDenied", EVERYONE),
    MailFault("RCPT", "554 5.7.1 Relay access denied", DOMAIN),
    MailFault("hang up", "-", ONE),
    MailFault("RCPT", "451 4.3.0 Try again later", DOMAIN),
    MailFault("RCPT", "452 4.2.2 Mailbox full", ONE),
    MailFault("DATA", SPAM, ONE),
    MailFault("delay", "451 4.4.7 Still trying", DOMAIN),
    MailFault("bounce", "451 4.4.7 Message expired", DOMAIN),
    MailFault("bounce", "552 5.2.2 Mailbox full", ONE),
    MailFault("bounce", "550 5.2.1 The user is receiving mail at a rate that is too high", ONE),
    MailFault("bounce", "550 5.7.1 The sending host is on a block list", DOMAIN),
    MailFault("bounce", SPAM, ONE),
    MailFault("bounce", "550 5.4.1 Recipient address rejected", ONE, is_dead=True),
    *(MailFault(stage, UNKNOWN, ONE, is_dead=True) for stage in ("RCPT", "bounce")),
    *(MailFault(s, UNKNOWN, scope) for s in ("RCPT", "bounce") for scope in (EVERYONE, DOMAIN)),
    *(MailFault(s, DMARC, scope) for s in ("RCPT", "bounce") for scope in (EVERYONE, DOMAIN, ONE)),
]
SOURCES = [
    *(SourceFault("arxiv", mode) for mode in ("down", "429", "truncated", "stale")),
    SourceFault("arxiv", "406", only="api/query"),
    SourceFault("arxiv", "500", only="rss/"),
    *(SourceFault("dblp", mode) for mode in ("down", "429", "challenge")),
    SourceFault("dblp", "500", only="conf/wing"),
    SourceFault("semantic_scholar", "down"),
    SourceFault("semantic_scholar", "429", rate=0.8),
    SourceFault("semantic_scholar", "504", only="paper"),
    SourceFault("semantic_scholar", "500", only="paper"),
    SourceFault("openalex", "429"),
    *(SourceFault("crossref", mode) for mode in ("down", "429", "truncated")),
    SourceFault("crossref", "500", only="journals/"),
    *(SourceFault("europe_pmc", mode) for mode in ("down", "429", "disconnect")),
]


def mixed(chance):
    return chance.sample(MAIL, 12) + chance.sample(SOURCES, 12)


def only_bounces(chance):
    """A refused message cannot bounce, so a mixed round has few bounces."""
    return chance.sample([fault for fault in MAIL if fault.stage == "bounce"], 3)
