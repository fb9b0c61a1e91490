"""Subscribers' identities at an OpenID Connect provider, and the operator's invitations."""

import sqlalchemy as sa
from alembic import op

revision = "0024"
down_revision = "0023"


def upgrade() -> None:
    op.create_table(
        "identity",
        sa.Column("issuer", sa.String(), nullable=False),
        sa.Column("subject", sa.String(), nullable=False),
        sa.Column("subscriber_id", sa.Integer(), _owner("identity"), nullable=False),
        sa.Column("email", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("issuer", "subject", name="pk_identity"),
        sa.UniqueConstraint("subscriber_id", "issuer", name="uq_identity_subscriber_id_issuer"),
    )
    op.create_table(
        "invitation",
        sa.Column("email", sa.String(), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("invited_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("subscriber_id", sa.Integer(), _owner("invitation")),
        sa.PrimaryKeyConstraint("email", name="pk_invitation"),
    )
    op.create_index("ix_invitation_subscriber_id", "invitation", ["subscriber_id"])


def _owner(table: str) -> sa.ForeignKey:
    return sa.ForeignKey("subscriber.id", name=f"fk_{table}_subscriber_id", ondelete="CASCADE")
