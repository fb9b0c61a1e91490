"""Has those papers of a query fetched that were given by an id which the catalog lacks."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from citewire.model.errors import InputError
from citewire.service.catalog import on_demand
from citewire.service.installation import Installation

_MOST = 20
"""More at once would use up much of the subscriber's limit for the day."""
_INDEXING_SECONDS = 3


@dataclass(slots=True)
class Fetching:
    messages: dict[str, str] = field(default_factory=dict)
    """By id, how far it has got, or why it will not come."""
    retry_seconds: int = 0
    """When to look again, or 0 if no paper is on its way."""


def fetch(app: Installation, subscriber_id: int, identifiers: Sequence[str]) -> Fetching:
    """Ask for the first of these papers. As they come, asking again goes on to the next."""
    fetching, waits = Fetching(), list[int]()
    for identifier in list(dict.fromkeys(identifiers))[:_MOST]:
        try:
            on_demand.require(app, subscriber_id, identifier)
        except on_demand.PaperAwaitedError as awaited:
            fetching.messages[identifier] = str(awaited)
            waits.append(awaited.retry_seconds)
        except InputError as error:
            fetching.messages[identifier] = str(error)
        else:
            fetching.messages[identifier] = f"{identifier} has come, and is being indexed."
            waits.append(_INDEXING_SECONDS)
    fetching.retry_seconds = min(waits, default=0)
    return fetching
