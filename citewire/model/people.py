"""Authors as a paper lists them, and people as a look-up finds them."""

from dataclasses import dataclass

from citewire.model import names

NAME_ONLY = "name:"
"""Prefixes the key of someone who is known by name alone."""


@dataclass(frozen=True, slots=True)
class Author:
    name: str
    pid: str | None = None

    @property
    def key(self) -> str:
        """Who this is: the DBLP pid where one is known, else the name."""
        return self.pid or NAME_ONLY + names.exact_key(self.name)


@dataclass(frozen=True, slots=True)
class Person(Author):
    aliases: tuple[str, ...] = ()
    affiliation: str | None = None
    ambiguous: bool = False
    """A DBLP disambiguation page, which mixes the papers of several people."""
    recent_titles: tuple[str, ...] = ()
