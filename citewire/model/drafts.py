"""What Citewire reads of a paper that someone is still writing."""

from dataclasses import dataclass

from citewire.model.paper import Paper
from citewire.model.people import Author


@dataclass(frozen=True, slots=True, kw_only=True)
class Draft:
    """The texts are plain, with formulas in TeX. A part that was not found is empty."""

    title: str = ""
    abstract: str = ""
    introduction: str = ""
    """An empty line separates its paragraphs."""
    authors: tuple[Author, ...] = ()
    references: tuple[Paper, ...] = ()
    """The works that it cites, each once. Each has a title, an identifier or both."""
    remarks: tuple[str, ...] = ()
    """Sentences for the author about what could not be read, such as a missing `.bib` file."""

    @property
    def summary(self) -> str:
        """The text by which it is ranked. The introduction stands in for a missing abstract."""
        return "\n".join(filter(None, [self.title, self.abstract or self.introduction]))
