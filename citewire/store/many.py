"""Helpers for queries that serve many rows, or many subscribers, with one statement."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, TypeVar

from sqlalchemy import ARRAY, ColumnElement, any_, literal
from sqlmodel import Session, col

_T = TypeVar("_T")


def one_of(session: Session, column: Any, values: Iterable[object]) -> ColumnElement[bool]:
    """Like `in_`. PostgreSQL gets one array, since a parameter for each value is far slower."""
    if session.get_bind().dialect.name != "postgresql":
        return col(column).in_(list(values))
    return col(column) == any_(literal(list(values), ARRAY(column.type)))


def by_subscriber(pairs: Iterable[tuple[int, _T]]) -> defaultdict[int, list[_T]]:
    """Groups values by subscriber id. A subscriber who has none gives an empty list."""
    grouped = defaultdict(list)
    for subscriber_id, value in pairs:
        grouped[subscriber_id].append(value)
    return grouped
