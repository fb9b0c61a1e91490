"""What the watch on a draft has found, and which mail quotes the draft."""

import sqlalchemy as sa
from alembic import op

from citewire.migrations import rebuilding

revision = "0030"
down_revision = "0029"


def upgrade() -> None:
    op.add_column(
        "draft", sa.Column("start_version", sa.Integer(), nullable=False, server_default="0")
    )
    op.execute("UPDATE draft SET start_version = seen_version")
    draft = sa.ForeignKey(
        "draft.collection_id", name="fk_close_paper_collection_id", ondelete="CASCADE"
    )
    op.create_table(
        "close_paper",
        sa.Column("collection_id", sa.Integer(), draft, nullable=False),
        sa.Column("identifier", sa.String(), nullable=False),
        sa.Column("found_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("comparison", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("collection_id", "identifier", name="pk_close_paper"),
    )
    with rebuilding.altered("message") as message:
        message.add_column(sa.Column("draft_id", sa.Integer()))
        message.create_foreign_key(
            "fk_message_draft_id", "draft", ["draft_id"], ["collection_id"], ondelete="CASCADE"
        )
    op.create_index("ix_message_draft_id", "message", ["draft_id"])
