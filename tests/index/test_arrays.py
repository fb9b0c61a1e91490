"""Arrays in folders that share their files."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from citewire.index.arrays import ArrayFolder
from citewire.index.strings import Strings


@pytest.fixture
def first(tmp_path):
    (tmp_path / "first").mkdir()
    arrays = ArrayFolder(tmp_path / "first")
    arrays["growing"], arrays["replaced"] = np.array([1, 2]), np.array([0.5])
    arrays.seal()
    return arrays


def continued(arrays, name, number):
    (folder := arrays.folder.with_name(name)).mkdir()
    later = arrays.continued_in(folder)
    later.append("growing", np.array([number]))
    later["replaced"] = np.array([number])
    later.seal()
    return later


def contents(arrays):
    arrays = ArrayFolder.open(arrays.folder)
    arrays.verify()
    return arrays["growing"].tolist(), arrays["replaced"].tolist()


def test_a_later_version_appends_without_copying_and_the_earlier_stays_as_it_was(first):
    second = continued(first, "second", 3)
    assert (second.folder / "growing").samefile(first.folder / "growing")
    assert (contents(first), contents(second)) == (([1, 2], [0.5]), ([1, 2, 3], [3]))


def test_two_versions_that_continue_one_do_not_see_each_other(first):
    second, third = continued(first, "second", 3), continued(first, "third", 4)
    assert (contents(second), contents(third)) == (([1, 2, 3], [3]), ([1, 2, 4], [4]))


def test_without_hard_links_the_files_are_copied(first, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(Path, "hardlink_to", refuse)
    assert contents(continued(first, "second", 3)) == ([1, 2, 3], [3])


@pytest.mark.parametrize(
    ("file", "harm"),
    [
        ("growing", lambda content: content[:-1]),
        ("growing", lambda content: content[::-1]),
        ("checksums.json", lambda content: content.replace(b"<f8", b"<i8")),
    ],
    ids=["cut short", "overwritten", "another type"],
)
def test_damage_is_noticed(first, file, harm):
    (first.folder / file).write_bytes(harm((first.folder / file).read_bytes()))
    with pytest.raises(ValueError, match=f"checksum of {file}"):
        contents(first)


def test_texts_can_still_be_read_after_their_folder_is_removed(first):
    Strings.append(first, "titles", ["Fog", "", "Nebelhörner"])
    titles = Strings(first, "titles")
    shutil.rmtree(first.folder)
    assert [titles[n] for n in range(3)] == ["Fog", "", "Nebelhörner"]
