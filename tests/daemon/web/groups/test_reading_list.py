"""A group's reading list and its calendar. All people and papers are fictional."""

import datetime
from urllib.parse import quote

import pytest
from icalendar import Calendar

from citewire.model.schedule import Schedule
from citewire.service.groups import membership, reading, settings
from citewire.service.subscribers import export

TITLE = "Kites; fog, and NOT (much) Wind:\\ Über " + "längere Schnüre " * 6 + "im Nebel"
KEY = "fictional:kites/1"


@pytest.fixture
def kites(lab):
    lab.add([lab.paper(TITLE, id=KEY), lab.paper("Scones"), lab.paper("Jam")])
    lab.work()
    lab.bo.open(lab.path)
    return lab


def events(lab):
    address = lab.bo.open(lab.path).page.xpath("string(//p[@class='address']/a/@href)")
    reply = lab.browser.get(address)
    assert reply.headers["Content-Type"] == "text/calendar; charset=utf-8"
    lines = reply.content.split(b"\r\n")
    assert all(len(line) <= 75 and "\n" not in line.decode() for line in lines)  # RFC 5545, 3.1
    calendar = Calendar.from_ical(reply.content)
    assert calendar["VERSION"] == "2.0"
    assert calendar.subcomponents  # RFC 5545, 3.6
    assert all({"UID", "DTSTAMP"} <= event.keys() for event in calendar.events)
    return calendar.events


def test_a_paper_is_found_by_its_id_our_own_link_or_its_title(kites):
    page = f"/papers/{quote(KEY)}"
    links = [kites.app.settings.site + page, f"https://other.example/lab{page}?back=/today#top"]
    for typed in [KEY, *links, TITLE, f" {TITLE.upper().replace('Ü', 'U')}. "]:
        assert kites.bo.open(kites.path).press("Recommend", paper=typed).status == 200, typed
        assert kites.bo.page.xpath("//h3/a/@href") == [page]
        assert "removed" in kites.bo.press("Take off the list").text


def test_part_of_a_title_offers_papers_and_keeps_the_note(kites):
    kites.bo.press("Recommend", paper="kites fog", note="See <b>figure 2</b>\r\nand 3")
    assert "Choose the paper" in kites.bo.text
    kites.bo.press("This one", near="Kites")
    [note] = kites.ada.open(kites.path).texts("//p[contains(@class, 'said')]")
    assert note.endswith("(bo): See <b>figure 2</b> and 3")
    assert "no paper with this title" in kites.bo.press("Recommend", paper="zzyzx").text


def test_a_papers_card_adds_it_and_the_list_is_a_collection(kites):
    kites.bo.open("/search?q=Scones").press("Lab (group)")
    assert kites.ada.open(kites.path).texts("//h3") == ["Scones"]
    assert "Scones" in kites.ada.follow("a collection under Saved").text
    assert kites.ada.follow("Dates and presenters").address.endswith(kites.path)


def test_papers_are_ordered_by_their_dates_and_a_wrong_date_is_kept_in_its_form(kites):
    for title in ("Scones", TITLE, "Jam"):
        kites.bo.press("Recommend", paper=title)
    kites.bo.press("Save", near="Scones", day="2026-08-12")
    kites.bo.press("Save", near="Jam", day="2026-08-13", presenter=kites.ada.row.id)
    assert kites.bo.texts("//h2")[:3] == ["Coming up", "No date yet", "Discussed"]
    assert [title[:3] for title in kites.bo.texts("//h3")] == ["Jam", "Kit", "Sco"]
    assert "Thursday, 2026-08-13 · Presented by" in kites.bo.text

    for wrong in [{"day": "2026-02-30"}, {"day": "0001-01-01"}, {"day": "", "time": "09:00"}]:
        assert "Give a date" in kites.bo.press("Save", near="Jam", **wrong).text
        assert kites.bo.page.xpath("//details[@open]//input[@name='day']/@value") == [wrong["day"]]
    assert "like 14:30" in kites.bo.press("Save", near="Jam", day="2026-09-01", time="25:00").text
    assert "must be a member" in kites.bo.press("Save", near="Jam", time="", presenter=99).text


def test_the_calendar_has_each_dated_paper_once_in_the_groups_time_zone(kites):
    settings.change(kites.app, kites.group, schedule=Schedule(timezone="Europe/Berlin"))
    assert events(kites) == []
    kites.bo.press("Recommend", paper=KEY, note="A remark").press("Recommend", paper="Jam")
    kites.bo.press("Save", near="Kites", day="2026-12-01", presenter=kites.ada.row.id)
    [all_day] = events(kites)
    assert (all_day.start, all_day.end) == (datetime.date(2026, 12, 1), datetime.date(2026, 12, 2))
    assert all_day["SUMMARY"].startswith("Lab: Kites; fog, and NOT (much) Wind")
    assert all_day["SUMMARY"].endswith("Schnüre im Nebel")
    assert "(ada)\n" in all_day["DESCRIPTION"]
    assert b"remark" not in all_day.to_ical()

    kites.bo.press("Save", near="Kites", day="2026-07-01", time="14:30")
    [moved] = events(kites)
    assert moved.start == datetime.datetime(2026, 7, 1, 12, 30, tzinfo=datetime.UTC)
    assert moved["UID"] == all_day["UID"]
    removed = kites.bo.press("Take off the list", near="Kites").address
    assert events(kites) == []
    kites.bo.open(removed).press("Undo")
    assert len(events(kites)) == 1


def test_a_members_part_is_in_their_export_and_only_the_paper_stays_when_they_leave(kites):
    bo = kites.bo.press("Recommend", paper=KEY, note="Figure 2").row
    kites.bo.press("Save", day="2026-09-01", presenter=bo.id)
    [his], [hers] = (export.export(kites.app, row)["groups"] for row in (bo, kites.ada.row))
    assert [(one["id"], one["note"]) for one in his["recommended"]] == [(KEY, "Figure 2")]
    assert his["presents"] == [{"id": KEY, "day": "2026-09-01", "time": ""}]
    assert (hers["is_owner"], hers["recommended"], hers["presents"]) == (True, [], [])

    membership.remove_members(kites.app, kites.group, [bo.id])
    kites.join(kites.bo)

    [left] = reading.entries(kites.app, kites.group, 0, 10)
    assert (left.paper.id, left.notes, left.presenter, left.added_by) == (KEY, [], None, None)
