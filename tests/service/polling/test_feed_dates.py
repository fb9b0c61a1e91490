from citewire.model.records import Origin
from tests.catalogs import arrived, held


def test_only_a_feeds_current_items_are_new(world):
    current = ["2026-08-13", "2026-03-01", "2026", "", "2027-03-01", "2027"]
    others = ["2001-05-01", "2001", "2025-12-01", "2025", "2099-01-01", "2099"]
    papers = {
        date: world.paper(f"Dragons of {date}", id=f"10.5555/{number}", date=date)
        for number, date in enumerate(current + others)
    }

    world.add(list(papers.values()), Origin.FEED)

    assert arrived(world) == sorted(papers[date].id for date in current)
    assert all(held(world, papers[date].id) for date in others)


def test_an_imported_paper_of_the_far_future_is_not_new(world):
    world.add([today := world.paper("Kites"), world.paper("Dragons", date="2099-01-01")])
    assert arrived(world) == [today.id]
