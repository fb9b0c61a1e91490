import pytest

from citewire.model.text import one_line, prefix_search


def test_what_could_steer_a_terminal_becomes_a_space_and_what_spells_a_word_stays():
    assert one_line("\x1b[2Ja\x00b\u202ec\n\td\ud800") == "[2Ja b c d"
    assert one_line("می\u200cخواهم") == "می\u200cخواهم"


@pytest.mark.parametrize(
    ("query", "fits"), [("KIT mull", True), ("", True), ("ites", False), ("kit owl", False)]
)
def test_every_word_of_a_query_must_start_a_word(query, fits):
    assert prefix_search(query)("Müller's box-kites") is fits
