"""Notes, shares, and collections that belong to a group."""

import sqlalchemy as sa
from alembic import op

from citewire.migrations import rebuilding

revision = "0025"
down_revision = "0024"


def upgrade() -> None:
    with rebuilding.altered("collection") as table:
        table.alter_column("subscriber_id", existing_type=sa.Integer(), nullable=True)
        table.add_column(sa.Column("group_id", sa.Integer()))
        table.create_foreign_key(
            "fk_collection_group_id", "reading_group", ["group_id"], ["id"], ondelete="CASCADE"
        )
    with op.batch_alter_table("saved_paper") as table:
        table.add_column(sa.Column("added_by", sa.Integer()))
        table.create_foreign_key(
            "fk_saved_paper_added_by", "subscriber", ["added_by"], ["id"], ondelete="SET NULL"
        )
    op.execute(
        "UPDATE saved_paper SET added_by = "
        "(SELECT subscriber_id FROM collection WHERE collection.id = collection_id)"
    )
    op.create_table(
        "note",
        _reference("note", "collection_id", "collection"),
        _reference("note", "subscriber_id", "subscriber"),
        sa.Column("identifier", sa.String(), nullable=False),
        sa.Column("text", sa.String(), nullable=False),
        sa.Column("is_shown", sa.Boolean(), nullable=False),
        sa.Column("written_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("collection_id", "subscriber_id", "identifier", name="pk_note"),
    )
    op.create_table(
        "share",
        sa.Column("id", sa.Integer(), nullable=False),
        _reference("share", "collection_id", "collection"),
        _reference("share", "group_id", "reading_group", nullable=True),
        sa.Column("email", sa.String()),
        _reference("share", "subscriber_id", "subscriber", nullable=True),
        sa.Column("may_add", sa.Boolean(), nullable=False),
        sa.Column("shows_draft", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_share"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "zotero_note",
        _reference("zotero_note", "subscriber_id", "subscriber"),
        sa.Column("key", sa.String(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("sha256", sa.String(), nullable=False),
        sa.Column("refusal", sa.String()),
        sa.PrimaryKeyConstraint("subscriber_id", "key", name="pk_zotero_note"),
    )
    for name, columns in {
        "collection": ["group_id"],
        "saved_paper": ["added_by"],
        "note": ["subscriber_id"],
        "share": ["collection_id", "group_id", "email", "subscriber_id"],
    }.items():
        for column in columns:
            op.create_index(f"ix_{name}_{column}", name, [column])


def _reference(table: str, column: str, parent: str, *, nullable: bool = False) -> sa.Column[int]:
    key = sa.ForeignKey(f"{parent}.id", name=f"fk_{table}_{column}", ondelete="CASCADE")
    return sa.Column(column, sa.Integer(), key, nullable=nullable)
