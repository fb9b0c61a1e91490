"""People whom DBLP lacks are found at OpenAlex. Everyone here is fictional."""

import re
from dataclasses import replace

import pytest

from citewire.formats.members import Member
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.model.people import Author, Person
from citewire.model.records import Origin
from citewire.model.subscription import Applicant, Role
from citewire.service.polling import lookup
from citewire.service.signup import member_import, signup, who
from citewire.service.subscribers import library
from citewire.service.subscribers.subscribe import subscribe
from citewire.store import catalog, sources
from tests.catalogs import published
from tests.standins import StandIns

NEUROLOGIST, ECOLOGIST = Author("Nora Vale", "neurologist"), Author("Nora Vale", "ecologist")
COLLEAGUE = Author("Omar Thistle", "colleague")
ORCID, ISSN = "0000-0002-1825-0097", "1234-5679"


def article(number, title, *authors, date="2026-03-01"):
    journal = {"kind": "journal", "venue": "Fictional Neurology", "issns": (ISSN,)}
    return Paper(id=f"10.5555/n{number}", title=title, authors=authors, date=date, **journal)


MIGRAINE = article(1, "Migraine in lighthouse keepers", NEUROLOGIST, COLLEAGUE)
TREMOR = article(2, "Tremor after long sea voyages", NEUROLOGIST, date="2025-02-01")
MOSSES = article(3, "Mosses of abandoned railway tunnels", ECOLOGIST)


@pytest.fixture
def clinic(online):
    online.services.publish([MIGRAINE, TREMOR, MOSSES])
    describe = online.services.openalex.describe
    online.nora = describe(NEUROLOGIST, "Harbour Hospital", ORCID)
    online.namesake, online.omar = describe(ECOLOGIST, "Moor College"), describe(COLLEAGUE)
    return online


def join(world, typed, email="nora@example.org"):
    applicant = who.application_for(world.app, typed, Role.OWN, fetch=False).applicant
    row = subscribe(world.app, applicant, email)
    world.work()
    return row


def titles(world, row):
    return {entry.title for entry in library.get(world.app, row.id).entries}


def asked(world):
    return [visit.path for visit in world.services.requests if visit.service == "openalex"]


def test_namesakes_are_told_apart_by_affiliation_and_titles_for_one_credit(clinic):
    found = lookup.find(clinic.app, "Nora Vale")
    assert not found.certain
    assert [(p.key, p.affiliation, p.recent_titles) for p in found.people] == [
        (clinic.nora, "Harbour Hospital", (MIGRAINE.title, TREMOR.title)),
        (clinic.namesake, "Moor College", (MOSSES.title,)),
    ]
    assert clinic.services.openalex.credits.total() == 1


@pytest.mark.parametrize("typed", ["Prof. Dr. Omar Thistle", "Omar Thistle, MD, PhD"])
def test_titles_and_degrees_are_no_part_of_a_name(clinic, typed):
    assert [person.key for person in lookup.find(clinic.app, typed).people] == [clinic.omar]


def test_namesakes_are_offered_without_titles_if_only_the_titles_cannot_be_had(clinic):
    clinic.services.fail("openalex", "429", times=None, only="works")
    found = lookup.find(clinic.app, "Nora Vale")
    assert [p.affiliation for p in found.people] == ["Harbour Hospital", "Moor College"]


def test_data_files_and_corrections_are_not_among_a_persons_papers(clinic):
    data, erratum = article(8, "Table S1", COLLEAGUE), article(9, "Correction", COLLEAGUE)
    clinic.services.publish([replace(data, kind="dataset"), replace(erratum, kind="erratum")])
    assert lookup.find(clinic.app, "Omar Thistle").people[0].recent_titles == (MIGRAINE.title,)
    assert titles(clinic, join(clinic, clinic.omar)) == {MIGRAINE.title}


def test_openalex_is_not_asked_for_a_name_that_dblp_has(clinic):
    clinic.services.publish([published(1, -9, authors=(Author("Nora Vale", "11/1"),))])
    assert lookup.find(clinic.app, "Nora Vale").people[0].pid == "11/1"
    assert not asked(clinic)


def test_a_similar_name_at_dblp_or_a_bare_one_in_the_catalog_does_not_hide_the_person(clinic):
    clinic.services.publish([published(1, -9, authors=(Author("Omar Thistel", "11/1"),))])
    clinic.add([replace(MIGRAINE, authors=(Author("Nora Vale"), Author("Omar Thistle")))])
    found = lookup.find(clinic.app, "Omar Thistle")
    assert (found.certain, [person.key for person in found.people]) == (True, [clinic.omar])


def test_none_of_these_leads_from_dblp_to_openalex_and_on_to_the_other_ways(clinic):
    clinic.services.publish([published(1, -9, authors=(Author("Nora Vale", "11/1"),))])
    preview = clinic.browser.post("/start", data={"who": "Nora Vale"}).text
    [not_me] = re.findall(r'value="([^"]+)">This is not me', preview)
    choice = clinic.browser.post("/start", data={"who": not_me}).text
    assert "Harbour Hospital" in choice
    [link] = re.findall(r'href="([^"]+)">None of these is me', choice)
    assert "You need no profile" in clinic.browser.get(link).text

    chosen = clinic.browser.post("/start", data={"who": clinic.nora})
    clinic.work()
    assert TREMOR.title in clinic.browser.get(chosen.url).text


def test_a_visitor_is_shown_even_the_only_profile_before_it_is_used(clinic):
    page = clinic.browser.post("/start", data={"who": "Omar Thistle"}).text
    assert "Choose Omar Thistle" in page
    assert MIGRAINE.title in page


def test_the_list_gains_and_loses_papers_and_leaves_a_coauthors_list_alone(clinic):
    nora, omar = join(clinic, clinic.nora), join(clinic, "Omar Thistle", "omar@example.org")
    assert titles(clinic, nora) == {MIGRAINE.title, TREMOR.title}
    aura = article(4, "Aura without headache among divers", NEUROLOGIST, date="2026-08-15")
    clinic.services.publish([aura, replace(MIGRAINE, authors=(ECOLOGIST, COLLEAGUE))])
    clinic.later(days=8)
    assert titles(clinic, nora) == {aura.title, TREMOR.title}
    assert titles(clinic, omar) == {MIGRAINE.title}


def test_a_paper_that_dblp_credits_to_a_namesake_is_on_the_list_with_its_issn(clinic):
    at_dblp = replace(TREMOR, authors=(Author("Nora Vale", "11/1"),), issns=())
    clinic.add([at_dblp], Origin.DBLP)
    assert TREMOR.title in titles(clinic, join(clinic, clinic.nora))
    with clinic.app.database.read() as session:
        assert catalog.written_by(session, ["11/1"]) == [TREMOR.id]
        assert catalog.papers(session, [TREMOR.id])[TREMOR.id].issns == (ISSN,)


def test_an_orcid_id_gathers_all_the_profiles_that_have_it(clinic):
    clinic.services.openalex.describe(ECOLOGIST, orcid=ORCID)
    row = join(clinic, f"https://orcid.org/{ORCID}")
    assert titles(clinic, row) == {MIGRAINE.title, TREMOR.title, MOSSES.title}
    assert not [visit for visit in clinic.services.requests if visit.service == "orcid"]


def test_the_members_table_takes_a_sole_profile_and_never_guesses_among_several(clinic):
    typed = ["Omar Thistle", "Nora Vale", clinic.nora, "Nobody Atall"]
    rows = [Member(n, f"m{n}@example.org", one, (), "") for n, one in enumerate(typed)]
    member_import.begin_import(clinic.app, rows, "")
    clinic.work()
    results = member_import.results(clinic.app)
    assert [outcome.result for outcome in results] == ["added", "failed", "added", "failed"]
    assert f"{clinic.namesake} (Nora Vale, Moor College)" in results[1].detail
    assert "Harbour Hospital" in results[2].detail
    assert results[3].detail.startswith("DBLP and OpenAlex have nobody named “Nobody Atall”.")


@pytest.mark.parametrize("typed", ["Nobody Atall", "openalex:Nobody Atall", "A5999999990", ORCID])
def test_with_openalex_down_nobody_is_said_not_to_exist(online, typed):
    with pytest.raises(InputError) as not_found:
        who.resolve(online.app, typed, Role.OWN, wait=True)
    assert "unavailable" not in str(not_found.value)
    online.time.advance(minutes=11)
    online.services.fail("openalex", "down", times=None)
    with pytest.raises(InputError, match=r"OpenAlex is unavailable.*Try again later"):
        who.resolve(online.app, typed, Role.OWN, wait=True)


def test_with_dblp_down_the_only_profile_at_openalex_is_not_taken_for_certain(clinic):
    clinic.services.fail("dblp", "down", times=None)
    found = lookup.find(clinic.app, "Omar Thistle")
    assert (found.certain, found.people[0].key) == (False, clinic.omar)
    assert found.trouble.startswith("DBLP is unavailable")


def test_a_search_is_paid_for_only_if_autocompletion_fails_and_the_budget_allows(online_with):
    world = online_with(openalex_daily_requests=50)
    world.services.publish([article(5, "Gout", Author("Ida M. Reed")), MIGRAINE])
    assert lookup.find(world.app, "Ida Reed").people[0].name == "Ida M. Reed"
    with pytest.raises(InputError, match="have nobody"):
        lookup.find(world.app, "Nobody Atall")
    with pytest.raises(InputError, match="could not be searched in full today"):
        lookup.find(world.app, "Nobody Else")
    assert lookup.find(world.app, "Omar Thistle").people[0].recent_titles
    with world.app.database.read() as session:
        counted = sources.get(session, "OpenAlex").requests
    assert counted == world.services.openalex.credits.total() == 2 * 10 + 2


@pytest.mark.parametrize("described", [False, True])
def test_an_initial_lists_a_person_once_with_or_without_their_dblp_page(online, described):
    if described:
        online.services.add_people([Person("Jo Quillfeather", "11/1")])
        online.services.publish([published(1, -9, authors=(Author("Jo Quillfeather", "11/1"),))])
    bylines = [Author("Jo Quillfeather", "11/1"), Author("Jo Quillfeather")]
    online.add([published(n, -9, authors=(author,)) for n, author in enumerate(bylines, 1)])
    assert [p.key for p in lookup.find(online.app, "J. Quillfeather").people] == ["11/1"]


def test_a_long_list_is_completed_the_next_day_if_the_budget_is_low(online_with):
    world = online_with(openalex_daily_requests=20)
    world.services.publish(article(n, f"Case {n}", NEUROLOGIST) for n in range(101))
    with pytest.raises(InputError):
        lookup.find(world.app, "openalex:Nobody Atall")
    person = Person(NEUROLOGIST.name, world.services.openalex.describe(NEUROLOGIST))
    signup.begin(world.app, Applicant(person=person))
    for papers in (100, 101):
        world.work()
        with world.app.database.read() as session:
            assert len(catalog.written_by(session, [person.key])) == papers
        world.time.advance(days=1)


def test_the_command_says_whom_it_took_and_how_to_get_past_a_namesake(cli, monkeypatch):
    with StandIns() as services:
        services.publish([MIGRAINE, published(1, -9, authors=(Author("Omar Thistle", "11/1"),))])
        for name, value in (services.environment() | {"CITEWIRE_OFFLINE": "0"}).items():
            monkeypatch.setenv(name, value)
        monkeypatch.setenv("CITEWIRE_DBLP_INTERVAL", "0")
        first = cli("subscribe", "Omar Thistle", "--email", "a@example.org")
        second = cli("subscribe", "openalex:Omar Thistle", "--email", "b@example.org")
        key = services.openalex.describe(COLLEAGUE)
        third = cli("subscribe", key, "--email", "b@example.org")
    assert 'If that is a namesake, give "openalex:Omar Thistle"' in first.err
    assert (first.status, second.status, third.status) == (0, 1, 0)
    assert f"{key}  Omar Thistle" in second.err
    assert MIGRAINE.title in second.err


def test_a_deactivated_orcid_id_is_said_to_be_so_and_pauses_nobody(online):
    online.services.orcid.deactivated.add(ORCID)
    with pytest.raises(InputError, match=f"The ORCID iD {ORCID} is deactivated"):
        who.resolve(online.app, ORCID, Role.OWN, wait=True)
    with online.app.database.read() as session:
        assert sources.get(session, "ORCID").retry_at is None
