"""The code link of fictional abstracts."""

import pytest

from citewire.model.abstracts.code import code_link


@pytest.mark.parametrize(
    ("text", "link"),
    [
        ("See https://github.com/example/ebb.", "https://github.com/example/ebb"),
        ("(github.com/example/ebb)", "https://github.com/example/ebb"),
        (r"At \url{https://gitlab.com/example/ebb\_2}.", "https://gitlab.com/example/ebb_2"),
        (r"\href{https://example.org/ebb}{Our code} is free.", "https://example.org/ebb"),
        ("Code: http://example.org/a, or https://github.com/b/c", "https://github.com/b/c"),
        ('Code: https://example.org/"><script>', "https://example.org/"),
        ("Our code is secret. Videos are at https://example.org/code-demo.", None),
        ("We mined https://github.com/ for tide tables.", None),
        ("See https://github.com.example.org/a/b or notgithub.com/a/b.", None),
        ("Code: https://github.com@example.org/a", None),
        ("Code: javascript:alert(1), ftp://example.org/a or https://", None),
        (None, None),
    ],
)
def test_a_code_link_is_a_web_address_that_the_abstract_gives_for_its_code(text, link):
    assert code_link(text) == link
