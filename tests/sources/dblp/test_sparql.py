import json
from dataclasses import replace

import pytest
from pyoxigraph import RdfFormat

from citewire.formats.dblp_xml import read_person
from citewire.model.errors import SourceUnavailableError
from citewire.model.people import Author
from tests.standins.wiring import canned


@pytest.mark.parametrize(
    "answer",
    [
        {"results": {"bindings": []}, "meta": {"result-size-total": 3}},
        {"exception": "Out of memory", "status": "ERROR"},
        {"results": {"bindings": [{"other": {"value": "x"}}]}},
    ],
)
def test_a_partial_or_foreign_answer_is_a_failure(answer):
    clients = canned(json.dumps(answer))
    with pytest.raises(SourceUnavailableError):
        clients.sparql.publications("11/1")
    assert clients.limiter.failures


def test_our_query_fits_the_vocabulary_of_the_real_graph(services, clients, recorded):
    services.dblp.graph.load(recorded("dblp/rdf_dump_excerpt.ttl"), RdfFormat.TURTLE)
    (paper,) = clients.sparql.publications("78/459-1")
    assert paper.identifiers == {"10.1007/978-0-387-31439-6_559", "dblp:reference/vision/Singh14"}
    assert (paper.title, paper.date) == ("Transparency and Translucency", "2014")
    assert paper.authors == (Author("Manish Singh 0001", "78/459-1"),)


def test_a_recorded_answer_is_read_under_our_names_for_its_variables(recorded):
    answer = recorded("dblp/sparql_title_search.json")
    answer = answer.replace(b'"pub"', b'"paper"').replace(b'"doi"', b'"link"')
    papers = {paper.id: paper for paper in canned(answer).sparql.publications("11/1")}
    paper = papers["10.1109/cvpr.2016.90"]
    assert (paper.venue, paper.stream, paper.date) == ("CVPR", "conf/cvpr", "2016")
    assert [author.name for author in paper.authors[:2]] == ["Kaiming He", "Xiangyu Zhang 0005"]


@pytest.mark.parametrize(
    ("page", "typed"),
    [
        ("diacritics_eugenio_martinez_camara", "eugenio martinez camara"),
        ("homonym_wei_dong_0007", "Wei Dong 0007"),
        ("disambiguation_tianwei_zhang", "Zhang, Tianwei"),
    ],
)
def test_a_real_person_is_found_with_all_their_records(services, clients, recorded, page, typed):
    page = read_person(recorded(f"dblp/person_{page}.xml"))
    services.add_people([page.person, *page.namesakes])
    services.publish(page.papers)
    found = clients.sparql.find_people(typed)[0]
    assert replace(found, recent_titles=page.person.recent_titles) == page.person
    assert {(p.id, p.title, p.authors) for p in clients.sparql.publications(found.pid)} == {
        (p.id, p.title, p.authors) for p in page.papers
    }
