"""Notes under which identifier a paper was announced, so that a split leaves the news with it."""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    op.add_column(
        "identifier",
        sa.Column("announced", sa.Boolean(), nullable=False, server_default=sa.false()),
    )
    # Which of a paper's identifiers it was is not known, so each counts.
    op.execute(
        "UPDATE identifier SET announced = TRUE "
        "WHERE paper_id IN (SELECT id FROM paper WHERE arrived_in IS NOT NULL)"
    )
