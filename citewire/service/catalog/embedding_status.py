"""What the embedding job last reported. It is kept in the home, as the vectors are."""

import json
import os
from pathlib import Path

from citewire.service.installation import Installation


def record(app: Installation, *, waiting: int = 0, error: str | None = None) -> None:
    report = {"model": app.settings.embedding_model, "waiting": waiting, "error": error}
    draft = _file(app).with_suffix(f".{os.getpid()}")
    draft.write_text(json.dumps(report))
    draft.replace(_file(app))


def describe(app: Installation) -> str:
    """Returns a sentence for the operator, which says whether ranking has embeddings."""
    if not (model := app.settings.embedding_model):
        return "Ranking without embeddings: CITEWIRE_EMBEDDING_MODEL is off."
    try:
        report = json.loads(_file(app).read_text())
    except (OSError, ValueError):
        report = {}
    if report.get("model") != model:
        return (
            "Ranking without embeddings: no paper is embedded yet. "
            "The running service embeds them, and so does: citewire embed"
        )
    if report["error"]:
        return f"Ranking without embeddings: {report['error']}"
    waiting = f" {report['waiting']:,} papers wait to be embedded." if report["waiting"] else ""
    return f"Ranking with embeddings from {model}.{waiting}"


def _file(app: Installation) -> Path:
    return app.settings.home / "embedding.json"
