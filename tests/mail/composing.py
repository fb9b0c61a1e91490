"""Digests of fictional papers, composed without an installation."""

from email.headerregistry import Address

from citewire.display.links import Links
from citewire.mail.compose import Composer
from citewire.model.digest import Digest
from citewire.model.paper import Paper
from citewire.model.people import Author
from tests.letters import Letter
from tests.world import ADA, START

SITE = "https://papers.a-rather-long-name-of-an-institute.example.org"
FICTIONAL = Paper(
    id="2608.90001",
    aliases=("10.5555/kites",),
    title="Kites in $O(n \\log n)$",
    abstract="Holds when k<n and m>2.",
    authors=(Author("Zoë Fictional 0002"), Author("Ivo O'Fiction")),
    date="2026-08-12",
    categories=("cs.AI",),
)
COMPOSER = Composer(Address("Citewire", "citewire", "example.org"), Links(SITE, "secret"))
UID = "k3Jq9xWv1Tz8LmB4"


def letter(*items, period="p1", **fields):
    digest = Digest(period, START, items, **{"considered": 40, **fields})
    return Letter(COMPOSER.digest(ADA, UID, digest).as_bytes())
