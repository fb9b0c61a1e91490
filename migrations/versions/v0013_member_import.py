"""The rows of the last import of people, so that those which wait for DBLP finish by themselves."""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    texts = ("email", "result", "detail", "added_by", "who", "name")
    owner = sa.ForeignKey(
        "subscriber.id", name="fk_member_import_subscriber_id", ondelete="CASCADE"
    )
    op.create_table(
        "member_import",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("subscriber_id", sa.Integer(), owner),
        sa.Column("line", sa.Integer()),
        *(sa.Column(name, sa.String(), nullable=False) for name in texts),
        sa.Column("topics", sa.JSON(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_member_import"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_member_import_subscriber_id", "member_import", ["subscriber_id"])
