import io

import pytest

from citewire.formats import streams
from citewire.formats.encoding import MAX_LINE_LENGTH, decode, decode_stream, numbered_lines
from citewire.model.errors import InputError

TEXT = "Jürgen’s “café” – a title\nof two lines\n"


def in_chunks(data, monkeypatch):
    """The texts that chunks of each size give."""
    texts = set()
    for size in range(32, len(data), 4):
        monkeypatch.setattr(streams, "_CHUNK_SIZE", size)
        texts.add("".join(decode_stream(streams.read_chunks(io.BytesIO(data)))))
    return texts


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_the_text_is_the_same_however_it_was_saved_or_cut_into_chunks(
    encoding, line_end, monkeypatch
):
    text = "Kites that fly at night. " * 3 + TEXT
    data = text.replace("\n", line_end).encode(encoding)
    assert decode(data) == text
    assert in_chunks(data, monkeypatch) == {text}


@pytest.mark.parametrize("before", ["", " ", "  ", "   "])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_no_chunk_ends_inside_a_character(before, encoding, monkeypatch):
    text = f"{before}Kites that fly at night, or by day: 夜晚的风筝 😀 and others\n"
    assert in_chunks(text.encode(encoding), monkeypatch) == {text}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize("text", ["J Boné", "H Köhl\n", "Irem Ergün\n", "“x” – y", "{}$$%%±×"])
def test_a_few_words_are_enough_to_tell_the_encoding(text, encoding):
    assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize("saved_as", ["iso-8859-2", "utf-8", "utf-16"])
def test_a_declared_code_page_counts_until_the_file_is_saved_again(saved_as):
    text = '<?xml version="1.0" encoding="ISO-8859-2"?><a>Łukasz</a>'
    assert decode(text.encode(saved_as)) == text


def test_a_title_declares_no_code_page():
    text = "Title,Author\nPredictive coding: Greek evidence,Müller\n"
    assert decode(text.encode("cp1252")) == text


def test_a_declared_code_page_counts_for_later_chunks_too():
    chunks = [b'<?xml version="1.0" encoding="ISO-8859-2"?> ', "<a>Łukasz</a>".encode("latin2")]
    assert "".join(decode_stream(chunks)).endswith("<a>Łukasz</a>")


@pytest.mark.parametrize("name", ["zlib", "utf-7", "nonsense"])
def test_a_declaration_cannot_choose_a_codec_that_is_no_code_page(name):
    text = f'<?xml version="1.0" encoding="{name}"?>+ADw-'
    assert decode(text.encode()) == text


def test_lines_keep_their_numbers_across_pieces_and_blank_lines():
    assert list(numbered_lines(["a\n\n b", "c\nd"])) == [(1, "a"), (3, " bc"), (4, "d")]


def test_an_endless_line_is_refused():
    with pytest.raises(InputError, match="Line 2 is longer than the limit"):
        list(numbered_lines(["a\n", "x" * (MAX_LINE_LENGTH + 1)]))
