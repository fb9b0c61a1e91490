"""The operator's fields, the papers that each watch gave, and one kind of watch renamed."""

import sqlalchemy as sa
from alembic import op

revision = "0022"
down_revision = "0021"


def upgrade() -> None:
    op.create_table(
        "picked_field",
        sa.Column("key", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("key", name="pk_picked_field"),
    )
    op.create_table(
        "watch_arrival",
        _part_of("watch"),
        _part_of("paper"),
        sa.PrimaryKeyConstraint("watch_id", "paper_id", name="pk_watch_arrival"),
    )
    op.create_index("ix_watch_arrival_paper_id", "watch_arrival", ["paper_id"])
    op.execute("UPDATE watch SET kind = 'category words' WHERE kind = 'survey'")


def _part_of(table: str) -> sa.Column[int]:
    owner = sa.ForeignKey(f"{table}.id", name=f"fk_watch_arrival_{table}_id", ondelete="CASCADE")
    return sa.Column(f"{table}_id", sa.Integer(), owner, nullable=False)
