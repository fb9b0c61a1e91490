"""ORCID's public list of a person's works. It has titles, dates and ids, but no authors."""

from pydantic import BaseModel, ConfigDict

from citewire.formats.bibliographies.entry import Entry
from citewire.formats.text import plain
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.sources.http import Http
from citewire.sources.rate_limits import Source

ORCID = Source("ORCID", interval=0.5)  # It allows 12 requests a second.

_KINDS = {"journal-article": "journal", "conference-paper": "conference", "preprint": "preprint"}


class _Reply(BaseModel):
    model_config = ConfigDict(alias_generator=lambda name: name.replace("_", "-"))


class _Value(_Reply):
    value: str | None = None


class _Title(_Reply):
    title: _Value | None = None


class _Date(_Reply):
    year: _Value | None = None


class _Id(_Reply):
    external_id_type: str
    external_id_value: str | None = None
    external_id_relationship: str | None = None


class _Ids(_Reply):
    external_id: list[_Id] | None = None


class _Work(_Reply):
    title: _Title | None = None
    type: str | None = None
    external_ids: _Ids | None = None
    publication_date: _Date | None = None
    journal_title: _Value | None = None


class _Group(_Reply):
    work_summary: list[_Work]


class _Works(_Reply):
    group: list[_Group]


class Orcid:
    def __init__(self, http: Http, *, url: str, source: Source = ORCID) -> None:
        self.source = source
        self._http = http
        self._url = url.rstrip("/")

    def works(self, orcid: str) -> list[Paper] | None:
        """Return the person's public works, or None if nobody has this iD.

        Raises `InputError` if the iD is deactivated or locked.
        """
        url, headers = f"{self._url}/{orcid}/works", {"Accept": "application/json"}
        with self._http.request(self.source, url, headers=headers, expect=[404, 409]) as reply:
            groups = _Works.model_validate_json(reply.body).group if reply.status == 200 else []
        if reply.status == 404:
            return None
        if reply.status == 409:
            raise InputError(
                f"The ORCID iD {orcid} is deactivated or locked, so it lists no works. "
                "Start from a name, a topic or a file."
            )
        # A group is one work as several sources describe it, and the preferred comes first.
        records = (_entry(group.work_summary[0]).record() for group in groups if group.work_summary)
        return [record for record in records if isinstance(record, Paper)]


def _entry(work: _Work) -> Entry:
    listed = (work.external_ids and work.external_ids.external_id) or ()
    links = [
        f"{one.external_id_type}:{one.external_id_value.lower().removeprefix('arxiv:')}"
        for one in listed
        if one.external_id_type in ("doi", "arxiv")
        and one.external_id_value
        and one.external_id_relationship == "self"
    ]
    return Entry(
        line=0,
        kind=_KINDS.get(work.type or "", "other"),
        title=_text(work.title.title if work.title else None),
        abstract="",
        authors=(),
        venue=_text(work.journal_title),
        dates=[_text(work.publication_date.year if work.publication_date else None)],
        links=links,
        notes=(),
    )


def _text(value: _Value | None) -> str:
    return plain(value.value or "") if value else ""
