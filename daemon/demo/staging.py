"""Prepares the demo's catalog and subscriber, and tells the user what to try."""

from collections import Counter
from dataclasses import replace

from citewire.daemon.cli.terminal import say
from citewire.daemon.demo.fiction import READER, invent
from citewire.model.people import Person
from citewire.model.records import Origin
from citewire.model.subscription import Applicant
from citewire.service.catalog.ingest import ingest
from citewire.service.collections import saved
from citewire.service.installation import Installation
from citewire.service.subscribers import login
from citewire.service.subscribers.subscribe import subscribe
from citewire.store import arrivals, catalog

_FORMULA_TITLE = r"Juvenile dragons glide $\frac{3}{2}\sqrt{h}$ further on $\mathbb{R}^3$ thermals"


def stage_fiction(app: Installation) -> str:
    """Fills the catalog and subscribes its reader. Returns the token of a session for her."""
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


def suggest_authors(app: Installation) -> None:
    """Names two authors of the newest papers, as something to type on the site."""
    with app.database.read() as session:
        latest = catalog.papers(session, arrivals.latest(session, app.clock.now())[:500])
    busiest = Counter(author.name for paper in latest.values() for author in paper.authors)
    examples = " or ".join(name for name, _ in busiest.most_common(2))
    say(f"Open the site and type a topic or an author{f', such as {examples}' * bool(examples)}.")
