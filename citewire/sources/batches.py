"""Divides identifiers among requests."""

from collections.abc import Iterable


def in_batches(identifiers: Iterable[str], size: int) -> list[list[str]]:
    """Return the identifiers, each once, in lists of at most this size."""
    distinct = list(dict.fromkeys(identifiers))
    return [distinct[start : start + size] for start in range(0, len(distinct), size)]
