"""All citers of a paper are followed, and forecasts of digests get a table of their own."""

from datetime import datetime

import sqlalchemy as sa
from alembic import op

revision = "0019"
down_revision = "0018"

_NEEDS = ((5, 8), (4, 5), (3, 4))
"""Each lookup's old and new number, in an order in which none meets another."""


def upgrade() -> None:
    _add_citations()
    _move_forecasts()
    for old, new in _NEEDS:
        op.execute(
            sa.text("UPDATE wanted SET need = :new WHERE need = :old").bindparams(old=old, new=new)
        )
    # Only what is cited from now on is news, since earlier digests have told of the rest.
    op.execute("DELETE FROM wanted WHERE need = 2 AND due_at IS NULL")
    op.execute(
        "UPDATE wanted SET since = coalesce((SELECT max(succeeded_at) FROM source), since) "
        "WHERE need = 2"
    )
    op.execute("DELETE FROM plan")


def _add_citations() -> None:
    op.create_table(
        "citation",
        sa.Column("citing", sa.String(), nullable=False),
        sa.Column("cited", sa.String(), nullable=False),
        sa.Column("sentence", sa.String()),
        sa.PrimaryKeyConstraint("citing", "cited", name="pk_citation"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "citer_list",
        sa.Column("cited", sa.String(), nullable=False),
        sa.Column("followed", sa.Boolean(), nullable=False),
        *(_time(name, nullable=False) for name in ("since", "counted_at")),
        *(sa.Column(n, sa.Integer(), nullable=False) for n in ("count", "count_read", "missing")),
        sa.Column("cursor", sa.String()),
        _time("read_whole_at"),
        sa.PrimaryKeyConstraint("cited", name="pk_citer_list"),
    )
    op.create_table(
        "watched_paper",
        _owner("watched_paper", "subscriber_id", "subscriber"),
        sa.Column("identifier", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("subscriber_id", "identifier", name="pk_watched_paper"),
    )
    op.create_index("ix_watched_paper_identifier", "watched_paper", ["identifier"])


def _move_forecasts() -> None:
    """The next tick makes the forecasts again."""
    op.create_table(
        "forecast",
        sa.Column("id", sa.Integer(), nullable=False),
        *map(_time, ("due_at", "retry_at", "queued_until", "leased_until")),
        sa.Column("failures", sa.Integer(), nullable=False),
        sa.Column("error", sa.String()),
        _owner("forecast", "subscriber_id", "subscriber"),
        _owner("forecast", "group_id", "reading_group"),
        _time("digest_at", nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_forecast"),
        sqlite_autoincrement=True,
    )
    for column in ("due_at", "subscriber_id", "group_id"):
        op.create_index(f"ix_forecast_{column}", "forecast", [column])
    op.execute("DELETE FROM summary_job WHERE identifier IS NULL")
    # No table refers to this one, so SQLite can rebuild it.
    with op.batch_alter_table("summary_job", table_kwargs={"sqlite_autoincrement": True}) as jobs:
        for column in ("subscriber_id", "group_id"):
            jobs.drop_index(f"ix_summary_job_{column}")
            jobs.drop_column(column)
        jobs.drop_column("digest_at")
        jobs.alter_column("identifier", nullable=False)


def _time(name: str, *, nullable: bool = True) -> sa.Column[datetime]:
    return sa.Column(name, sa.DateTime(timezone=True), nullable=nullable)


def _owner(table: str, column: str, parent: str) -> sa.Column[int]:
    key = sa.ForeignKey(f"{parent}.id", name=f"fk_{table}_{column}", ondelete="CASCADE")
    return sa.Column(column, sa.Integer(), key)
