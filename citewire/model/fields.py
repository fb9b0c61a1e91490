"""Fields of research. They lead an operator's choice, or a topic, to categories and journals."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from citewire.model import names
from citewire.model.errors import InputError

_MOST_FOR_A_TOPIC = 2
_BIOMEDICAL_GROUP = "Medicine and health"


@dataclass(frozen=True, slots=True)
class ResearchField:
    key: str
    name: str
    group: str
    categories: tuple[str, ...]
    """Of arXiv, bioRxiv and medRxiv."""
    journals: Mapping[str, str]
    """The names of a few leading journals, by ISSN."""
    words: str
    """A pattern for the folded words that show a topic to be in this field."""


@cache
def every() -> dict[str, ResearchField]:
    """Return the fields by key."""
    listed = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {
        key: ResearchField(
            key,
            field["name"],
            field["group"],
            tuple(field.get("categories", ())),
            field.get("journals", {}),
            "|".join(w.strip().replace("*", r"\w*") for w in field.get("words", "").split(",")),
        )
        for key, field in listed.items()
    }


def named(typed: str) -> ResearchField:
    """Return the field with this key or name, or raise `InputError`."""
    for field in every().values():
        if names.fold(typed) in (names.fold(field.key), names.fold(field.name)):
            return field
    nearest = "".join(f" Did you mean {field.key}?" for field in of_topic(typed)[:1])
    raise InputError(
        f"There is no field called “{typed[:80]}”.{nearest} See them all with: citewire fields list"
    )


def of_topic(words: str) -> list[ResearchField]:
    """Return the one or two fields that have most of a topic's words, if any has one."""
    folded = names.fold(words)
    found = {
        field.key: len(" ".join(re.findall(rf"\b(?:{field.words})(?:e?s)?\b", folded)).split())
        for field in every().values()
        if field.words
    }
    best = sorted(filter(found.__getitem__, found), key=lambda key: -found[key])
    return [every()[key] for key in best[:_MOST_FOR_A_TOPIC]]


def is_in_pubmed(words: str) -> bool:
    """Return whether the topic is in biology or medicine."""
    return any(
        field.group == _BIOMEDICAL_GROUP or any("biorxiv" in code for code in field.categories)
        for field in of_topic(words)
    )
