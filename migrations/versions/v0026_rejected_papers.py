"""The papers that are rated irrelevant to a collection."""

import sqlalchemy as sa
from alembic import op

revision = "0026"
down_revision = "0025"


def upgrade() -> None:
    owner = sa.ForeignKey(
        "collection.id", name="fk_rejected_paper_collection_id", ondelete="CASCADE"
    )
    op.create_table(
        "rejected_paper",
        sa.Column("collection_id", sa.Integer(), owner, nullable=False),
        sa.Column("identifier", sa.String(), nullable=False),
        sa.Column("rejected_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("collection_id", "identifier", name="pk_rejected_paper"),
    )
