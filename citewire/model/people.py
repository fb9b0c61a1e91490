"""Authors as a paper lists them, and people as a search at DBLP finds them."""

from dataclasses import dataclass

from citewire.model import names

NAME_ONLY = "name:"
"""The prefix of the key of an author who has no pid, which is DBLP's id of a person."""


@dataclass(frozen=True, slots=True)
class Author:
    name: str
    pid: str | None = None

    @property
    def key(self) -> str:
        """The key that identifies the author: the DBLP pid if known, else the normalised name."""
        return self.pid or NAME_ONLY + names.exact_key(self.name)


@dataclass(frozen=True, slots=True)
class Person(Author):
    aliases: tuple[str, ...] = ()
    affiliation: str | None = None
    ambiguous: bool = False
    """True for a DBLP disambiguation page, which mixes the papers of several people."""
    recent_titles: tuple[str, ...] = ()
