"""Inserting and selecting many rows with one statement."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from sqlalchemy import ARRAY, ColumnElement, any_, inspect, literal
from sqlmodel import Session, SQLModel, col

_T = TypeVar("_T")


def insert(
    session: Session,
    model: type[SQLModel],
    columns: Sequence[str],
    rows: Iterable[Sequence[Any]],
    *,
    overwrite: Sequence[str] = (),
) -> None:
    """Inserts rows. If a row's primary key exists, only the columns in `overwrite` are updated.

    SQLAlchemy prepares each row of a statement apart, which takes twice as long as the database
    takes to store it. Here values are converted a column at a time and go straight to the driver.
    Rows that come in the order of their key touch the fewest pages.
    """
    if not (by_column := list(zip(*rows, strict=True))):
        return
    connection = session.connection()
    table, dialect = inspect(model).tables[0], connection.dialect
    converters = (table.c[c].type.dialect_impl(dialect).bind_processor(dialect) for c in columns)
    converted = (
        map(convert, values) if convert else values
        for convert, values in zip(converters, by_column, strict=True)
    )
    quote = dialect.identifier_preparer.quote
    marks = ["?" if dialect.paramstyle == "qmark" else "%s"] * len(columns)
    changes = ", ".join(f"{name} = excluded.{name}" for name in map(quote, overwrite))
    key = ", ".join(quote(column.name) for column in table.primary_key)
    connection.exec_driver_sql(
        f"INSERT INTO {quote(table.name)} ({', '.join(map(quote, columns))}) "
        f"VALUES ({', '.join(marks)}) "
        + (f"ON CONFLICT ({key}) DO UPDATE SET {changes}" if changes else "ON CONFLICT DO NOTHING"),
        list(zip(*converted, strict=True)),
    )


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
