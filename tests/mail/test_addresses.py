import pytest

from citewire.mail.addresses import normalise, on_the_wire
from citewire.model.errors import InputError


@pytest.mark.parametrize(
    "typed",
    [
        " Ada@Example.ORG ",
        "Ada <ada@example.org>",
        "Müller, Ada <ada@example.org>",
        '"Q., Ada" <ada@example.org>',
        "ada@example.org\xa0",
    ],
)
def test_an_address_has_one_spelling(typed):
    assert normalise(typed) == "ada@example.org"


def test_plus_addresses_and_international_domains_work():
    assert normalise("Ada+x@BÜCHER.example.org") == normalise("ada+x@xn--bcher-kva.example.org")
    assert on_the_wire("ada+x@bücher.example.org") == "ada+x@xn--bcher-kva.example.org"


@pytest.mark.parametrize(
    "typed",
    ["", "ada", "ada@", "a@example.org, b@example.org", "a@example.org\nBcc: b@example.org"],
)
def test_anything_else_is_refused_with_an_example(typed):
    with pytest.raises(InputError, match=r"Write it like ada@example\.org"):
        normalise(typed)
