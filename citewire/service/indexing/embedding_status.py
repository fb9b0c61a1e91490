"""What the embedding job last reported. It is kept in the home, as the vectors are."""

import os
from pathlib import Path

from pydantic import BaseModel

from citewire.service.installation import Installation


class Report(BaseModel):
    model: str
    waiting: int
    error: str | None


def record(app: Installation, *, waiting: int = 0, error: str | None = None) -> None:
    report = Report(model=app.settings.embedding_model, waiting=waiting, error=error)
    draft = _file(app).with_suffix(f".{os.getpid()}")
    draft.write_text(report.model_dump_json())
    draft.replace(_file(app))


def read(app: Installation) -> Report | None:
    """Returns the last report on the configured model, or None if it is missing or damaged."""
    try:
        report = Report.model_validate_json(_file(app).read_bytes())
    except (OSError, ValueError):
        return None
    return report if report.model == app.settings.embedding_model else None


def describe(app: Installation) -> str:
    """Returns a sentence for the operator, which says whether ranking has embeddings."""
    if not (model := app.settings.embedding_model):
        return "Ranking without embeddings: CITEWIRE_EMBEDDING_MODEL is off."
    if not (report := read(app)):
        return (
            "Ranking without embeddings: no paper is embedded yet. "
            "The running service embeds them, and so does: citewire embed"
        )
    if report.error:
        return f"Ranking without embeddings: {report.error}"
    waiting = f" {report.waiting:,} papers wait to be embedded." if report.waiting else ""
    return f"Ranking with embeddings from {model}.{waiting}"


def _file(app: Installation) -> Path:
    return app.settings.home / "embedding.json"
