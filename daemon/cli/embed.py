"""`citewire embed`."""

from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.terminal import say, working
from citewire.model.errors import CitewireError


def embed() -> None:
    """Embed the papers that have no vector yet. A running service does this by itself.

    Example: citewire import papers.jsonl.gz && citewire embed
    """
    from citewire.service.indexing.embedding import Embedder, describe

    with installation() as app:
        if not app.settings.embedding_model:
            raise CitewireError("CITEWIRE_EMBEDDING_MODEL is off. Unset it, or name a model.")
        try:
            with working("Embedding") as step:
                for waiting in Embedder(app).catch_up():
                    step(f"{waiting:,} papers left")
        except CitewireError as error:
            raise CitewireError(f"Ranking without embeddings: {error}") from None
        say(describe(app))
