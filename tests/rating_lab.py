"""A fictional lab whose people rate papers week by week, with a ledger of all that they did."""

import random
from dataclasses import dataclass, replace
from datetime import timedelta

from citewire.daemon.demo import fiction
from citewire.model.subscription import Applicant
from citewire.service.subscribers import feedback
from citewire.service.subscribers.subscribe import subscribe

FIELDS = ["dragon flight", "dream compression", "weather knitting", "ghost networking"]
MISTAKES = 0.15


@dataclass
class Week:
    known: list
    new: list
    ratings: dict
    """By person, and then by paper id."""


def simulate(world, people=8, weeks=3, rated=8, shuffled=False):
    """Returns each person's own papers, and the weeks. People mostly like their own field."""
    chance = random.Random(1)
    world.time.advance(days=7 - world.time.now.weekday())
    literature = fiction.invent(world.time.now.date() - timedelta(days=1))
    known, coming = literature[: -40 * weeks], literature[-40 * weeks :]
    chance.shuffle(coming)
    world.add(known)
    field = {n: FIELDS[n % len(FIELDS)] for n in range(people)}
    own = {n: chance.sample([p for p in known if field[n] in p.abstract], 2) for n in field}
    rows = {n: subscribe(world.app, Applicant(papers=own[n]), f"p{n}@example.org") for n in own}
    ledger = []
    for number in range(weeks):
        today = str(world.time.now.date())
        new = [replace(paper, date=today) for paper in coming[number::weeks]]
        world.add(new)
        week = Week(known, new, {})
        for n, row in rows.items():
            fitting = [paper for paper in new if field[n] in paper.abstract][:3]
            seen = fitting + chance.sample([p for p in new if p not in fitting], rated - 3)
            said = [(field[n] in p.abstract) != (chance.random() < MISTAKES) for p in seen]
            if shuffled:
                chance.shuffle(said)
            week.ratings[n] = {paper.id: liked for paper, liked in zip(seen, said, strict=True)}
            for key, liked in week.ratings[n].items():
                feedback.rate(world.app, row, key, liked)
        ledger.append(week)
        known = known + new
        world.time.advance(weeks=1)
    return {n: [paper.id for paper in theirs] for n, theirs in own.items()}, ledger
