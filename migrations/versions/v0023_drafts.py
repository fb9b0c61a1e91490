"""Collections' drafts, and the references of them that are looked up."""

import sqlalchemy as sa
from alembic import op

revision = "0023"
down_revision = "0022"


def upgrade() -> None:
    op.create_table(
        "draft",
        _owner("draft", "collection.id"),
        sa.Column("uid", sa.String(), nullable=False),
        sa.Column("content", sa.String(), nullable=False),
        sa.Column("changed_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("is_watched", sa.Boolean(), nullable=False),
        sa.Column("seen_version", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("collection_id", name="pk_draft"),
    )
    op.create_table(
        "draft_lookup",
        _owner("draft_lookup", "draft.collection_id"),
        sa.Column("identifier", sa.String(), nullable=False),
        sa.Column("entry", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("collection_id", "identifier", name="pk_draft_lookup"),
    )
    op.create_index("ix_draft_lookup_identifier", "draft_lookup", ["identifier"])


def _owner(table: str, parent: str) -> sa.Column[int]:
    owner = sa.ForeignKey(parent, name=f"fk_{table}_collection_id", ondelete="CASCADE")
    return sa.Column("collection_id", sa.Integer(), owner, nullable=False)
