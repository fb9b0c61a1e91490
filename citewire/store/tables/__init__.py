"""The tables. A change here needs a migration; a test compares the two."""

from citewire.store.tables import (
    alerts,
    backups,
    catalog,
    chat,
    citations,
    forecasts,
    groups,
    member_imports,
    paper_requests,
    polling,
    processes,
    saved,
    sessions,
    subscribers,
    summaries,
    tokens,
    zotero,
)
from citewire.store.tables.base import Table

__all__ = [
    "Table",
    "alerts",
    "backups",
    "catalog",
    "chat",
    "citations",
    "forecasts",
    "groups",
    "member_imports",
    "paper_requests",
    "polling",
    "processes",
    "saved",
    "sessions",
    "subscribers",
    "summaries",
    "tokens",
    "zotero",
]
