"""Authors as a paper lists them, and people as a search at DBLP or OpenAlex finds them."""

from dataclasses import dataclass

from citewire.model import identifiers, names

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
    """For someone who was found at OpenAlex, `pid` is their key there, such as `openalex:A1`."""

    aliases: tuple[str, ...] = ()
    affiliation: str | None = None
    ambiguous: bool = False
    """True for a DBLP disambiguation page, which mixes the papers of several people."""
    recent_titles: tuple[str, ...] = ()

    @property
    def is_at_openalex(self) -> bool:
        return self.key.startswith(identifiers.OPENALEX)

    @property
    def page(self) -> str | None:
        """The name of their page, such as "DBLP 92/748-7" or "OpenAlex A5000000001"."""
        source = "OpenAlex" if self.is_at_openalex else "DBLP"
        return self.pid and f"{source} {self.pid.removeprefix(identifiers.OPENALEX)}"
