"""The methods by which arrivals can be scored."""

from collections.abc import Callable, Mapping

from citewire.model.errors import InputError
from citewire.ranking.blend import Blend
from citewire.ranking.families import Family
from citewire.ranking.matrices import Floats
from citewire.ranking.readers import Readers
from citewire.ranking.window import Window

Method = Callable[[Window], Callable[[Readers], Mapping[Family, Floats]]]
"""Prepares for a window, then gives each family's part of the scores as (readers, arrivals)."""

METHODS: dict[str, Method] = {
    "blend": Blend,
}


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise InputError(f"There is no method {name!r}. Choose from: {', '.join(METHODS)}.")
    return METHODS[name]
