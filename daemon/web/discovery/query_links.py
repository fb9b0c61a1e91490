"""A query for papers as its page and its link carry it."""

from dataclasses import dataclass
from typing import Self

from citewire.display.links import Purpose
from citewire.service.discovery.bibliography import Bibliography
from citewire.service.installation import Installation


@dataclass(frozen=True, slots=True)
class Recognised:
    """What was made of the text and the file. Reading that again could give other papers."""

    ids: tuple[str, ...]
    """Also those that the catalog lacks, which count once they have been fetched."""
    texts: tuple[str, ...]

    @classmethod
    def of(cls, given: Bibliography) -> Self:
        return cls(tuple(dict.fromkeys([*given.found, *given.lacking])), tuple(given.texts))

    @classmethod
    def unpacked(cls, app: Installation, token: str) -> Self:
        ids, texts = app.links.read(Purpose.QUERY, token)
        return cls(tuple(ids.splitlines()), tuple(texts.splitlines()))

    def packed(self, app: Installation) -> str:
        """Return it compressed, so that several hundred ids fit in a link."""
        return app.links.sign(Purpose.QUERY, "\n".join(self.ids), "\n".join(self.texts))

    @property
    def typed(self) -> str:
        """The lines of the box in which it can be changed."""
        return "\n".join([*self.ids, *self.texts])
