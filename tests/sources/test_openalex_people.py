"""People at OpenAlex, and its ways to refuse. Those not from a recorded reply are fictional."""

import json
from datetime import date

import httpx
import pytest

from citewire.model import names, person_ids
from citewire.model.errors import InputError, SourceUnavailableError
from citewire.sources.rate_limits import RateLimitedError
from tests.standins.wiring import canned

KEY = "openalex:A5000000001"


def listed(*results, count=None, cursor=None):
    return json.dumps(
        {"meta": {"count": count or len(results), "next_cursor": cursor}, "results": results}
    )


def author(number, name, **more):
    return {"id": f"https://openalex.org/A{number}", "display_name": name, **more}


def work(number, author_number):
    authorships = [{"author": author(author_number, "Nora Vale")}]
    return {
        "id": f"https://openalex.org/W{number}",
        "title": f"T{number}",
        "authorships": authorships,
    }


@pytest.mark.parametrize(
    "name",
    [
        "works_cursor_page1.json",
        "works_doi_filter_25_full_records.json",
        "works_preprint_0_refs_and_journal_twin_57_refs.json",
    ],
)
def test_a_recorded_list_gives_every_work_with_its_journals_issns(recorded, name):
    data = recorded(f"openalex/{name}")
    clients = canned(data, recorded("openalex/works_cursor_page2_empty.json"))
    papers, works = clients.openalex_people.publications(KEY), json.loads(data)["results"]
    assert len(papers) == len(works)
    for paper, given in zip(papers, works, strict=True):
        issns = ((given["primary_location"] or {}).get("source") or {}).get("issn") or ()
        assert set(paper.issns) == (set() if paper.kind == "preprint" else set(issns))
        assert paper.openalex_authors == (KEY,)


def test_a_recorded_work_is_found_by_its_pmid(recorded):
    clients = canned(listed(json.loads(recorded("openalex/work_single.json"))))
    paper = clients.openalex.papers(["pmid:10706275"])["pmid:10706275"]
    assert (paper.id, paper.issns) == ("10.1038/35002501", ("0028-0836", "1476-4687"))


def test_the_recorded_404_page_means_no_such_person_but_is_never_an_empty_list(recorded):
    people = canned(
        *(httpx.Response(404, content=recorded("openalex/error_404.html")) for _ in "12")
    )
    assert people.openalex_people.person(KEY) is None
    with pytest.raises(SourceUnavailableError):
        people.openalex_people.autocomplete("Nora Vale")


@pytest.mark.parametrize("body", ["", "{}", '{"meta": {"count": 0}}'])
def test_an_empty_200_is_a_failure_and_not_nobody(body):
    people = canned(body).openalex_people
    for ask in (people.autocomplete, people.search, people.person, people.publications):
        with pytest.raises(SourceUnavailableError):
            ask(KEY)


def test_plan_upgrade_required_is_a_refusal_that_does_not_pause_the_source():
    clients = canned(httpx.Response(429, json={"error": "Plan upgrade required"}))
    with pytest.raises(InputError, match="paid plan"):
        clients.openalex_people.publications(KEY)
    assert (len(clients.requests), clients.limiter.failures) == (1, [])


def test_any_other_429_pauses_the_source_for_as_long_as_it_says():
    reply = httpx.Response(429, json={"error": "Rate limit"}, headers={"Retry-After": "7200"})
    clients = canned(reply)
    with pytest.raises(RateLimitedError):
        clients.openalex_people.publications(KEY)
    assert [failure.retry_after for failure in clients.limiter.failures] == [7200]


def test_recent_papers_are_asked_for_by_publication_date_and_a_last_cursor_is_not_followed():
    clients = canned(listed(work(1, 1), cursor="more"))
    clients.openalex_people.publications("openalex:0000-0002-1825-0097", date(2025, 1, 1))
    [request] = clients.requests
    assert request.url.params["filter"] == (
        "authorships.author.orcid:0000-0002-1825-0097,type:!dataset,type:!erratum,type:!paratext,"
        "type:!peer-review,type:!retraction,type:!supplementary-materials,"
        "from_publication_date:2025-01-01"
    )


def test_placeholders_empty_profiles_and_other_names_are_nobody():
    reply = listed(
        author(9999999999, "Nora Vale"),
        author(1, "Nora Vale", works_count=0),
        author(2, "Nora Valentine"),
        author(3, "Nils Vale", display_name_alternatives=["N. Vale", "Nora Vale"]),
        author(4, "Nora M. Vale", hint="Harbour Hospital"),
        count=40,
    )
    found = canned(reply).openalex_people.autocomplete("Nora Vale")
    assert [(p.key, p.affiliation) for p in found.people] == [("openalex:A4", "Harbour Hospital")]
    assert not found.is_complete


def test_a_prolific_namesake_does_not_crowd_out_the_others_titles():
    clients = canned(
        listed(author(1, "Nora Vale"), author(2, "Nora Vale")),
        listed(*(work(n, 1) for n in range(100)), count=900, cursor="more"),
        listed(work(500, 2)),
    )
    people = clients.openalex_people
    found = people.with_titles(people.search("Nora Vale").people)
    assert [person.recent_titles for person in found] == [("T0", "T1", "T2"), ("T500",)]
    assert len(clients.requests) == 3


def test_a_name_is_never_search_syntax():
    clients = canned(listed())
    clients.openalex_people.search('Nora AND "Vale*" | (x)')
    assert clients.requests[0].url.params["search"] == "nora and vale x"


@pytest.mark.parametrize(
    ("typed", "key"),
    [
        ("a5000000001", KEY),
        ("https://openalex.org/authors/A5000000001?page=2", KEY),
        ("https://orcid.org/0000-0002-1825-0097", "openalex:0000-0002-1825-0097"),
        ("https://dblp.org/pid/11/1.html", "11/1"),
        ("openalex:Nora Vale", None),
        ("A549", None),
    ],
)
def test_an_authors_id_is_read_in_any_spelling(typed, key):
    assert person_ids.author_id(typed) == key


def test_names_may_differ_in_initials_middle_names_and_order_only():
    same = ["N. Vale", "Nora M. Vale", "Vale, Nóra", "Vale Nora"]
    other = ["Nils Vale", "Nora Valentine", "Vale", "M. Vale"]
    assert [name for name in same + other if names.may_be("Nora Vale", name)] == same
