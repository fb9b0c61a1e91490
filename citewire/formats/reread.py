"""Corrects a stored record that an earlier release misread, as far as its text allows."""

from dataclasses import replace

from citewire.formats import feed_description
from citewire.formats.text import plain_names
from citewire.model import bylines, name_parts
from citewire.model.paper import Paper
from citewire.model.people import Author


def corrected(paper: Paper, *, from_feed: bool) -> Paper:
    """Return the paper with its names read again, and without a feed's teaser or issue line."""
    # These come only from DBLP or a corpus, whose names are taken as they are written.
    if paper.references or paper.categories or any(author.pid for author in paper.authors):
        return paper
    fields = _fields([author.name for author in paper.authors])
    if from_feed:
        description = feed_description.read([paper.abstract], paper.title)
        paper = replace(paper, abstract=description.abstract)
        fields = fields or [description.labelled.get("author", "")]
    return replace(paper, authors=tuple(map(Author, bylines.read(fields))))


def _fields(stored: list[str]) -> list[str]:
    """Put together again what was split at a comma: `Lee` and `Ada`, or `Bo Chen` and `III`."""
    if all(" " not in name or name[0].islower() for name in stored):
        return [", ".join(stored)] if stored else []
    fields: list[str] = []
    for name in stored:
        if fields and name_parts.SUFFIX.fullmatch(name):
            fields[-1] += f" {name}"
        else:
            fields.append(
                bylines.Verbatim(name) if name_parts.is_group(name) else plain_names(name)
            )
    return fields
