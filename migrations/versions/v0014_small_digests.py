"""Stores a digest's papers in one compressed value without their abstracts, and compresses mail.

An abstract stays in its digest unless a record of the catalog has the very same text.
"""

import json
import zlib
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"

_AT_NEGATIVE_POSITIONS = {-1: "classic", -2: "much_read"}
_ITEMS = sa.text("SELECT position, sent, content FROM item WHERE digest_id = :id ORDER BY position")
_RECORDS = sa.text(
    "SELECT i.value, r.content FROM identifier i JOIN record r ON r.paper_id = i.paper_id "
    "WHERE i.value IN (SELECT identifier FROM item WHERE digest_id = :id)"
)


def upgrade() -> None:
    owner = sa.ForeignKey("digest.id", name="fk_digest_paper_digest_id", ondelete="CASCADE")
    op.create_table(
        "digest_paper",
        sa.Column("digest_id", sa.Integer(), owner, nullable=False),
        sa.Column("identifier", sa.String(), nullable=False),
        sa.Column("sent", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("digest_id", "identifier", name="pk_digest_paper"),
        sqlite_with_rowid=False,
    )
    op.execute(
        "INSERT INTO digest_paper SELECT digest_id, identifier, max(CAST(sent AS INTEGER)) = 1 "
        "FROM item GROUP BY digest_id, identifier"
    )
    op.add_column("digest", sa.Column("items", sa.LargeBinary(), nullable=False, server_default=""))
    connection = op.get_bind()
    digest = sa.table("digest", sa.column("id"), sa.column("items", sa.LargeBinary))
    for number in connection.scalars(sa.select(digest.c.id)).all():
        packed = zlib.compress(json.dumps(_items(connection, number)).encode())
        connection.execute(digest.update().where(digest.c.id == number).values(items=packed))
    op.drop_table("item")
    message = sa.table("message", sa.column("id"), sa.column("content", sa.LargeBinary))
    for number in connection.scalars(sa.select(message.c.id)).all():
        this = message.c.id == number
        content = connection.execute(sa.select(message.c.content).where(this)).scalar_one()
        connection.execute(message.update().where(this).values(content=zlib.compress(content)))


def _items(connection: sa.Connection, digest_id: int) -> dict[str, Any]:
    in_catalog = {
        (identifier, json.loads(record).get("abstract"))
        for identifier, record in connection.execute(_RECORDS, {"id": digest_id})
    }
    items: dict[str, Any] = {"items": [], "runners_up": []}
    for position, sent, content in connection.execute(_ITEMS, {"id": digest_id}):
        item = json.loads(content)
        paper = item["paper"]
        if (paper["id"], paper["abstract"]) in in_catalog:
            del paper["abstract"]
        if position < 0:
            items[_AT_NEGATIVE_POSITIONS[position]] = item
        else:
            items["items" if sent else "runners_up"].append(item)
    return items
