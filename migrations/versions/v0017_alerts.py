"""Alerts. Every subscriber gets "Cited you", and one alert for each follow and mute."""

import json
import re
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0017"
down_revision = "0016"

_TIME = sa.DateTime(timezone=True)
_SUBSCRIBER = sa.table(
    "subscriber",
    sa.column("id"),
    sa.column("preferences"),
    sa.column("seen_version"),
    sa.column("subscribed_at", _TIME),
)
_DIGEST = sa.table("digest", sa.column("subscriber_id"), sa.column("created_at", _TIME))


def upgrade() -> None:
    op.add_column("paper", sa.Column("announced_in", sa.Integer()))
    op.add_column("subscriber", sa.Column("alerts_at", _TIME))
    alert = op.create_table(
        "alert",
        sa.Column("id", sa.Integer(), nullable=False),
        _owner("alert"),
        *(sa.Column(name, sa.String(), nullable=False) for name in ("query", "name", "mode")),
        sa.Column("started_at", _TIME, nullable=False),
        sa.Column("start_version", sa.Integer(), nullable=False),
        sa.Column("seen_version", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_alert"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_alert_subscriber_id", "alert", ["subscriber_id"])
    op.create_table(
        "delivered_hit",
        _owner("delivered_hit"),
        sa.Column("identifier", sa.String(), nullable=False),
        sa.Column("alert_id", sa.Integer(), nullable=False),
        sa.PrimaryKeyConstraint("subscriber_id", "identifier", "alert_id", name="pk_delivered_hit"),
        sqlite_with_rowid=False,
    )
    _convert_rules(alert)


def _owner(table: str) -> sa.Column[int]:
    key = sa.ForeignKey("subscriber.id", name=f"fk_{table}_subscriber_id", ondelete="CASCADE")
    return sa.Column("subscriber_id", sa.Integer(), key, nullable=False)


def _convert_rules(alert: sa.Table) -> None:
    """The alerts begin where each subscriber's last digest ended."""
    connection = op.get_bind()
    newest = connection.scalar(sa.text("SELECT version FROM catalog")) or 0
    theirs = _DIGEST.c.subscriber_id == _SUBSCRIBER.c.id
    last_digest = sa.select(sa.func.max(_DIGEST.c.created_at)).where(theirs).scalar_subquery()
    rows = connection.execute(sa.select(_SUBSCRIBER, last_digest).order_by(_SUBSCRIBER.c.id))
    for number, stored, seen, subscribed_at, last_digest_at in rows.all():
        preferences = json.loads(stored)
        cited_you = {"query": "cites:me", "name": "Cited you", "mode": "digest"}
        converted = {one["query"]: one for one in map(_as_alert, preferences.pop("rules", ()))}
        version = newest if seen is None else seen
        common = {
            "subscriber_id": number,
            "started_at": last_digest_at or subscribed_at,
            "start_version": version,
            "seen_version": version,
        }
        connection.execute(
            alert.insert(), [one | common for one in (cited_you, *converted.values())]
        )
        this = _SUBSCRIBER.update().where(_SUBSCRIBER.c.id == number)
        connection.execute(this.values(preferences=json.dumps(preferences)))


def _as_alert(rule: dict[str, Any]) -> dict[str, str]:
    topic, value = rule["topic"], rule["value"]
    phrase = '"' + " ".join(re.sub('["“”„‟«»＂*]', " ", value).split()) + '"'
    query = phrase if topic == "keyword" else f"{topic}:{value if topic == 'category' else phrase}"
    mode = "digest" if rule["follow"] else "mute"
    return {"query": query, "name": rule.get("name") or value, "mode": mode}
