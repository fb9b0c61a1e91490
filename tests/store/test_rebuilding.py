"""Rebuilding the table of collections on SQLite loses nothing. The rows are fictional."""

from sqlalchemy import create_engine

from citewire.store import migrating

ROWS = [
    "collection VALUES (3, 1, 'Thesis', 0), (9, 1, 'Deleted', 0)",
    "saved_paper VALUES (3, '10.5555/a', '2026-01-01')",
    "paper_request VALUES (1, 1, '10.5555/b', '2026-01-01', 3, NULL, '', NULL)",
]


def test_what_refers_to_a_collection_stays_and_no_id_is_used_again():
    with create_engine("sqlite://").connect() as connection:
        run = connection.exec_driver_sql
        migrating.upgrade(connection, "0024")
        columns = run("PRAGMA table_info(subscriber)").all()
        run(f"INSERT INTO subscriber VALUES ({', '.join('1' * len(columns))})")
        for row in ROWS:
            run(f"INSERT INTO {row}")
        run("DELETE FROM collection WHERE id = 9")
        connection.commit()
        run("PRAGMA foreign_keys = ON")

        migrating.upgrade(connection, "0025")

        saved = run("SELECT collection_id, identifier, added_by FROM saved_paper")
        assert saved.all() == [(3, "10.5555/a", 1)]
        assert run("SELECT collection_id FROM paper_request").all() == [(3,)]
        new = "INSERT INTO collection (subscriber_id, name, is_interest) VALUES (1, 'New', 0)"
        assert run(new).lastrowid == 10
