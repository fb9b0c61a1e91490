import pytest

from citewire.atomic_file import replacing


def test_a_file_is_replaced_only_when_it_is_whole_and_no_draft_is_left(tmp_path):
    file = tmp_path / "kites"

    def write(text):
        with replacing(file) as draft:
            draft.write_text(text, encoding="ascii")

    write("old")
    with pytest.raises(UnicodeError):
        write("né")
    assert (list(tmp_path.iterdir()), file.read_text()) == ([file], "old")
    assert file.stat().st_mode & 0o777 == 0o600
