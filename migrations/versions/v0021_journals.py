"""The list of journals, retractions, and an alert's consent to a search of PubMed."""

import sqlalchemy as sa
from alembic import op

revision = "0021"
down_revision = "0020"


def upgrade() -> None:
    op.add_column(
        "alert", sa.Column("pubmed", sa.Boolean(), nullable=False, server_default=sa.false())
    )
    op.create_table(
        "journal",
        _text("issn"),
        sa.Column("other_issn", sa.String()),
        *map(_text, ("name", "words", "initials", "publisher")),
        sa.Column("recent_papers", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("issn", name="pk_journal"),
    )
    for column in ("other_issn", "initials"):
        op.create_index(f"ix_journal_{column}", "journal", [column])
    op.create_table(
        "retraction",
        _text("identifier"),
        sa.PrimaryKeyConstraint("identifier", name="pk_retraction"),
    )
    owner = sa.ForeignKey(
        "subscriber.id", name="fk_reported_retraction_subscriber_id", ondelete="CASCADE"
    )
    op.create_table(
        "reported_retraction",
        sa.Column("subscriber_id", sa.Integer(), owner, nullable=False),
        _text("identifier"),
        sa.PrimaryKeyConstraint("subscriber_id", "identifier", name="pk_reported_retraction"),
    )


def _text(name: str) -> sa.Column[str]:
    return sa.Column(name, sa.String(), nullable=False)
