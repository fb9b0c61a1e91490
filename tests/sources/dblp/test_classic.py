import httpx
import pytest

from citewire.model.errors import SourceUnavailableError
from citewire.model.people import Author
from tests.standins.wiring import canned


def result(total, sent):
    return f'<result><status code="200"/><hits total="{total}" sent="{sent}"/></result>'


@pytest.mark.parametrize("reply", [result(5, 5), result(5, 0), result("many", 0), "<result/>"])
def test_missing_hits_are_a_failure(reply):
    with pytest.raises(SourceUnavailableError):
        canned(reply).classic.venue("conf/moth", 2025, ())


def test_a_recorded_venue_is_read_from_where_the_last_page_ended(recorded):
    page = recorded("dblp/publ_search_stream_tdsc.xml").replace(b'total="2189"', b'total="60"')
    clients = canned(page)
    papers = clients.classic.venue("journals/tdsc", 2025, {"dblp:journals/tdsc/AbbasiMS25"})
    assert [request.url.params["f"] for request in clients.requests] == ["0", "30"]
    assert len(papers) == 29
    assert {(paper.kind, paper.stream) for paper in papers} == {("journal", "journals/tdsc")}
    assert papers[0].id == "10.1109/tdsc.2024.3424299"
    assert papers[0].authors[-1] == Author("Anupam Das 0001", "84/5118-1")


def test_paging_stops_once_the_hits_are_too_old(recorded):
    clients = canned(recorded("dblp/publ_search_keywords.xml"))
    assert clients.classic.venue("journals/npl", 2030, ()) == []
    assert len(clients.requests) == 1


@pytest.mark.parametrize("name", ["publ_search_one_hit.json", "error_404_page.html"])
def test_a_reply_in_another_format_is_never_an_empty_list(recorded, name):
    classic = canned(recorded(f"dblp/{name}")).classic
    with pytest.raises(SourceUnavailableError):
        classic.find_people("Ada Lee")
    with pytest.raises(SourceUnavailableError):
        classic.publications("11/1")


def test_the_recorded_404_page_means_no_such_person(recorded):
    clients = canned(httpx.Response(404, content=recorded("dblp/error_404_page.html")))
    assert clients.classic.person("11/1") is None
