"""`citewire demo`."""

import os
import tempfile
from contextlib import chdir
from pathlib import Path
from typing import Annotated

import typer

from citewire.daemon.cli.import_ import import_with_progress
from citewire.daemon.cli.open_installation import installation
from citewire.daemon.cli.terminal import say
from citewire.logs import start_logging
from citewire.model.errors import CitewireError
from citewire.runtime import use_one_thread


def demo(
    corpus: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Use these papers instead of fictional ones.", readable=False
        ),
    ] = None,
) -> None:
    """Try the service offline, in a temporary folder that is deleted afterwards.

    Example: citewire demo --corpus vis.jsonl.gz
    """
    use_one_thread()
    from citewire.daemon.demo.staging import stage_fiction, suggest_authors
    from citewire.daemon.server import listen, serve
    from citewire.settings import load_settings

    start_logging("text")
    settings = load_settings()
    corpus = corpus and corpus.absolute()
    try:
        listener = listen(settings.host, settings.port)
    except CitewireError:
        listener = listen(settings.host, 0)
    # Neither `.env` nor the environment may lead the demo to a real database or mail server.
    with listener, tempfile.TemporaryDirectory(prefix="citewire-demo-") as home, chdir(home):
        for name in [name for name in os.environ if name.upper().startswith("CITEWIRE_")]:
            del os.environ[name]
        os.environ.update(
            CITEWIRE_HOME=home,
            CITEWIRE_HOST=settings.host,
            CITEWIRE_PORT=str(listener.getsockname()[1]),
            CITEWIRE_OFFLINE="1",
            CITEWIRE_EMBEDDING_MODEL="off",
        )
        with installation() as app:
            session = ""
            if corpus:
                import_with_progress(app, corpus)
                suggest_authors(app)
            else:
                session = stage_fiction(app)
            say("Stop the demo with Ctrl-C.")
            serve(app, listener, with_workers=True, default_session=session)
