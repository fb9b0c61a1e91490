"""Validates DBLP's keys and builds papers from its records, for all of DBLP's interfaces."""

import re
from collections.abc import Iterable

from citewire.formats.text import plain
from citewire.model import identifiers
from citewire.model.errors import InputError
from citewire.model.paper import PREPRINT, Paper
from citewire.model.people import Author

_CORR = "journals/corr"


def checked_pid(text: str) -> str:
    """Return the pid, safe to put in a URL or a query, or raise `InputError`."""
    if pid := identifiers.pid(text):
        return pid
    raise InputError(f"{text!r} is not a DBLP person id. One looks like 92/748-7.")


def is_stream(text: str) -> bool:
    """Whether the text is the key of a conference or journal at DBLP, such as `conf/acl`."""
    return bool(re.fullmatch(r"(conf|journals)/[a-z0-9-]+", text))


def checked_stream(text: str) -> str:
    """Return the venue's key, safe to put in a URL or a query, or raise `InputError`."""
    if re.fullmatch(r"[a-z]+/[\w.=-]+", text, re.ASCII):
        return text
    raise InputError(f"{text!r} is not a DBLP venue. One looks like conf/acl or journals/tdsc.")


def without_dot(title: str) -> str:
    """Remove the dot that DBLP adds to every title. An ellipsis is kept."""
    return re.sub(r"(?<!\.)\.$", "", plain(title))


def record(
    key: str,
    *,
    title: str,
    year: str,
    kind: str,
    venue: str,
    authors: Iterable[Author],
    links: Iterable[str],
    streams: Iterable[str] = (),
    withdrawn: bool,
) -> Paper:
    """Build a paper from a record. `links` are its DOIs and the URLs of its electronic editions."""
    links = sorted(links)
    dois = (identifiers.arxiv_id(link) or identifiers.doi(link) for link in links)
    known = {identifiers.DBLP + key, *filter(None, dois)}
    identifier = identifiers.preferred(known)
    # A key nearly always starts with its venue, and a workshop's paper is in several streams.
    stream = key.rpartition("/")[0]
    streams = sorted(streams)
    stream = streams[0] if streams and stream not in streams else stream
    on_arxiv = venue == "CoRR" or stream == _CORR
    has_stream = stream.startswith(("conf/", "journals/")) and not on_arxiv
    return Paper(
        id=identifier,
        aliases=tuple(sorted(known - {identifier})),
        title=without_dot(title),
        authors=tuple(authors),
        date=year if re.fullmatch(r"[12][0-9]{3}", year) else "",
        kind=PREPRINT if venue == "CoRR" else kind,
        venue=plain(venue) or None,
        url=next((link for link in links if re.match(r"https?://", link)), None),
        stream=stream if has_stream else None,
        withdrawn=withdrawn,
    )
