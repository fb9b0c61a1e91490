"""The dates and the venue to which a search can be limited."""

import datetime
from typing import NamedTuple

import numpy as np
from sqlmodel import Session

from citewire.index.index import Index
from citewire.index.matrices import Flags
from citewire.model.errors import InputError
from citewire.model.paper import parse_date
from citewire.service.discovery import venues


class Passing(NamedTuple):
    papers: Flags
    outlets: list[str]
    """The keys of the venues or categories that were asked for, if any."""


def passing(session: Session, index: Index, since: str, until: str, venue: str) -> Passing:
    """Return the papers that pass the filters. An empty filter passes all."""
    since, until, venue = since.strip(), until.strip(), venue.strip()
    among = index.searchable & _dated(index, since, until) if since or until else index.searchable
    if not venue:
        return Passing(among, [])
    if not (found := venues.named(session, index, venue)):
        raise InputError(
            f"The catalog has no papers from “{venue}”. "
            "Type a venue such as CVPR, or an arXiv category such as cs.CL."
        )
    marked = np.zeros(len(index), bool)
    marked[np.concatenate([one.rows for one in found])] = True
    return Passing(among & marked, [one.key for one in found])


def _dated(index: Index, since: str, until: str) -> Flags:
    """A paper that is dated by its year alone passes if any day of that year would."""
    first = _as_year(parse_date(since), "01-01") if since else -np.inf
    last = _as_year(parse_date(until), "12-31") if until else np.inf
    if first > last:
        raise InputError(f"The first date, {since}, is after the last, {until}. Swap them.")
    dated: Flags = (index.years >= first) | (index.years == np.floor(first))
    return dated & (index.years <= last)


def _as_year(date: str, day_of_bare_year: str) -> float:
    """Return the date as `Index.years` has it: the year, with the day as a fraction."""
    day = datetime.date.fromisoformat(date if len(date) > 4 else f"{date}-{day_of_bare_year}")
    return float(np.float32(day.year + (day.timetuple().tm_yday - 1) / 366))
