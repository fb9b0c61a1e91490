"""Corrects stored records that were misread. No paper counts as new for it."""

from dataclasses import dataclass

from citewire.formats.reread import corrected
from citewire.model import matching, names, versions
from citewire.model.paper import Paper
from citewire.model.records import Origin
from citewire.service.installation import Installation
from citewire.store.merge import stored_records

_ORIGINS = (Origin.FEED, Origin.IMPORT, Origin.ARXIV, Origin.DBLP)


@dataclass(slots=True)
class Reread:
    corrected: int = 0
    merged: int = 0
    """Papers that turned out to be duplicates of others."""


def reread(app: Installation) -> Reread:
    report, after = Reread(), ""
    while True:
        with app.database.write() as session:
            if not (records := stored_records.following(session, _ORIGINS, after)):
                return report
            for record in records:
                paper = _corrected(record.paper, record.origin)
                report.corrected += paper != record.paper
                if paper != record.paper or _may_match(paper):
                    report.merged += stored_records.correct(session, record, paper, app.clock.now())
        after = records[-1].fingerprint


def _corrected(paper: Paper, origin: Origin) -> Paper:
    paper = versions.with_first_version(paper)
    if origin not in (Origin.FEED, Origin.IMPORT):
        return paper
    from_feed = origin is Origin.FEED or paper.id.startswith(matching.FEED_ITEM)
    return corrected(paper, from_feed=from_feed)


def _may_match(paper: Paper) -> bool:
    """Whether markup in its title, or a name's suffix, may have hidden a duplicate."""
    has_markup = "\\" in paper.title or "<" in paper.title or not paper.title.isascii()
    return has_markup or any(names.parts(author.name).suffix for author in paper.authors)
