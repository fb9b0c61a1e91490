"""What subscribers are called in front of each other, in groups and in shared collections."""

from collections import Counter
from collections.abc import Iterable

from citewire.model import names
from citewire.store.tables.subscribers import SubscriberRow


def display_names(people: Iterable[SubscriberRow]) -> dict[int, str]:
    """Returns a different name for each, by id. It shows no more of an address than that needs."""
    choices = {row.id: _choices(row) for row in people}
    uses = Counter(key for theirs in choices.values() for key in set(map(names.fold, theirs)))
    return {
        number: next((name for name in theirs if uses[names.fold(name)] == 1), theirs[-1])
        for number, theirs in choices.items()
    }


def _choices(row: SubscriberRow) -> list[str]:
    """Returns what the subscriber can be called, the shortest first."""
    parts = [str(row.email).partition("@")[0], str(row.email)]
    if not row.names:
        return parts
    name = names.without_number(row.names[0])
    return [name, *(f"{name} ({part})" for part in parts)]
