"""Earlier papers that a reader did not choose, on fictional papers."""

from dataclasses import replace

import numpy as np

from citewire.index.matrices import columns_of
from citewire.ranking.profile import Profile
from citewire.ranking.reader.readers import Readers
from citewire.ranking.signals import subject
from tests.fictional import NEW, paper, scored, window_of


def study(kind, number, date="2025", **more):
    return paper(f"{kind} {number}", f"Dragon migraine {kind} {number}x", date=date, **more)


TRIALS, SURVEYS = ([study(kind, n) for n in range(30)] for kind in ("trial", "survey"))
FAR = [paper(f"fog {n}", f"Coastal fog {n}y") for n in range(30)]
ARRIVALS = [study(kind, 99, NEW) for kind in ("trial", "survey", "essay")]
PAPERS = [*TRIALS, *SURVEYS, *FAR, *ARRIVALS]
LIBRARY = [p.id for p in TRIALS]


def unwanted(window, profile):
    readers = Readers(window, [profile])
    rows = columns_of(readers.model.unwanted, 0)
    return {window.index.ids[row] for row in rows}


def test_a_long_list_teaches_what_its_keeper_passes_over():
    found = scored(subject.prepare, PAPERS, Profile(None, [], LIBRARY))
    assert found["trial 99"] > found["essay 99"] > found["survey 99"]


def test_each_paper_beyond_a_short_list_brings_one_near_miss_on_its_subject():
    window = window_of(PAPERS)
    assert unwanted(window, Profile(None, [], LIBRARY[:10])) == set()
    found = unwanted(window, Profile(None, [], LIBRARY))
    assert len(found) == 20
    assert found <= {p.id for p in SURVEYS}


def test_irrelevant_clicks_take_the_places_of_near_misses():
    rejected = [p.id for p in FAR[:20]]
    assert unwanted(window_of(PAPERS), Profile(None, [], LIBRARY, [], rejected)) == set(rejected)


def test_a_paper_that_the_reader_cites_is_no_near_miss():
    citing = replace(TRIALS[0], references=tuple(p.id for p in SURVEYS))
    assert unwanted(window_of([citing, *PAPERS[1:]]), Profile(None, LIBRARY)) == set()


def test_the_uploads_of_other_people_are_no_near_misses():
    window = window_of(PAPERS)
    uploaded = np.isin(range(len(window.index)), window.index.rows(p.id for p in SURVEYS))
    window.index = replace(window.index, uploaded=uploaded)
    assert unwanted(window, Profile(None, [], LIBRARY)) == set()
