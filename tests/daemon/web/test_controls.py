"""Each control of the account changes the next digest."""

from dataclasses import replace

import pytest

from citewire.daemon.demo import fiction
from citewire.model.people import Author
from citewire.store import watches
from tests.visitors import Visitor

GHOSTS = "Seance handshakes for midnight throughput in haunted routers, anew"


def next_digest(world):
    [letter] = world.later(weeks=1)
    return letter


def test_day_hour_and_time_zone(member, ada):
    member.open("/account/delivery").press("Save", weekday=0, hour=9, timezone="Asia/Tokyo")

    assert "Monday, 2026-08-17, at 09:00 (Asia/Tokyo)" in member.text
    assert ada.later(days=3, hours=11) == []
    assert len(ada.later(hours=1)) == 1


@pytest.mark.parametrize(("cadence", "days"), [("daily", [1, 2, 3]), ("monthly", [21])])
def test_cadence(member, ada, cadence, days):
    member.open("/account/delivery").press("Save", cadence=cadence)
    assert [day for day in range(1, days[-1] + 1) if ada.later(days=1)] == days


@pytest.mark.parametrize("length", [2, 14])
def test_length(member, ada, week, length):
    member.open("/account/delivery").press("Save", length=length)
    count = len(next_digest(ada).titles)
    assert count == 2 if length == 2 else 10 < count <= 14


def test_pausing_stops_digests_and_the_next_covers_the_gap(member, ada, week):
    member.open("/account/delivery").press("Save", paused="true")
    assert ada.later(weeks=2) == []

    member.press("Save", paused="false")
    assert set() < set(next_digest(ada).titles) <= week.keys()


def test_saving_takes_back_an_unsubscription(member, ada):
    ada.browser.post(ada.first.link("/unsubscribe/"))
    member.open("/account/delivery").press("Save and subscribe again")
    assert next_digest(ada).is_digest


@pytest.mark.parametrize(("channel", "mails", "entries"), [("feed", 0, 2), ("mail", 1, 0)])
def test_channel(member, ada, channel, mails, entries):
    member.open("/account/delivery").press("Save", channel=channel)
    assert len(ada.later(weeks=1)) == mails
    feed = ada.browser.get(ada.app.links.feed(ada.subscriber().feed_key))
    assert feed.text.count("<entry>") == entries


def test_a_refused_schedule_keeps_the_other_choices_and_changes_nothing(member, ada):
    member.open("/account/delivery").press("Save", timezone="Atlantis", length=3)
    assert "Choose a time zone" in member.text
    assert member.page.xpath("//select[@name='length']/option[@selected]/@value") == ["3"]
    assert ada.subscriber().preferences.length == 10


RULES = [
    ("author", "fictional, ivo"),
    ("venue", "Fictional Gazette"),
    ("category", "CS.ni"),
    ("keyword", "<u>anew"),
]


def marked(world, title):
    return world.paper(
        title,
        "Ivo Fictional",
        abstract="<u>Anew.",
        venue="Fictional Gazette",
        categories=("cs.NI",),
    )


@pytest.mark.parametrize(("kind", "value"), RULES)
def test_following_brings_in_a_paper_from_another_field(member, ada, week, kind, value):
    ada.add([marked(ada, GHOSTS)])
    member.open("/account/alerts").press("Follow", kind=kind, value=value)

    letter = next_digest(ada)

    assert letter.hits == [GHOSTS]
    assert not letter.page.xpath("//u")
    assert not member.page.xpath("//u")


@pytest.mark.parametrize(("kind", "value"), RULES)
def test_muting_keeps_out_a_paper_that_fits(member, ada, kind, value):
    ada.add([marked(ada, "Soaring juvenile dragons"), ada.paper("Soaring armoured dragons")])
    member.open("/account/alerts").press("Mute", kind=kind, value=value)
    assert next_digest(ada).titles == ["Soaring armoured dragons"]


def test_a_removed_follow_no_longer_counts(member, ada, week):
    ada.add([marked(ada, GHOSTS)])
    member.open("/account/alerts").press("Follow", value="Ivo Fictional").press("Remove")
    assert GHOSTS not in next_digest(ada).text


def test_a_followed_category_or_dblp_venue_is_watched(member, ada):
    member.open("/account/alerts").press("Follow", kind="category", value="cs.ni")
    member.press("Follow", kind="venue", value="conf/ghosts")
    with ada.app.database.read() as session:
        assert {"cs.NI", "conf/ghosts"} <= {watch.target for watch in watches.every(session)}


def test_a_paper_that_cites_the_subscriber_comes_apart_from_the_others(ada, literature):
    own = next(p for p in reversed(literature) if Author(fiction.READER) in p.authors)
    ada.add([ada.paper("Dragons again", references=(own.id,)), ada.paper("Juvenile dragons")])
    letter = next_digest(ada)
    assert (letter.hits, letter.titles) == (["Dragons again"], ["Juvenile dragons"])


def test_unticked_papers_no_longer_count(member, ada, week, literature):
    dreams = [paper.id for paper in literature if "dream compression" in paper.abstract]
    member.open("/account/papers").press("Save", paper=dreams)
    assert "dragon" not in {week[title] for title in next_digest(ada).titles[:5]}


def test_an_added_paper_counts(member, ada, week):
    entries = "".join(
        f"@article{{k{n}, title={{{title}}}, author={{Ada Quillfeather}}, year=2026}}\n"
        for n, title in enumerate(
            [GHOSTS, "Whisper multicast and candle beacons for spectral relays"]
        )
    )
    member.open("/account/papers").press("Add these papers", files={"file": ("my.bib", entries)})

    assert "not in the catalog, so matched by text" in member.text
    assert "ghost" in {week[title] for title in next_digest(ada).titles}


def test_a_second_page_can_be_joined_and_left(member, ada, week):
    byline = (Author("A. Quillfeather", "00/77"),)
    earlier = [f"{GHOSTS} {n}" for n in ("I", "II", "III")]
    ada.add([replace(ada.paper(t, date="2026", fresh=False), authors=byline) for t in earlier])

    member.open("/account/papers").press("Add this page", who="https://dblp.org/pid/00/77.html")
    member.press("Remove", near=fiction.READER)

    assert {week[title] for title in next_digest(ada).titles[:3]} == {"ghost"}


def test_nobody_can_change_anothers_settings(member, ada):
    ada.subscribe(email="other@example.org")
    ada.later()
    key = member.open("/account/data").page.xpath("//input[@name='form_key']/@value")[0]
    other = Visitor(ada).log_in("other@example.org")

    reply = other.client.post("/account/delete", data={"form_key": key, "sure": "yes"})

    assert reply.status_code == 403
    assert ada.subscriber()
    assert ada.subscriber("other@example.org")
