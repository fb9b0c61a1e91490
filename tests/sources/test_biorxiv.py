"""Reading bioRxiv's replies. All but the recorded one are fictional."""

import datetime
import json
import re

import pytest

from citewire.model.errors import SourceUnavailableError
from citewire.sources.biorxiv import is_preprint
from tests.standins.wiring import canned

DAY = datetime.date(2026, 8, 13)
ROW = {
    "doi": "10.64898/2025.12.30.123456",
    "title": "TGF-{beta} and {Lambda} in {moths}",
    "abstract": "HighlightsO_LIWings growC_LIO_LIThey fly\nC_LI O_FIG WIDTH=200 M_FIG C_FIG",
    "authors": "Quill, A. B.; van der Feather, C.; The Moth Consortium,",
    "date": "2026-01-02",
    "version": "1",
    "category": "cell biology",
    "published": "NA",
}


def page_of(*rows, category="biorxiv", **message):
    body = json.dumps({"messages": [{"status": "ok", **message}], "collection": rows})
    return canned(body).biorxiv.posted(category, DAY, DAY, 0)


def test_a_first_version_is_new_and_loses_its_layout_codes():
    [paper] = page_of(ROW).papers
    assert (paper.title, paper.abstract) == (
        "TGF-β and Λ in {moths}",
        "Highlights Wings grow They fly",
    )
    names = [author.name for author in paper.authors]
    assert names == ["A. B. Quill", "C. van der Feather", "The Moth Consortium"]
    assert (paper.fresh, paper.date, paper.venue) == (True, "2026-01-02", "bioRxiv")
    assert (paper.categories, paper.aliases) == (("biorxiv.cell-biology",), ())


def test_a_later_version_is_not_new_and_names_its_published_version():
    [paper] = page_of(ROW | {"version": "2", "published": "10.5555/Moth"}).papers
    assert (paper.fresh, paper.date, paper.aliases) == (False, "2025", ("10.5555/moth",))


def test_rows_of_another_category_are_left_out_but_count_towards_the_offset():
    page = page_of(ROW, ROW, category="biorxiv.ecology", total="3")
    assert (page.papers, page.next_offset) == ([], 2)


def test_an_unknown_status_is_a_failure_and_not_an_empty_list():
    assert page_of(status="no posts found").next_offset is None
    with pytest.raises(SourceUnavailableError, match="database is down"):
        page_of(status="database is down")


def test_a_journal_with_the_same_doi_prefix_is_no_preprint():
    dois = ["10.1101/029900", "10.1101/2020.03.01.20029900", "10.1101/gr.123456.111"]
    assert list(map(is_preprint, dois)) == [True, True, False]


def test_a_recorded_page(recorded):
    page = canned(recorded("biorxiv/details_biorxiv_2024.json")).biorxiv.posted(
        "biorxiv", DAY, DAY, 0
    )
    assert (len(page.papers), page.next_offset) == (100, 100)
    assert (sum(p.fresh for p in page.papers), sum(p.withdrawn for p in page.papers)) == (0, 2)
    second = page.papers[1]
    assert (second.id, second.aliases) == ("10.1101/060400", ("10.1371/journal.pone.0307156",))
    assert (second.authors[1].name, second.categories) == ("M. A. Arnedo", ("biorxiv.ecology",))
    assert not any(
        re.search(r"[OC]_[A-Z]|\{\w+\}|highwire", p.title + p.abstract) for p in page.papers
    )


@pytest.mark.parametrize(
    ("sent", "shown"),
    [
        ("5 {micro}M at 37{degrees}C {+/-} 1", "5 µM at 37°C ± 1"),
        ("TGF-[beta], [3H]thymidine, benzo[a]pyrene", "TGF-β, [3H]thymidine, benzo[a]pyrene"),
        (
            "BackgroundMoths fly.\n\nResultsBreast cells",
            "Background Moths fly. Results Breast cells",
        ),
        ("Materials and Methods12 moths", "Materials and Methods 12 moths"),
        ("SIGNIFICANCE STATEMENTThe moth", "SIGNIFICANCE STATEMENT The moth"),
        ("METHODSWe flew. RESULTS: none", "METHODS We flew. RESULTS: none"),
        ("McKite and MOSim beat our ContextNet", "McKite and MOSim beat our ContextNet"),
        ("We present DesignBench", "We present DesignBench"),
    ],
)
def test_named_symbols_and_the_space_after_a_heading_are_restored(sent, shown):
    [paper] = page_of(ROW | {"abstract": sent}).papers
    assert paper.abstract == shown
