"""What a paper did and found. The abstracts are fictional, except where the corpus is named."""

import gzip
import json

import pytest

from citewire.model.abstracts.gist import gist
from citewire.model.abstracts.sentences import split

TITLE = "Ebb: pocket tide tables"
BACKGROUND = "Tide tables are hard to read. Sailors (e.g. Baltic pilots) get them wrong."
CLAIM = "a tide table that folds into a pocket, and that a pilot can read by the light of a match"
WORK = f"We propose Ebb, {CLAIM}."
RESULT = "On three coasts, Ebb outperforms printed tables and reduces groundings by 41%."

AIM = "This study sought to compare ginger with placebo for seasickness in harbour pilots."
CONCLUSION = "Ginger prevents seasickness in pilots as reliably as staying ashore does."
TRIAL = [
    ("Background", "Seasickness is common among those who board ships in rough weather."),
    ("Objective", AIM),
    ("Materials and Methods", "We randomly assigned 80 pilots to either arm for two winters."),
    ("Results", "Sickness was reduced by 52% (p < 0.01), significantly more than with placebo."),
    ("Conclusions", f"{CONCLUSION} Further trials are needed to find the dose for captains."),
    ("Trial registration", "The study is registered with the harbour master, as number 12."),
]


@pytest.mark.parametrize(
    "sentence",
    [
        WORK,
        f"This short note studies {CLAIM}.",
        f"Following J. Doe et al. (1999), I derive {CLAIM}, vs. Table 2.5 of Ref. Two.",
        f"A design for {CLAIM} is presented.",
    ],
)
def test_it_gives_what_was_done_and_the_main_result(sentence):
    abstract = (
        f"{BACKGROUND}\n {sentence} The paper is waxed on both of its sides against the spray. "
        f"{RESULT} Ablations show that the wax matters less than the folds do. "
        "Our code is available at https://github.com/example/ebb."
    )
    assert gist(TITLE, abstract) == f"{sentence} {RESULT}"


def test_a_sentence_that_needs_an_earlier_one_gives_way():
    leaning = "In this paper, we show that this assumption is wrong for most tide tables."
    assert gist(TITLE, f"{BACKGROUND} {leaning} {WORK} {RESULT}") == f"{WORK} {RESULT}"


@pytest.mark.parametrize(
    "sentence",
    [
        f"To address these limits, we propose Ebb, {CLAIM}.",
        f"Motivated by this finding, in this work we propose Ebb, {CLAIM}.",
        f"We therefore propose Ebb, {CLAIM}.",
        f"We address this problem by proposing Ebb, {CLAIM}.",
        f"Concretely, we propose Ebb, {CLAIM}.",
        f"Here we propose Ebb, {CLAIM} to address this problem.",
    ],
)
def test_words_that_lean_on_an_earlier_sentence_are_dropped(sentence):
    assert gist(TITLE, f"{BACKGROUND} {sentence}").replace("present", "propose") == WORK


@pytest.mark.parametrize(("noun", "is_shown"), [("table", True), ("failure", False)])
def test_a_sentence_may_point_back_to_what_the_first_has_told(noun, is_shown):
    pointing = f"Experiments show that this {noun} reduces groundings of ships by 41%."
    abstract = f"{WORK} The paper is waxed on both of its sides against the spray. {pointing}"
    assert gist(TITLE, abstract) == (f"{WORK} {pointing}" if is_shown else WORK)


def test_the_best_of_things_that_were_not_named_is_no_finding():
    best = "Among them, the waxed kind achieves the best result, and reduces groundings by 41%."
    assert gist(TITLE, f"{WORK} The paper comes in three kinds. {best}") == WORK


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("These findings suggest that ginger", "The findings suggest that ginger"),
        ("We conclude that ginger", "Ginger"),
        (
            "We conclude that tea fails and that ginger",
            "We conclude that tea fails and that ginger",
        ),
    ],
)
def test_a_conclusion_stays_a_whole_sentence(written, shown):
    rest = "is effective against seasickness in pilots."
    assert gist("Ginger for seasickness", f"{AIM} {written} {rest}") == f"{AIM} {shown} {rest}"


@pytest.mark.parametrize("middle", ["MR. Doe", "Doe v. Harbour", "c. US$ 4", "Mrs. Doe"])
def test_an_abbreviation_ends_no_sentence(middle):
    assert split(f"It names {middle} twice. It ends.") == [f"It names {middle} twice.", "It ends."]


def test_a_sentence_may_begin_with_a_number():
    assert split("Tides are hard. 153 pilots took part.")[1] == "153 pilots took part."


@pytest.mark.parametrize("form", ["{}: {} ", "{}. {} ", "{} {} ", "{}{}", "{}:{}", "{} - {} "])
@pytest.mark.parametrize("case", [str, str.upper])
def test_a_structured_abstract_gives_its_aim_and_its_conclusion(form, case):
    abstract = "".join(form.format(case(heading), text) for heading, text in TRIAL)
    assert gist("Ginger for seasickness", abstract) == f"{AIM} {CONCLUSION}"


def test_a_conclusion_may_point_to_its_own_beginning():
    found = (
        "Although ginger was associated with a large reduction in the seasickness of the pilots "
        "who took it for two winters, there was much uncertainty around this estimate."
    )
    abstract = f"AIM: {AIM}DATA SOURCES: The logs of two harbours.CONCLUSION: {found}"
    assert gist("Ginger for seasickness", abstract) == f"{AIM} {found}"


def test_a_conclusion_that_finds_nothing_gives_way_to_the_results():
    found = "Pilots on ginger were significantly less seasick than those on placebo."
    abstract = f"AIM: {AIM} RESULTS: {found} CONCLUSION: Further research on pilots is warranted."
    assert gist("Ginger for seasickness", abstract) == f"{AIM} {found}"


def test_an_aim_without_its_heading_is_a_whole_sentence():
    abstract = (
        f"OBJECTIVE: To compare ginger with placebo in eighty pilots. CONCLUSION: {CONCLUSION}"
    )
    assert gist("", abstract).startswith("The aim was to compare ginger with placebo in eighty")


def test_a_sentence_that_begins_with_a_heading_word_keeps_it():
    found = "Results from three coasts show that Ebb reduces groundings by 41%."
    assert gist(TITLE, f"{WORK} {found}") == f"{WORK} {found}"


def test_an_abbreviation_that_is_defined_elsewhere_is_spelled_out_once():
    abstract = (
        "Slack water (SW), when the tide is slack, is hard to time. "
        "We propose Ebb, a table that gives SW to the minute. "
        "Experiments on three coasts show that it finds SW 41% more often."
    )
    assert gist(TITLE, abstract).count("slack water (SW)") == 1


@pytest.mark.parametrize(
    "note", ["© 2031 Harbour Press.", "(ABSTRACT TRUNCATED)", " Reprinted by permission", " (KC)"]
)
def test_a_publishers_note_is_left_out(note):
    assert gist(TITLE, f"{WORK} {RESULT}{note}") == f"{WORK} {RESULT}"


@pytest.mark.parametrize(
    ("abstract", "expected"),
    [(BACKGROUND, "Tide tables are hard to read."), (None, ""), (" ", ""), ("RESULTS:", "")],
)
def test_an_abstract_that_states_neither_gives_its_beginning(abstract, expected):
    assert gist(TITLE, abstract) == expected


def test_two_real_abstracts_give_their_method_and_speed_up(shared):
    expected = {
        "2606.31315": ("We propose BlockPilot", "4.20$\\times$ speedup"),
        "2606.18394": ("We propose JetFlow", "9.64x speedup"),
    }
    with gzip.open(shared / "corpora" / "arxiv-cs.jsonl.gz", "rt") as lines:
        papers = [json.loads(line) for line in lines if any(key in line[:40] for key in expected)]
    assert len(papers) == len(expected)
    for paper in papers:
        work, result = expected[paper["id"]]
        found = gist(paper["title"], paper["abstract"])
        assert found.startswith(work)
        assert result in found
