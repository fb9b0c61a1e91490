"""`citewire demo`."""

import os
import tempfile
from collections import Counter
from contextlib import chdir
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from citewire.daemon.cli.importing import import_with_progress
from citewire.daemon.cli.opening import installation
from citewire.daemon.cli.terminal import say
from citewire.logs import start_logging
from citewire.model.errors import CitewireError
from citewire.runtime import use_one_thread

if TYPE_CHECKING:
    from citewire.service.installation import Installation


_FORMULA_TITLE = r"Juvenile dragons glide $\frac{3}{2}\sqrt{h}$ further on $\mathbb{R}^3$ thermals"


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
                _stage_corpus(app, corpus)
            else:
                session = _stage_fiction(app)
            say("Stop the demo with Ctrl-C.")
            serve(app, listener, with_workers=True, default_session=session)


def _stage_fiction(app: "Installation") -> str:
    """Fills the catalog and subscribes its reader. Returns the token of a session for her."""
    from citewire.daemon.demo.fiction import READER, invent
    from citewire.model.people import Person
    from citewire.model.records import Origin
    from citewire.model.subscription import Applicant
    from citewire.service.catalog.ingest import ingest
    from citewire.service.subscribers import login, saved
    from citewire.service.subscribers.subscribe import subscribe

    papers = invent(app.clock.now().date())
    on_dragons = [paper for paper in papers if "dragon flight" in paper.abstract]
    papers.append(replace(on_dragons[-1], id="fictional:formulas", title=_FORMULA_TITLE))
    with app.database.write() as session:
        ingest(app, session, papers, Origin.IMPORT)
    ada = subscribe(app, Applicant(person=Person(READER), names=(READER,)), "ada@example.org")
    thesis = saved.create(app, ada.id, "Thesis, chapter 2")
    for number, paper in enumerate(on_dragons[:5]):
        saved.save(app, ada.id, paper.id, thesis if number < 3 else None)
    say(f"The catalog holds {len(papers)} fictional papers, and {READER} has subscribed.")
    say(f"Open {app.settings.site}, where you are signed in as her. Try Today, Search and Saved,")
    say("and the conference planner under Discover. Sign out to start from a topic of your own.")
    say("A link to her first digest will appear below in a few seconds.")
    return login.open_session(app, ada)


def _stage_corpus(app: "Installation", corpus: Path) -> None:
    from citewire.store import arrivals, catalog

    import_with_progress(app, corpus)
    with app.database.read() as session:
        latest = catalog.papers(session, arrivals.latest(session, app.clock.now())[:500])
    busiest = Counter(author.name for paper in latest.values() for author in paper.authors)
    examples = " or ".join(name for name, _ in busiest.most_common(2))
    say(f"Open the site and type a topic or an author{f', such as {examples}' * bool(examples)}.")
