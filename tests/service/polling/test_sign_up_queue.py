"""People who sign up share DBLP's ten seconds a request. All of them are fictional."""

import re
from datetime import timedelta
from itertools import pairwise
from urllib.parse import unquote_plus

import pytest
from sqlmodel import select

from citewire.model.people import Author, Person
from citewire.service.operations import maintenance
from citewire.service.polling import lookup, namesakes, plan, poll
from citewire.store import due, watches
from citewire.store.tables.polling import WatchKind, WatchRow
from citewire.store.tables.subscribers import SubscriberRow
from tests.catalogs import published, visits
from tests.dumps import word

PEOPLE = [Author(f"Ada {word(100 + n).title()}", f"11/{n}") for n in range(20)]


def watch_venues(world, count):
    with world.app.database.write() as session:
        venues = (watches.Watch(WatchKind.VENUE, f"conf/v{n}", "DBLP") for n in range(count))
        return [watches.ensure(session, venue, world.time.now).id for venue in venues]


def next_poll(world):
    with world.app.database.read() as session:
        ids = watches.next_of_each_source(session, world.time.now, 4)
        return next(w for w in (session.get(WatchRow, i) for i in ids) if w.source == "DBLP")


def place(page):
    return int(re.search(r"number (\d+) in the queue", page.text)[1])


def test_twenty_sign_ups_at_once_see_their_places_and_go_before_ten_venues(online):
    online.services.publish(published(n, -30, authors=(a,)) for n, a in enumerate(PEOPLE))
    watch_venues(online, 10)
    with online.app.database.write() as session:  # The first visitor's search is under way.
        first = watches.Watch(WatchKind.SEARCH, PEOPLE[0].name, "DBLP")
        watches.ensure(session, first, online.time.now)

    def start(person):
        return online.browser.post("/start", data={"who": person.name})

    assert [place(start(person)) for person in PEOPLE[1:]] == list(range(2, 21))
    assert place(start(PEOPLE[5])) == 6
    pages = []
    for person in PEOPLE:
        poll.poll(online.app, next_poll(online).id)
        assert "data-submit" in online.browser.get("/names/queue", params={"who": person.name}).text
        pages.append(start(person))
        plan.plan(online.app, newest_guest(online))
    assert [place(online.browser.get(page.url)) for page in pages] == list(range(1, 21))
    assert not any("busy" in page.text for page in pages)

    for _ in PEOPLE:
        poll.poll(online.app, next_poll(online).id)
    assert all("1 paper in your profile" in online.browser.get(page.url).text for page in pages)
    asked = visits(online, "dblp")
    assert len(asked) == 40
    assert min((b.time - a.time).total_seconds() for a, b in pairwise(asked)) >= 10
    assert next_poll(online).kind == WatchKind.VENUE


def newest_guest(world):
    with world.app.database.read() as session:
        return session.exec(select(SubscriberRow).order_by(SubscriberRow.id.desc())).first()


def test_a_publication_list_does_not_wait_for_a_venue_that_is_being_fetched(online):
    running, _ = watch_venues(online, 2)
    with online.app.database.write() as session:
        due.lease(session, WatchRow, [running], online.time.now, timedelta(minutes=15))
    online.time.advance(seconds=1)
    online.subscribe(PEOPLE[0].name, pid=PEOPLE[0].pid)
    assert next_poll(online).target == PEOPLE[0].pid


def test_a_search_that_finds_dblp_in_use_keeps_its_place(online):
    online.app.clients.http._limiter._interactive = True
    online.services.publish([published(1, -30, authors=PEOPLE[:1])])
    with online.app.clients.http._limiter.turn(online.app.clients.dblp.source):
        assert lookup.find(online.app, PEOPLE[0].name, wait=False).place == 1
    online.work()
    assert lookup.find(online.app, PEOPLE[0].name, wait=False).certain


def test_a_search_is_kept_for_a_day(online):
    online.services.publish([published(1, -30, authors=PEOPLE[:1])])
    requests = []
    for hours in (0, 23, 2):
        online.time.advance(hours=hours)
        maintenance.tidy(online.app)
        assert lookup.find(online.app, PEOPLE[0].name).people[0].pid == PEOPLE[0].pid
        requests.append(len(visits(online, "dblp")))
    assert requests == [1, 1, 2]
    query = unquote_plus(visits(online, "dblp")[0].path)
    assert 'REGEX(?spelling, "^A")' in query
    assert "STRSTARTS" not in query


def test_the_closest_name_is_found_among_over_a_thousand_similar_ones(online):
    similar = (Person(f"Wen Qxyzt {n:04}", f"10/{n}") for n in range(1, 1100))
    online.services.add_people([*similar, Person("Wen Quill", "99/1")])
    assert [person.pid for person in lookup.find(online.app, "Wen Quilt").people] == ["99/1"]


@pytest.mark.parametrize("who", ["Wen Quill", "99/1"])
def test_the_papers_of_a_disambiguation_page_wait_in_the_queue_too(online, who):
    online.app.clients.http._limiter._interactive = True
    online.services.add_people([Person("Wen Quill", "99/1", ambiguous=True)])
    online.services.publish([published(1, -30, authors=(Author("Wen Quill", "99/1"),))])
    namesakes.by_name(online.app, "Wen Quill", wait=True)
    with online.app.clients.http._limiter.turn(online.app.clients.dblp.source):
        page = online.browser.post("/start", data={"who": who, "kind": "person"})
    assert place(page) == 1
    progress = re.search(r'data-pending="(.*?)"', page.text)[1]
    assert place(online.browser.get(progress)) == 1

    online.work()
    page = online.browser.post("/start", data={"who": who, "kind": "person"})
    assert "This page mixes several people" in page.text
    assert len(visits(online, "dblp")) == 2
