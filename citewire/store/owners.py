"""Alerts and digests belong either to a subscriber or to a group."""

from typing import Any

from sqlalchemy import ColumnElement
from sqlmodel import col

from citewire.store.tables.alerts import AlertRow
from citewire.store.tables.groups import GroupRow
from citewire.store.tables.subscribers import DigestRow

Owner = int | GroupRow
"""A subscriber's id, or a group."""


def belongs_to(table: type[AlertRow | DigestRow], owner: Owner) -> ColumnElement[bool]:
    if isinstance(owner, GroupRow):
        return col(table.group_id) == owner.id
    return col(table.subscriber_id) == owner


def columns_for(owner: Owner) -> dict[str, Any]:
    """Returns the values that make a new row the owner's."""
    return {"group_id": owner.id} if isinstance(owner, GroupRow) else {"subscriber_id": owner}
