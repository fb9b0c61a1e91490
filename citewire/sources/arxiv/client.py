"""Requests to arXiv. Its three hosts share one rate limit, so they are one source."""

import datetime
import re
from collections.abc import Iterable

from citewire.formats.arxiv import OaiError, Page, read_feed, read_oai, read_oai_page
from citewire.model.errors import InputError, SourceUnavailableError
from citewire.model.paper import Paper
from citewire.sources.feeds import Feed
from citewire.sources.http import BadReplyError, Http
from citewire.sources.rate_limits import Source

ARXIV = Source("arXiv", interval=3.0)

_CATEGORY = re.compile(r"[a-z]+(?:-[a-z]+)?(?:\.[A-Za-z]+(?:-[a-z]+)?)?")
# OAI files every other archive under physics.
_GROUPS = {"cs", "econ", "eess", "math", "q-bio", "q-fin", "stat"}


class ExportRefusedError(SourceUnavailableError):
    """The export API answered 406. It often does while arXiv's other interfaces work."""


class Arxiv:
    BATCH = 100

    def __init__(
        self, http: Http, *, feed_url: str, oai_url: str, api_url: str, source: Source = ARXIV
    ) -> None:
        self.source = source
        self._http = http
        self._feed_url = feed_url.rstrip("/")
        self._oai_url = oai_url
        self._api_url = api_url

    def feed(self, category: str, etag: str | None) -> Feed | None:
        """Return the latest day's announcements, or None if the feed has not changed."""
        url = f"{self._feed_url}/rss/{_checked(category)}"
        with self._http.request(self.source, url, etag=etag, expect=[400]) as reply:
            if reply.status == 304:
                return None
            if reply.status == 200:
                return Feed(read_feed(reply.body), reply.etag)
            if not re.search(rb"<(?:rss|feed)\b", reply.body):
                raise BadReplyError("it answered with an error (HTTP 400)")
        raise _no_such(category)

    def changes(
        self,
        category: str | None,
        since: datetime.date,
        token: str | None,
        until: datetime.date | None = None,
    ) -> Page:
        """Return a page of the records changed since a date, in a category or in all arXiv.

        An expired token restarts the list.
        """
        start = {
            "metadataPrefix": "arXivRaw",
            **({} if category is None else {"set": _set_of(category)}),
            "from": since.isoformat(),
            **({"until": until.isoformat()} if until else {}),
        }
        params = {"verb": "ListRecords", **({"resumptionToken": token} if token else start)}
        with self._http.request(self.source, self._oai_url, params=params) as reply:
            try:
                return read_oai_page(reply.body, since)
            except OaiError as error:
                expired = token and error.code in ("badResumptionToken", "badArgument")
                bad_set = error.code == "badArgument" and re.search(r"(?i)\bset", error.message)
                if not (expired or (bad_set and category)):
                    raise BadReplyError(f"it refused the request ({error.code[:40]})") from error
        if expired:
            return self.changes(category, since, None, until)
        raise _no_such(str(category))

    def papers(self, ids: Iterable[str]) -> list[Paper]:
        """Return the papers with these canonical arXiv ids, leaving out unknown ones."""
        ids = list(dict.fromkeys(ids))
        batches = (ids[start : start + self.BATCH] for start in range(0, len(ids), self.BATCH))
        return [paper for batch in batches for paper in self._export(batch)]

    def paper(self, arxiv_id: str) -> Paper | None:
        """Return one paper through OAI-PMH, which fails less often than the export API."""
        params = {
            "verb": "GetRecord",
            "metadataPrefix": "arXivRaw",
            "identifier": f"oai:arXiv.org:{arxiv_id}",
        }
        with self._http.request(self.source, self._oai_url, params=params) as reply:
            try:
                return next(iter(read_oai(reply.body)), None)
            except OaiError as error:
                if error.code != "idDoesNotExist":
                    raise BadReplyError(f"it refused the request ({error.code[:40]})") from error
        return None

    def _export(self, ids: list[str]) -> list[Paper]:
        params = {"id_list": ",".join(ids), "max_results": str(len(ids))}
        expect = [400, 406]
        with self._http.request(self.source, self._api_url, params=params, expect=expect) as reply:
            if reply.status == 200:
                return read_feed(reply.body)
            refused = [i for i in ids if f"incorrect id format for {i}<".encode() in reply.body]
            if reply.status == 400 and not refused:
                raise BadReplyError("it answered with an error (HTTP 400)")
        if reply.status == 406:  # Raised outside the block, so that arXiv is not backed off.
            raise ExportRefusedError(self.source.name, "its export API refused us (HTTP 406)")
        # One malformed id fails the whole request, so ask again without it.
        return self.papers(i for i in ids if i not in refused)


def _set_of(category: str) -> str:
    archive, *subject = _checked(category).split(".")
    return ":".join([archive if archive in _GROUPS else "physics", archive, *subject])


def _checked(category: str) -> str:
    if not _CATEGORY.fullmatch(category):
        raise _no_such(category)
    return category


def _no_such(category: str) -> InputError:
    return InputError(
        f"arXiv has no category {category!r}. Choose one such as cs.CL or hep-th from "
        "https://arxiv.org/category_taxonomy."
    )
