"""More arrivals than one round holds, and back catalogs. The papers are fictional."""

import pytest

from citewire.service.digests.choice import choose
from citewire.service.indexing import rankers
from citewire.store import arrivals

FITTING = "Wingbeat telemetry for safer landings in dragons"


@pytest.mark.parametrize("day", ["2026-08-01", "2026-08-02", "2026-08-03"])
def test_the_oldest_of_very_many_arrivals_still_compete(ada, monkeypatch, day):
    monkeypatch.setattr(arrivals, "MOST", 100)
    windows, ranker = set(), rankers.Ranker
    monkeypatch.setattr(
        rankers,
        "Ranker",
        lambda index, keys, **k: windows.add(frozenset(keys)) or ranker(index, keys, **k),
    )
    older = [ada.paper(f"Rye bread {n}", date=f"2026-08-0{n}") for n in (1, 2)]
    others = [ada.paper(f"Sourdough number {n}", f"Baker {n}") for n in range(297)]
    ada.add([ada.paper(FITTING, date=day), *older, *others])

    [choice] = choose(ada.app, [ada.subscriber()]).values()

    assert (choice.digest.items[0].paper.title, choice.digest.considered) == (FITTING, 300)
    assert len(windows) == 3
    assert max(map(len, windows)) <= 100 + 30  # A round, and a digest with its runners-up.


def test_a_back_catalog_is_not_mailed_as_new(ada):
    old = ada.paper(f"{FITTING}, the early days", date="1998-03-02")
    assert ada.add([old]).arrivals == []
    ada.add([ada.paper(FITTING, date="2026-06-01")])

    assert ada.later(weeks=1)[0].titles == [FITTING]
    with ada.app.database.read() as session:
        assert old.id in arrivals.dated_from(session, "1998")


def test_an_old_corpus_can_be_replayed_in_order(world):
    for year in ("1997", "1998"):
        paper = world.paper(f"Kites of {year}", date=year)
        assert [found.id for found in world.add([paper]).arrivals] == [paper.id]
