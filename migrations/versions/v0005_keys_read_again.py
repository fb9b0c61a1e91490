"""Keys that are now derived differently, so that no stored paper arrives a second time.

No table changes. Title keys are computed again, and papers from feeds gain the identifiers that
the same items get from this format on.
"""

import json
from collections.abc import Iterator, Sequence
from typing import Any

import sqlalchemy as sa
from alembic import op

from citewire.migrations.keys_of_0005 import feed_item_ids, identifier_in, title_key

revision = "0005"
down_revision = "0004"

_FROM_GUID = "feed:"
_NEXT_RECORDS = sa.text(
    "SELECT fingerprint, paper_id, origin, title_key, content, paper.key, paper.title "
    "FROM record JOIN paper ON paper.id = paper_id "
    "WHERE fingerprint > :after ORDER BY fingerprint LIMIT 5000"
)
_SET_KEY = sa.text("UPDATE record SET title_key = :key WHERE fingerprint = :fingerprint")
_ADD_IDENTIFIER = sa.text(
    "INSERT INTO identifier (value, paper_id) VALUES (:value, :paper_id) ON CONFLICT DO NOTHING"
)


def upgrade() -> None:
    connection = op.get_bind()
    for rows in _batches(connection):
        keys = []
        identifiers: list[dict[str, object]] = []
        for fingerprint, paper_id, origin, old_key, content, shown_id, shown_title in rows:
            paper = json.loads(content)
            own_id, title, url = paper["id"], paper["title"], paper.get("url") or ""
            authors = [author["name"] for author in paper.get("authors", ())]
            if old_key and (key := title_key(title, authors, paper.get("kind", ""))) != old_key:
                keys.append({"fingerprint": fingerprint, "key": key})
            # Papers that shared a guid were stored as one. Only the one shown has arrived.
            hidden = url and own_id == shown_id and title != shown_title
            if origin in ("feed", "import") and not (hidden and own_id.startswith(_FROM_GUID)):
                new_ids = _new_ids(own_id, url, title)
                identifiers += ({"value": value, "paper_id": paper_id} for value in new_ids)
        for statement, values in ((_SET_KEY, keys), (_ADD_IDENTIFIER, identifiers)):
            if values:
                connection.execute(statement, values)


def _batches(connection: sa.Connection) -> Iterator[Sequence[Any]]:
    after = ""
    while rows := connection.execute(_NEXT_RECORDS, {"after": after}).all():
        yield rows
        after = rows[-1].fingerprint


def _new_ids(own_id: str, url: str, title: str) -> list[str]:
    if own_id.startswith(_FROM_GUID):
        return feed_item_ids(own_id, url, title)
    # A DOI that was taken from a link could include what follows it there, such as "/abstract".
    doi = identifier_in(url)
    return [doi] if doi and doi != own_id and own_id.startswith(doi) else []
