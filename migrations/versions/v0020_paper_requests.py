"""Subscribers' requests for papers that the catalog lacks."""

import sqlalchemy as sa
from alembic import op

revision = "0020"
down_revision = "0019"


def upgrade() -> None:
    def reference(column: str, table: str, on_delete: str) -> sa.ForeignKey:
        return sa.ForeignKey(f"{table}.id", name=f"fk_paper_request_{column}", ondelete=on_delete)

    owner = reference("subscriber_id", "subscriber", "CASCADE")
    op.create_table(
        "paper_request",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("subscriber_id", sa.Integer(), owner, nullable=False),
        sa.Column("identifier", sa.String(), nullable=False),
        sa.Column("requested_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column(
            "collection_id", sa.Integer(), reference("collection_id", "collection", "SET NULL")
        ),
        sa.Column("group_id", sa.Integer(), reference("group_id", "reading_group", "SET NULL")),
        sa.Column("note", sa.String(), nullable=False),
        sa.Column("error", sa.String()),
        sa.PrimaryKeyConstraint("id", name="pk_paper_request"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_paper_request_subscriber_id", "paper_request", ["subscriber_id"])
