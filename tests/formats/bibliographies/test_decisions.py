"""Fictional papers, in files that imitate the exports of screening tools."""

import csv
import io

import pytest

from citewire.model.subscription import Role
from citewire.service.signup.applicants import from_file

TITLES = ["Kites in fog", "Moths at lamps", "Ghosts in routers"]
RAYYAN = [
    'Cited By: 3 | RAYYAN-INCLUSION: {"Ada"=>"Included", "Bo Excluded"=>"Included"}',
    'RAYYAN-INCLUSION: {"Ada"=>"Excluded"} | RAYYAN-EXCLUSION-REASONS: not included',
    'RAYYAN-INCLUSION: {"Ada"=>"Included", "Bo"=>"Excluded"}',
]


def table(columns, titles=TITLES):
    text = io.StringIO()
    rows = zip(titles, *columns.values(), strict=True)
    csv.writer(text).writerows(
        [["Authors", "Year", "Title", *columns], *(["Lee, Ada", 2020, *row] for row in rows)]
    )
    return text.getvalue()


def read(text, name="screened"):
    return from_file(io.BytesIO(text.encode()), name, Role.LIKED)


def outcome(text, name="screened"):
    """The titles that are relevant, irrelevant and undecided."""
    applicant = read(text, name).applicant
    assert not applicant.papers
    found = applicant.screening
    return [[p.title for p in part] for part in (found.relevant, found.irrelevant, found.undecided)]


@pytest.mark.parametrize(
    "columns",
    [
        {"label_included": [1, 0, ""]},
        {"included": ["1.0", "0.0", "-1.0"]},
        {"included": ["1.0E+00", "\uff10", "n/a"]},
        {"abstract_included": [1, 0, ""]},
        {"final_included": [1, 0, -1]},
        {"label": [1, 0, ""]},
        {"label_included": [0, 1, 1], "asreview_label": [1, 0, -1]},
        {"label_abstract_screening": [1, 1, ""], "label_included": [1, 0, ""]},
        {"Abstract decision": ["Include", "Exclude", ""], "Full text decision": ["yes", "", ""]},
        {"Relevant?": ["Yes", " no ", "maybe"]},
        {"Include (Y/N)": ["y", "n", "ask Bo"]},
        {"Keep": ["TRUE", "FALSE", ""]},
        {"Excluded": ["no", "yes", ""]},
        {"Ada’s opinion": ["include", "Exclude: wrong animal", "unsure"]},
        {"Reviewer 1": ["yes", "no", "yes"], "Reviewer 2": ["yes", "", "no"]},
        {"Open access": ["no", "yes", "yes"], "Decision": ["Accept (oral)", "reject", ""]},
        {"notes": RAYYAN},
        {"notes": [*RAYYAN[:2], ""]},
    ],
    ids=lambda columns: " ".join(columns),
)
def test_a_column_of_decisions_sorts_the_rows_into_relevant_irrelevant_and_undecided(columns):
    assert outcome(table(columns)) == [[title] for title in TITLES]


@pytest.mark.parametrize(
    "notes", [RAYYAN, ["ASReview_relevant", "ASReview_irrelevant", "ASReview_not_seen"]]
)
@pytest.mark.parametrize(
    "entry",
    [
        "TY  - JOUR\nTI  - {}\nN1  - EID: 1\nN1  - {}\nER  -\n",
        "@article{{a, title={{{}}}, note={{{}}}}}\n",
    ],
)
def test_decisions_in_the_notes_of_ris_and_bibtex_count_too(entry, notes):
    assert outcome("".join(map(entry.format, TITLES, notes))) == [[title] for title in TITLES]


@pytest.mark.parametrize(
    ("listed", "place"),
    [("included", 0), ("select", 0), ("excluded", 1), ("irrelevant", 1), ("screen", 2)],
)
def test_the_name_of_a_covidence_export_gives_the_decision_on_all_its_papers(listed, place):
    text = table({"Covidence #": ["#1", "#2", "#3"]})
    assert outcome(text, f"review_12_{listed}_csv_20260813120000.csv")[place] == TITLES


def test_covidences_reason_for_exclusion_rejects_a_paper_in_a_renamed_file():
    text = table({"Notes": ["", "Exclusion reason: Wrong animal; ", ""]})
    assert outcome(text)[1] == [TITLES[1]]


def test_decisions_that_begin_far_down_the_table_are_found():
    titles = [f"Kites of size {n}" for n in range(100)]
    assert outcome(table({"included": [""] * 98 + [1, 0]}, titles))[:2] == [
        [titles[98]],
        [titles[99]],
    ]


@pytest.mark.parametrize("labels", [[1, 0], [0, 1]])
def test_a_kept_paper_stays_kept_when_its_duplicate_is_rejected(labels):
    assert outcome(table({"included": labels}, TITLES[:1] * 2)) == [TITLES[:1], [], []]


@pytest.mark.parametrize(
    "columns",
    [
        {"Label": [1, 2, 3]},
        {"Status": ["read", "no", ""]},
        {"included": [""] * 3},
        {"N": [1, 0, 1]},
    ],
)
def test_other_columns_leave_a_table_a_plain_list_of_papers(columns):
    application = read(table(columns))
    assert [paper.title for paper in application.applicant.papers] == TITLES
    assert not application.problems


def test_yes_and_no_under_an_unknown_heading_are_neither_guessed_at_nor_passed_over():
    application = read(table({"Code included": ["yes", "no", "no"]}))
    assert len(application.applicant.papers) == 3
    assert "'Code included' was not used" in str(application.problems[0])
