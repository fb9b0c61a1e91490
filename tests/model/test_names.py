import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from citewire.model import names


@pytest.mark.parametrize(
    "typed",
    [
        "Eugenio Martínez-Cámara",
        "eugenio martinez camara",
        "Martínez-Cámara, Eugenio",
        unicodedata.normalize("NFD", "Eugenio Martínez-Cámara"),
        "  Eugenio\xa0 Martínez‑Cámara\t",
        "EUGENIO MARTÍ\xadNEZ CÁMARA",
    ],
)
def test_case_accents_order_and_spaces_do_not_change_who_is_meant(typed):
    assert names.exact_key(typed) == "eugenio martinez camara"


@pytest.mark.parametrize(
    "spellings",
    [
        ("Jan Müller", "Jan Mueller", "Jan Muller"),
        ("Łukasz Nowak", "Lukasz Nowak"),
        ("Søren Weiß", "Soeren Weiss", "Soren Weiss"),
        ("Shang-Wei Lin", "Shangwei Lin", "Shang Wei Lin 0001"),
        ("Pat O'Neil", "Pat O’Neil", "Pat Oʼneil", "Pat ONeil"),
    ],
)
def test_a_search_for_one_spelling_finds_the_others(spellings):
    assert len(set(map(names.search_key, spellings))) == 1


def test_a_numbered_namesake_is_found_by_the_bare_name_but_is_not_that_name():
    assert names.search_key("Wei Dong 0007") == names.search_key("Wei Dong")
    assert names.exact_key("Wei Dong 0007") != names.exact_key("Wei Dong")


def test_different_names_stay_apart():
    assert len(set(map(names.search_key, ["Wei Dong", "Wen Dong", "王伟", "王芳"]))) == 4


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("Dong, Wei 0007", "Wei Dong 0007"),
        ("Dong 0007, Wei", "Wei Dong 0007"),
        ("Steele, Jr., Guy L.", "Guy L. Steele Jr."),
        ("Guy L. Steele, Jr.", "Guy L. Steele Jr."),
        ("Jose\u0301  Ruiz", "José Ruiz"),
        ('O\'Neil "Pat" \\ <b> }', 'O\'Neil "Pat" \\ <b> }'),
    ],
)
def test_a_name_is_shown_given_names_first_with_its_characters_kept(typed, shown):
    assert names.tidy(typed) == shown


@given(st.text())
def test_any_text_folds_to_words_one_space_apart(text):
    assert all(word.isalnum() for word in names.exact_key(text).split())
