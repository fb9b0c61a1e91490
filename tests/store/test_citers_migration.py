"""Lookups that wait in format 0018 keep their meaning. The identifiers are fictional."""

from sqlalchemy import create_engine, text

from citewire.store import migrating
from citewire.store.tables.polling import Need

OLD_NEEDS = ["SEED", "MATCH", "CITER_COUNT", "CONTEXT", "ARRIVAL", "HISTORY"]
_INSERT = text(
    "INSERT INTO wanted (source, need, identifier, claim, since, due_at) "
    "VALUES ('Fictional', :need, '10.5555/a', 1, '2026-01-01', :due_at)"
)


def test_every_waiting_lookup_of_one_paper_gets_its_new_number():
    with create_engine("sqlite://").begin() as connection:
        migrating.upgrade(connection, "0018")
        connection.execute(_INSERT, [{"need": n, "due_at": f"2026-02-0{n + 1}"} for n in range(6)])
        migrating.upgrade(connection, "0019")
        needs = connection.scalars(text("SELECT need FROM wanted ORDER BY due_at"))
        assert [Need(number).name for number in needs] == OLD_NEEDS
