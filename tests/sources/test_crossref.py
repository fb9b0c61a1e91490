"""Reading Crossref's replies. All but the recorded ones are fictional."""

import datetime
import json

import httpx
import pytest

from citewire.model.errors import SourceUnavailableError
from citewire.sources.crossref import Crossref
from tests.fictional import issn, paper
from tests.standins.wiring import canned

DAY = datetime.date(2026, 8, 13)
WORK = {"DOI": "10.5555/Moss", "type": "journal-article", "title": ["Moss on roofs"]}
ISSNS = (issn(1), issn(2))


def listed(*items):
    page = {"items": items, "total-results": len(items), "next-cursor": "more"}
    return json.dumps({"status": "ok", "message": page})


def read(**fields):
    [found] = canned(listed(WORK | fields)).crossref.registered(issn(1), DAY, DAY, None).items
    return found


def test_a_recorded_page_of_a_journal_is_read_without_its_markup(recorded):
    client = canned(recorded("crossref/journal_works.json")).crossref
    fires, genome = client.registered("2167-8359", DAY, DAY, None).items
    assert (fires.id, fires.date, fires.venue) == ("10.7717/peerj.14276", "2022-10-25", "PeerJ")
    assert fires.abstract.startswith("Background: Terrestrial biomes in South America")
    assert genome.title.startswith("The genomic sequence of Exiguobacterium chiriqhucha str. N139")
    assert (genome.issns, genome.authors[0].name) == (("2167-8359",), "Ana Gutiérrez-Preciado")


def test_a_recorded_work_has_its_references_and_a_correction_does_not_retract_it(recorded):
    work = json.loads(recorded("crossref/work.json"))["message"]
    [found] = canned(listed(work)).crossref.papers([work["DOI"]]).values()
    assert found.references[::3] == ("10.1038/sj.npp.1301164", "10.1016/s0024-3205(99)00225-8")
    assert (found.date, found.withdrawn, found.is_research) == ("2012-03-21", False, True)


def test_a_recorded_page_has_a_null_date_and_is_not_the_last_for_being_short(recorded):
    page = canned(recorded("crossref/cursor_page.json")).crossref.registered(
        issn(1), DAY, DAY, None
    )
    assert [(p.date, p.kind) for p in page.items] == [("", "chapter")]
    assert page.token.startswith("1 DnF1ZXJ5")


@pytest.mark.parametrize("status", [200, 400, 404])
@pytest.mark.parametrize("name", ["error_400.json", "error_404_cursor.json"])
def test_a_recorded_error_is_never_an_empty_page(recorded, name, status):
    client = canned(httpx.Response(status, content=recorded(f"crossref/{name}"))).crossref
    with pytest.raises(SourceUnavailableError):
        client.registered(issn(1), DAY, DAY, "100 stale")


@pytest.mark.parametrize(
    ("issued", "date"),
    [
        ([None], ""),
        ([2026, 8, 1], "2026-08-01"),
        ([2026, 8], "2026-08-13"),
        ([2027, 2, 1], "2026-08-13"),
        ([2026], "2026-08-13"),
        ([1987, 3], "1987"),
        ([2026, 2, 30], "2026"),
    ],
)
def test_a_paper_is_dated_no_later_than_its_registration(issued, date):
    created = {"date-parts": [[2026, 8, 13]]}
    assert read(issued={"date-parts": [issued]}, created=created).date == date


@pytest.mark.parametrize(
    ("fields", "fresh"),
    [
        ({}, True),
        ({"issued": {"date-parts": [[2026, 2]]}}, True),
        ({"issued": {"date-parts": [[2026, 1]]}}, False),
        ({"issued": {"date-parts": [[None]]}}, True),
        ({"issue": "16_suppl"}, False),
        ({"issue": "6", "page": "S-12"}, False),
        ({"issue": "Supplement_1", "reference": [{"key": "1"}]}, True),
        ({"page": "S0000000026001234"}, True),
        ({"page": "S0000-0000(26)00123-4"}, True),
        ({"page": "S12-S13"}, False),
        ({"author": []}, False),
        ({"author": [], "abstract": "By a consortium."}, True),
        ({"type": "peer-review"}, False),
        ({"type": "component"}, False),
    ],
)
def test_not_all_that_a_journal_registers_is_a_new_paper(fields, fresh):
    day = {"date-parts": [[2026, 8, 13]]}
    usual = {"author": [{"family": "Fern"}], "issued": day, "created": day}
    assert read(**usual | fields).fresh is fresh


@pytest.mark.parametrize("kind", ["correction", "corrigendum", "addendum"])
def test_a_correction_under_the_papers_own_title_is_no_research(kind):
    assert not read(**{"update-to": [{"DOI": "10.5555/other", "type": kind}]}).is_research


def test_an_abstract_loses_its_jats_and_a_title_gains_its_subtitle():
    found = read(
        subtitle=["A <i>field</i> study"],
        abstract="<jats:title>Abstract</jats:title><jats:sec><jats:title>Aim</jats:title>"
        "<jats:p>CO<jats:sub>2</jats:sub> at p &lt; 0.05.</jats:p></jats:sec>",
        author=[{"name": "The Moss Consortium"}, {"family": "Fern"}],
    )
    assert (found.title, found.abstract) == (
        "Moss on roofs: A field study",
        "Aim: CO2 at p < 0.05.",
    )
    assert [author.name for author in found.authors] == ["The Moss Consortium", "Fern"]


def test_only_a_link_between_versions_gives_an_alias():
    relation = {
        "has-preprint": [{"id": "10.48550/arXiv.2601.00001"}, {"id": "10.1101/123456"}],
        "has-review": [{"id": "10.5555/review"}],
    }
    assert read(relation=relation).aliases == ("10.1101/123456", "2601.00001")


@pytest.mark.parametrize(
    ("field", "doi", "withdrawn", "kind"),
    [
        ("updated-by", "10.5555/notice", True, "journal"),
        ("update-to", "10.5555/moss", True, "journal"),
        ("update-to", "10.5555/other", False, "notice"),
    ],
)
def test_a_retraction_marks_the_paper_and_its_notice(field, doi, withdrawn, kind):
    found = read(**{field: [{"DOI": doi, "type": "retraction"}]})
    assert (found.withdrawn, found.kind, found.is_research) == (withdrawn, kind, withdrawn)


@pytest.mark.parametrize(
    ("contact", "sent"),
    [
        ("Ops <ops+cw@lab.example>", "ops+cw@lab.example"),
        ("mailto:ops@lab.example", "ops@lab.example"),
        ("https://lab.example", None),
    ],
)
def test_only_an_address_is_sent_as_mailto(contact, sent):
    clients = canned(listed())
    Crossref(clients.http, url="https://service.example", contact=contact).journals(None)
    assert clients.requests[0].url.params.get("mailto") == sent


def test_a_lower_limit_in_the_headers_is_obeyed():
    limit = {"x-rate-limit-limit": "2", "x-rate-limit-interval": "5s"}
    clients = canned(httpx.Response(200, content=listed(), headers=limit))
    clients.crossref.journals(None)
    assert clients.limiter.last_turn.pause == 2.5


def test_a_doi_cannot_add_a_filter():
    clients = canned(listed())
    clients.crossref.papers(["10.5555/a,from-pub-date:1900", "10.5555/b&rows=9"])
    assert clients.requests[0].url.params["filter"] == "doi:10.5555/b&rows=9"


def test_a_journal_is_read_in_pages_by_either_issn(services, clients):
    services.publish(
        paper(f"10.5555/{n}", f"Moss {n}", date=str(DAY), venue="Moss", issns=ISSNS)
        for n in range(101)
    )
    first = clients.crossref.registered(ISSNS[0], DAY, DAY, None)
    last = clients.crossref.registered(ISSNS[1], DAY, DAY, first.token)
    assert (len(first.items), len(last.items), last.token) == (100, 1, None)
    assert clients.crossref.journals(None).items == [clients.crossref.journal(ISSNS[1])]
    assert clients.crossref.journal(issn(3)) is None
