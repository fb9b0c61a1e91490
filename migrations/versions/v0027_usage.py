"""The figures of past weeks on the operator's page."""

import sqlalchemy as sa
from alembic import op

revision = "0027"
down_revision = "0026"


def upgrade() -> None:
    op.create_table(
        "usage",
        sa.Column("monday", sa.Date(), nullable=False),
        sa.Column("figures", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("monday", name="pk_usage"),
    )
