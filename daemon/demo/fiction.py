"""A small literature for the demo and the tests. Every paper, person and venue is fictional."""

import random
from dataclasses import dataclass
from datetime import date, timedelta

from citewire.model.paper import PREPRINT, Paper
from citewire.model.people import Author

READER = "Ada Quillfeather"
"""She works on dragon flight, and a little on dream compression."""


@dataclass(frozen=True, slots=True)
class _Field:
    name: str
    subjects: tuple[str, ...]
    methods: tuple[str, ...]
    goals: tuple[str, ...]


_FIELDS = (
    _Field(
        "Dragon Flight",
        ("juvenile dragons", "wyvern flocks", "armoured dragons", "migrating drakes"),
        ("wingbeat telemetry", "thermal soaring", "tail rudder control", "flame-assisted lift"),
        ("safer landings", "crosswind stability", "longer glides", "formation flight"),
    ),
    _Field(
        "Dream Compression",
        ("lucid dreams", "recurring nightmares", "shared daydreams", "dream archives"),
        ("slumber codecs", "pillow-side encoding", "lullaby dictionaries", "snore quantisation"),
        ("vivid recall", "lossless waking", "overnight streaming", "smaller naps"),
    ),
    _Field(
        "Time-Travel Databases",
        ("paradox ledgers", "branching timelines", "yesterday caches", "prophecy tables"),
        ("retroactive commits", "causal locking", "grandfather checks", "hourglass indexes"),
        ("consistent pasts", "faster foresight", "loop-free queries", "durable futures"),
    ),
    _Field(
        "Weather Knitting",
        ("woollen clouds", "cabled thunderstorms", "coastal fog", "striped rainbows"),
        ("drizzle looms", "purl forecasting", "monsoon yarn", "frost stitching"),
        ("seamless seasons", "warmer winters", "darned skies", "tangle-free rain"),
    ),
    _Field(
        "Ghost Networking",
        ("haunted routers", "spectral relays", "poltergeist swarms", "attic gateways"),
        ("seance handshakes", "ectoplasm switching", "whisper multicast", "candle beacons"),
        ("midnight throughput", "wall-piercing coverage", "quieter hauntings", "low moan latency"),
    ),
)
_GIVEN = "Bram Cosima Dov Elowen Fenna Gaspar Hux Ilse Jory Kestrel Lumi Milo Nia Orrin".split()  # noqa: SIM905
_FAMILY = ("Moss", "Thistle", "Cinder", "Puddle", "Lantern", "Bramble", "Marrow", "Tinker")
_ENDINGS = ("whistle", "bucket", "wick", "hopper", "snap")
_TITLES = (
    "{method} for {goal} in {subject}",
    "Towards {goal}: {method} in {subject}",
    "What {subject} teach us about {method}",
    "{method} or {other}? A comparison in {subject}",
    "The limits of {method} for {goal}",
    "{goal} in {subject} without {other}",
)
_ABSTRACT = (
    "In {subject}, the pursuit of {goal} has so far relied on {other}. We introduce {method}, "
    "and test it on {count} {subject}. It improves on {other} by {gain}%, and opens a new path "
    "in the study of {field}. This paper is fictional."
)
_PEOPLE_PER_FIELD = 14
_WEEKS = 260
_BUSY_WEEKS = 2


def invent(today: date, seed: int = 1) -> list[Paper]:
    """Return five years of papers up to today, oldest first, with a busy last two weeks."""
    chance = random.Random(seed)
    names = [f"{g} {f}{e}" for g in _GIVEN for f in _FAMILY for e in _ENDINGS]
    chance.shuffle(names)
    people = {field: [names.pop() for _ in range(_PEOPLE_PER_FIELD)] for field in _FIELDS}
    written: dict[_Field, list[Paper]] = {field: [] for field in _FIELDS}
    papers: dict[str, Paper] = {}
    for week in reversed(range(_WEEKS)):
        new = week < _BUSY_WEEKS
        for field in _FIELDS * 6 if new else [chance.choice(_FIELDS)]:
            authors = chance.sample(people[field], chance.randint(2, 4))
            if not new and chance.random() < {_FIELDS[0]: 0.2, _FIELDS[1]: 0.08}.get(field, 0):
                authors = [READER, *chance.sample(people[field][:4], 2)]
            day = today - timedelta(weeks=week, days=chance.randrange(7))
            citable = [p.id for p in written[field][-30:] if p.date < str(day - timedelta(days=30))]
            cited = chance.sample(citable, min(len(citable), 5))
            paper = _paper(chance, field, len(papers), day, authors, cited, new)
            if papers.setdefault(paper.title, paper) is paper:
                written[field].append(paper)
    return sorted(papers.values(), key=lambda paper: paper.date)


def _paper(
    chance: random.Random,
    field: _Field,
    number: int,
    day: date,
    authors: list[str],
    cited: list[str],
    new: bool,
) -> Paper:
    method, other = chance.sample(field.methods, 2)
    words = {
        "subject": chance.choice(field.subjects),
        "goal": chance.choice(field.goals),
        "method": method,
        "other": other,
        "field": field.name.lower(),
        "count": chance.randint(12, 400),
        "gain": chance.randint(4, 60),
    }
    title = chance.choice(_TITLES).format_map(words)
    return Paper(
        id=f"fictional:{number}",
        title=title[0].upper() + title[1:],
        abstract=_ABSTRACT.format_map(words),
        authors=tuple(map(Author, authors)),
        date=str(day),
        kind=PREPRINT if new else "conference",
        venue="Fictional Preprints" if new else f"Fictional Symposium on {field.name}",
        references=None if new and chance.random() < 0.5 else tuple(cited),
        url=f"https://example.org/fictional/{number}",
        fresh=True,
    )
