"""The file of vectors, which several processes read and write."""

import numpy as np
import pytest

from citewire.index.vector_file import VectorFile
from tests.damage import DAMAGE

UNIT = np.eye(8, dtype=np.float32)
KEYS = np.array([5, -3, 9, 7, 2])


@pytest.fixture
def file(tmp_path):
    file = VectorFile(tmp_path / "model.8")
    file.write(dict(zip(KEYS.tolist(), UNIT, strict=False)))
    return file


def test_a_reader_sees_what_another_appends_and_deletes(file):
    assert file.read(np.array([9, 4])).tolist() == [UNIT[2].tolist(), [0] * 8]
    other = VectorFile(file.path)
    other.delete(np.array([9]))
    other.write({4: UNIT[7], 5: UNIT[6]})
    assert file.read(np.array([9, 4, 5])).tolist() == [[0] * 8, UNIT[7].tolist(), UNIT[6].tolist()]


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_gives_no_wrong_vector_and_can_be_filled_again(file, damage):
    assert file.has(KEYS).all()
    DAMAGE[damage](file.path)
    other = VectorFile(file.path)
    other.repair()
    lost = ~other.has(KEYS)
    assert lost.any()
    assert file.read(KEYS).tolist() == (UNIT[:5] * ~lost[:, None]).tolist()

    other.write({4: UNIT[7], **dict(zip(KEYS[lost].tolist(), UNIT[:5][lost], strict=True))})
    assert file.read(KEYS).tolist() == UNIT[:5].tolist()
    assert not other.repair()


def test_a_file_that_was_made_anew_and_is_longer_is_read_from_its_start(file):
    assert file.has(KEYS).all()
    file.path.unlink()
    VectorFile(file.path).write({10 + n: UNIT[n] for n in range(8)})
    assert file.read(10 + np.arange(8)).tolist() == UNIT.tolist()
    assert not file.has(KEYS).any()


def test_half_a_record_that_a_crash_left_is_written_over(file):
    with file.path.open("ab") as stream:
        stream.write(b"half")
    file.write({4: UNIT[7]})
    assert file.read(np.array([2, 4])).tolist() == UNIT[[4, 7]].tolist()
