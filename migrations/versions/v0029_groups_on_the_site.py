"""Groups get owners, invitations, alerts, kept digests, meetings and a collection each."""

import secrets
from typing import Any

import sqlalchemy as sa
from alembic import op

from citewire.migrations import rebuilding

revision = "0029"
down_revision = "0028"

_TIME = sa.DateTime(timezone=True)
_LIST_OF = "(SELECT id FROM collection WHERE collection.group_id = {}.group_id)"


def upgrade() -> None:
    _let_groups_own("alert")
    _let_groups_own("digest")
    op.create_index("ix_alert_group_id", "alert", ["group_id"])
    _extend_members()
    _record_what_brought_a_paper()
    _create_tables()
    _turn_suggestions_into_collections()


def _let_groups_own(name: str) -> None:
    with rebuilding.altered(name) as table:
        table.alter_column("subscriber_id", existing_type=sa.Integer(), nullable=True)
        table.add_column(sa.Column("group_id", sa.Integer()))
        table.create_foreign_key(
            f"fk_{name}_group_id", "reading_group", ["group_id"], ["id"], ondelete="CASCADE"
        )
        if name == "digest":
            table.create_unique_constraint("uq_digest_group_id_period", ["group_id", "period"])


def _extend_members() -> None:
    """Nobody is an owner yet. A member counts as having joined when they subscribed."""
    added: dict[str, Any] = {
        "is_owner": sa.Boolean(),
        "joined_at": _TIME,
        "calendar_key": sa.String(),
    }
    for name, kind in added.items():
        op.add_column("group_member", sa.Column(name, kind))
    op.execute(
        "UPDATE group_member SET is_owner = false, "
        "joined_at = (SELECT subscribed_at FROM subscriber WHERE id = subscriber_id)"
    )
    connection = op.get_bind()
    keying = sa.text(
        "UPDATE group_member SET calendar_key = :key WHERE group_id = :g AND subscriber_id = :s"
    )
    for g, s in connection.execute(
        sa.text("SELECT group_id, subscriber_id FROM group_member")
    ).all():
        connection.execute(keying, {"key": secrets.token_urlsafe(24), "g": g, "s": s})
    with op.batch_alter_table("group_member") as table:
        for name, kind in added.items():
            table.alter_column(name, existing_type=kind, nullable=False)
        table.create_unique_constraint("uq_group_member_calendar_key", ["calendar_key"])


def _record_what_brought_a_paper() -> None:
    op.execute("CREATE TABLE kept_group_paper AS SELECT group_id, identifier FROM group_paper")
    op.drop_table("group_paper")
    op.create_table(
        "group_paper",
        _reference("group_paper", "group_id", "reading_group", "CASCADE"),
        sa.Column("identifier", sa.String(), nullable=False),
        sa.Column("alert_id", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("group_id", "identifier", "alert_id", name="pk_group_paper"),
    )
    op.execute("INSERT INTO group_paper SELECT group_id, identifier, 0 FROM kept_group_paper")
    op.drop_table("kept_group_paper")


def _create_tables() -> None:
    op.create_table(
        "group_invitation",
        sa.Column("id", sa.Integer(), nullable=False),
        _reference("group_invitation", "group_id", "reading_group", "SET NULL"),
        _reference("group_invitation", "subscriber_id", "subscriber", "CASCADE"),
        sa.Column("email", sa.String(), nullable=False),
        sa.Column("invited_at", _TIME, nullable=False),
        sa.Column("state", sa.String(), nullable=False),
        _reference("group_invitation", "message_id", "message", "SET NULL"),
        sa.PrimaryKeyConstraint("id", name="pk_group_invitation"),
        sqlite_autoincrement=True,
    )
    for column in ("group_id", "subscriber_id", "email", "message_id"):
        op.create_index(f"ix_group_invitation_{column}", "group_invitation", [column])
    op.create_table(
        "group_meeting",
        _reference("group_meeting", "group_id", "reading_group", "CASCADE"),
        sa.Column("identifier", sa.String(), nullable=False),
        sa.Column("day", sa.Date()),
        sa.Column("time", sa.String(), nullable=False),
        _reference("group_meeting", "presenter_id", "subscriber", "SET NULL"),
        sa.Column("changed_at", _TIME, nullable=False),
        sa.PrimaryKeyConstraint("group_id", "identifier", name="pk_group_meeting"),
    )
    op.create_index("ix_group_meeting_presenter_id", "group_meeting", ["presenter_id"])


def _turn_suggestions_into_collections() -> None:
    """The first to recommend a paper has added it. Each recommendation becomes a shown note."""
    op.execute(
        "INSERT INTO collection (group_id, name, is_interest) "
        "SELECT id, name, false FROM reading_group ORDER BY id"
    )
    listed = _LIST_OF.format("s")
    op.execute(
        "INSERT INTO saved_paper (collection_id, identifier, saved_at, added_by) "
        f"SELECT {listed}, identifier, suggested_at, subscriber_id FROM group_suggestion s "
        "WHERE subscriber_id = (SELECT subscriber_id FROM group_suggestion "
        "WHERE group_id = s.group_id AND identifier = s.identifier "
        "ORDER BY suggested_at, subscriber_id LIMIT 1)"
    )
    op.execute(
        "INSERT INTO note (collection_id, subscriber_id, identifier, text, is_shown, written_at) "
        f"SELECT {listed}, subscriber_id, identifier, coalesce(nullif(note, ''), 'Recommended.'), "
        "true, suggested_at FROM group_suggestion s"
    )
    op.drop_table("group_suggestion")
    op.execute(
        f"UPDATE paper_request SET collection_id = {_LIST_OF.format('paper_request')} "
        "WHERE group_id IS NOT NULL"
    )
    with rebuilding.altered("paper_request") as table:
        table.drop_column("group_id")


def _reference(table: str, column: str, parent: str, on_delete: str) -> sa.Column[int]:
    key = sa.ForeignKey(f"{parent}.id", name=f"fk_{table}_{column}", ondelete=on_delete)
    return sa.Column(column, sa.Integer(), key, nullable=on_delete == "SET NULL")
