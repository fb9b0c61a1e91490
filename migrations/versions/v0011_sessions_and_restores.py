"""Sessions on the server, an id that outlasts a change of address, and what a restore needs."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.create_table(
        "session",
        sa.Column("id", sa.String(), nullable=False),
        sa.Column("subscriber_id", sa.Integer(), nullable=True),
        sa.Column("started_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("ended", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["subscriber_id"],
            ["subscriber.id"],
            name="fk_session_subscriber_id",
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("id", name="pk_session"),
    )
    op.create_index("ix_session_subscriber_id", "session", ["subscriber_id"])

    op.add_column(
        "subscriber", sa.Column("permanent_id", sa.String(), nullable=False, server_default="")
    )
    op.execute("UPDATE subscriber SET permanent_id = uid")

    op.create_table(
        "backup",
        sa.Column("id", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_backup"),
    )
    # Backups made until now have no id of their own, and are known by their catalog's.
    op.execute("INSERT INTO backup (id) SELECT id FROM catalog")
    op.create_table(
        "forgotten_permission",
        sa.Column("sha256", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("sha256", name="pk_forgotten_permission"),
    )
    op.add_column("sending", sa.Column("held_backup_at", sa.DateTime(timezone=True)))
