"""What Citewire reads of a paper that someone is still writing."""

from dataclasses import dataclass

from citewire.model import names, titles
from citewire.model.paper import Paper
from citewire.model.people import Author

_SAME_TEXT, _REVISED_TEXT = 0.8, 0.5
"""TF-IDF cosines. Hardly any two papers reach the first, and few by one team reach the second."""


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

    def is_version(self, paper: Paper, cosine: float) -> bool:
        """Return whether the paper seems to be this draft itself, given their wording's cosine.

        However alike the two are, it must bear most of the draft's names.
        """
        has_its_title = titles.comparable(self.title) == titles.comparable(paper.title) != ""
        if not (self.authors and paper.authors):
            return has_its_title or cosine >= _SAME_TEXT
        signed = self._have_signed(paper)
        is_by_its_team = 2 * sum(signed) > len(signed)
        return is_by_its_team and (has_its_title or cosine >= _REVISED_TEXT)

    def shares_an_author_with(self, paper: Paper) -> bool:
        return any(self._have_signed(paper))

    def _have_signed(self, paper: Paper) -> list[bool]:
        return [any(names.may_be(a.name, b.name) for b in paper.authors) for a in self.authors]
