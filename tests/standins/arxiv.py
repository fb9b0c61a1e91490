"""arXiv's feeds, OAI-PMH and export API.

A paper is submitted and announced on its date, in UTC and on any day of the week.
"""

import datetime
import re
from email.utils import format_datetime
from urllib.parse import parse_qsl, quote, unquote, urlencode

from pylatexenc.latexencode import unicode_to_latex

from citewire.model import identifiers, names
from tests.standins.messages import NOT_FOUND, Response, conditional, tag

_ARCHIVES = {
    **{group: group for group in ("cs", "econ", "eess", "math", "q-bio", "q-fin", "stat")},
    **dict.fromkeys(["astro-ph", "cond-mat", "gr-qc", "math-ph", "nlin", "physics"], "physics"),
    **dict.fromkeys(["hep-ex", "hep-lat", "hep-ph", "hep-th"], "physics"),
    **dict.fromkeys(["nucl-ex", "nucl-th", "quant-ph"], "physics"),
}
_NAMESPACES = (
    'xmlns:arxiv="http://arxiv.org/schemas/atom" xmlns:dc="http://purl.org/dc/elements/1.1/"'
)
_MAX_FEED_ITEMS = 2000


class Arxiv:
    too_many_requests = Response("Rate exceeded.", "text/plain", 429)

    def __init__(self, literature):
        self.page_size = 2500
        self._literature = literature

    def answer(self, request, stale=False):
        if request.path.startswith("rss/"):
            day = self._literature.today - datetime.timedelta(days=stale)
            return self._feed(request, request.path.removeprefix("rss/"), day)
        if request.path == "oai":
            body = self._oai(request.query)
            return Response(
                f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">{body}</OAI-PMH>'
            )
        return self._export(request.query) if request.path == "api/query" else NOT_FOUND

    def _listed(self, category, wanted):
        return [
            entry
            for entry in self._literature.visible()
            if wanted(entry)
            and entry.arxiv_id
            and any(_in(category, c) for c in _categories(entry))
        ]

    def _feed(self, request, category, day):
        if not _exists(category):
            return Response(_rss(tag("description", f"Bad archive '{category}'.")), status=400)
        entries = self._listed(category, lambda entry: day in (entry.day, *entry.revised))
        items = "".join(_item(entry, category, day) for entry in entries[:_MAX_FEED_ITEMS])
        built = tag("lastBuildDate", _time(self._literature.today))
        return conditional(request, _rss(built + items))

    def _oai(self, query):
        if query["verb"] == "GetRecord":
            entry = self._literature.find(query["identifier"])
            missing = tag("error", "Nothing found for this ID", code="idDoesNotExist")
            return f"<GetRecord>{_record(entry)}</GetRecord>" if entry else missing
        today = str(self._literature.today)
        if token := query.get("resumptionToken"):
            if query.keys() != {"verb", "resumptionToken"}:
                return tag("error", "No other parameters allowed with a token", code="badArgument")
            query = dict(parse_qsl(unquote(token)))
            if query.get("issued") != today:
                return tag("error", "The token is invalid or expired", code="badResumptionToken")
        if query.get("metadataPrefix") != "arXivRaw":
            return tag("error", "Not served by the stand-in", code="cannotDisseminateFormat")
        group, _, category = query.get("set", "").partition(":")
        category = category.replace(":", ".")
        if "set" in query and not (
            _exists(category) and _ARCHIVES[category.split(".")[0]] == group
        ):
            return tag("error", "Set does not exist", code="badArgument")
        since, until, skip = query["from"], query.get("until", today), int(query.get("skip", 0))
        entries = self._listed(category, lambda e: since <= str(max([e.day, *e.revised])) <= until)
        if not entries:
            return tag("error", "The list is empty", code="noRecordsMatch")
        end = skip + self.page_size
        token = quote(urlencode(query | {"skip": end, "issued": today})) * (end < len(entries))
        records = "".join(map(_record, entries[skip:end]))
        return f"<ListRecords>{records}<resumptionToken>{token}</resumptionToken></ListRecords>"

    def _export(self, query):
        ids = query["id_list"].split(",")
        if bad := next((i for i in ids if not _well_formed(i)), None):
            error = tag("id", "https://arxiv.org/api/errors#incorrect_id_format")
            error += tag("title", "Error") + tag("summary", f"incorrect id format for {bad}")
            return Response(_atom(f"<entry>{error}</entry>"), status=400)
        entries = [entry for entry in map(self._literature.find, ids) if entry]
        return Response(_atom("".join(map(_entry, entries[: int(query.get("max_results", 10))]))))


def _well_formed(identifier):
    return identifiers.arxiv_id(identifier) and not re.match(r"\d\d1[3-9]\.", identifier)


def _exists(category):
    return category.split(".")[0] in _ARCHIVES


def _in(wanted, category):
    return wanted in ("", category, category.split(".")[0])


def _categories(entry):
    """An old id names the archive."""
    return entry.paper.categories or entry.arxiv_id.split("/")[:-1]


def _time(day):
    return format_datetime(datetime.datetime.combine(day, datetime.time(), datetime.UTC))


def _names(entry):
    return [names.without_number(author.name) for author in entry.paper.authors]


def _author_line(entry):
    return unicode_to_latex(
        ", ".join(_names(entry)), non_ascii_only=True, unknown_char_warning=False
    )


def _comment(entry):
    return "This paper has been withdrawn by the authors" * entry.paper.withdrawn


def _rss(channel):
    return f'<rss {_NAMESPACES} version="2.0"><channel>{channel}</channel></rss>'


def _atom(entries):
    return f'<feed {_NAMESPACES} xmlns="http://www.w3.org/2005/Atom">{entries}</feed>'


def _item(entry, category, day):
    primary = _in(category, _categories(entry)[0])
    if entry.day == day:
        version, kind = 1, "new" if primary else "cross"
    else:
        version, kind = 1 + len(entry.revised), "replace" if primary else "replace-cross"
    versioned = f"{entry.arxiv_id}v{version}"
    heading = f"arXiv:{versioned} Announce Type: {kind} \nAbstract: "
    fields = [
        tag("title", entry.paper.title),
        tag("link", f"https://arxiv.org/abs/{entry.arxiv_id}"),
        tag("description", heading + entry.paper.abstract),
        tag("guid", f"oai:arXiv.org:{versioned}", isPermaLink="false"),
        *(tag("category", name) for name in _categories(entry)),
        tag("pubDate", _time(day)),
        tag("arxiv:announce_type", kind),
        tag("arxiv:DOI", entry.doi),
        tag("dc:creator", _author_line(entry)),
    ]
    return f"<item>{''.join(fields)}</item>"


def _record(entry):
    days = [entry.day, *entry.revised]
    header = tag("identifier", f"oai:arXiv.org:{entry.arxiv_id}") + tag("datestamp", days[-1])
    fields = [
        tag("id", entry.arxiv_id),
        *(
            f'<version version="v{number}">{tag("date", _time(day))}</version>'
            for number, day in enumerate(days, 1)
        ),
        tag("title", entry.paper.title),
        tag("authors", _author_line(entry)),
        tag("categories", " ".join(_categories(entry))),
        tag("comments", _comment(entry)),
        tag("doi", entry.doi),
        tag("abstract", entry.paper.abstract),
    ]
    raw = f'<arXivRaw xmlns="http://arxiv.org/OAI/arXivRaw/">{"".join(fields)}</arXivRaw>'
    return f"<record><header>{header}</header><metadata>{raw}</metadata></record>"


def _entry(entry):
    fields = [
        tag("id", f"http://arxiv.org/abs/{entry.arxiv_id}v{1 + len(entry.revised)}"),
        tag("title", entry.paper.title),
        tag("summary", entry.paper.abstract),
        tag("published", f"{entry.day}T00:00:00Z"),
        *(f'<category term="{name}"/>' for name in _categories(entry)),
        *(f"<author>{tag('name', name)}</author>" for name in _names(entry)),
        tag("arxiv:comment", _comment(entry)),
        tag("arxiv:doi", entry.doi),
    ]
    return f"<entry>{''.join(fields)}</entry>"
