"""The names by which fictional people see each other."""

from types import SimpleNamespace

import pytest

from citewire.service.subscribers.display_names import display_names


@pytest.mark.parametrize(
    "expected",
    [
        {"alex@a.example": "alex", "bo@a.example": "bo", "Cy Lee 0002|c@a.example": "Cy Lee"},
        {"alex@a.example": "alex@a.example", "alex@b.example": "alex@b.example", "b@b.org": "b"},
        {"Wei Li 0001|wl@a.example": "Wei Li (wl)", "Wéi LI|li@a.example": "Wéi LI (li)"},
        {"Wei Li|w@a.org": "Wei Li (w@a.org)", "Wei Li|w@b.org": "Wei Li (w@b.org)"},
        {"Wei Li|w@a.org": "Wei Li (w)", "wei.li@b.org": "wei.li@b.org"},
        {"a.b@a.org": "a.b@a.org", "a-b@a.org": "a-b@a.org"},
    ],
)
def test_namesakes_are_told_apart_by_as_little_of_their_addresses_as_will_do(expected):
    people = [
        SimpleNamespace(id=key, email=key.split("|")[-1], names=key.split("|")[:-1])
        for key in expected
    ]
    assert display_names(people) == expected
