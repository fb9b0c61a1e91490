"""Files of votes: on each line a JSON object with a paper's id, a date and its votes by then."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path

from pydantic import BaseModel, NonNegativeInt, ValidationError

from citewire.formats.encoding import decode_stream, numbered_lines
from citewire.formats.streams import open_path, read_chunks
from citewire.model.errors import InputError
from citewire.model.paper import Paper, Votes

_EXAMPLE = '{"id": "2403.10116", "date": "2024-03-18", "votes": 12}'


class _Line(BaseModel):
    id: str
    date: date
    votes: NonNegativeInt


def read_votes(file: Path) -> dict[str, Votes]:
    votes = {}
    with open_path(file) as stream:
        for number, text in numbered_lines(decode_stream(read_chunks(stream))):
            try:
                line = _Line.model_validate_json(text)
            except ValidationError:
                raise InputError(f"{file}, line {number}: Write it like {_EXAMPLE}") from None
            votes[line.id] = Votes(line.votes, str(line.date))
    return votes


def with_votes(papers: Iterable[Paper], votes: Mapping[str, Votes]) -> list[Paper]:
    return [replace(p, votes=votes[p.id]) if p.id in votes else p for p in papers]
