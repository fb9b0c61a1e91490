"""A rating can say why a paper is irrelevant, and knows the mute that it made."""

import sqlalchemy as sa
from alembic import op

revision = "0018"
down_revision = "0017"


def upgrade() -> None:
    with op.batch_alter_table("feedback") as feedback:  # No table refers to this one.
        feedback.add_column(sa.Column("reason", sa.String()))
        feedback.add_column(sa.Column("about", sa.String()))
        feedback.add_column(sa.Column("mute_id", sa.Integer()))
        feedback.create_foreign_key(
            "fk_feedback_mute_id", "alert", ["mute_id"], ["id"], ondelete="SET NULL"
        )
    op.create_index("ix_feedback_mute_id", "feedback", ["mute_id"])
