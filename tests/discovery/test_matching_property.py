"""For generated papers and queries, the hits equal those of a naive matcher. All is fictional.

The naive matcher shares no code with the product. It never parses: each query is drawn as its text
together with a test of a paper, and each word is drawn together with what it means.
"""

import random
from dataclasses import dataclass

import numpy as np
import pytest

from citewire.discovery.matching import Matcher
from citewire.index import searched
from citewire.index.arrays import ArrayFolder
from citewire.index.builder import write
from citewire.index.index import Index
from citewire.model.paper import Paper
from citewire.model.people import Author
from citewire.model.query import parse

# Each word with the ways in which it may be written. The first is what a prefix is taken from.
WORDS = [
    *(["kite", "Kites", "KITE"], ["kitten", "kittens"], ["study", "Studies"], ["student"]),
    *(["naive", "Naïve"], ["box", "boxes"], ["class", "classes"], ["classic"], ["the"], ["of"]),
    *(["storm", "storms"], ["stormy"], ["2024"], ["llm", "LLMs"], ["strasse", "Straße"]),
]
PEOPLE = [(given, family) for given in ("Li", "Lena", "Wei") for family in ("Zhang", "Wang", "Li")]
VENUES = ["Kite Letters", "Annals of Kites", "Storm Letters"]
CATEGORIES = ["cs.CL", "cs.AI", "math.CO", "hep-th"]
ISSNS = ["0028-0836", "1234-5679"]
COUNT = 120


@dataclass
class Drawn:
    paper: Paper
    title: list[int]
    abstract: list[int]
    cited: set[int]


def written(chance, run, gaps=(" ", " ", "-", ", ")):
    return "".join(chance.choice(gaps) + chance.choice(WORDS[word]) for word in run).lstrip(" -,")


def spellings_of(number):
    """Numbers from `COUNT` on are works outside the catalog, which have one id."""
    return [f"10.5555/{number}", f"2401.{number:05}"][: 1 + (number < COUNT)]


def draw_paper(chance, number):
    title, abstract = (chance.choices(range(len(WORDS)), k=k) for k in (3, chance.randrange(9)))
    cited = set(chance.sample([*range(10), COUNT, COUNT + 1], chance.randrange(4))) - {number}
    key, alias = spellings_of(number)
    paper = Paper(
        id=key,
        aliases=(alias,),
        title=written(chance, title),
        abstract=written(chance, abstract),
        authors=tuple(Author(" ".join(name)) for name in chance.sample(PEOPLE, 2)),
        venue=chance.choice([None, *VENUES]),
        categories=tuple(chance.sample(CATEGORIES, chance.randrange(3))),
        issns=tuple(chance.sample(ISSNS, chance.randrange(2))),
        references=tuple(chance.choice(spellings_of(work)) for work in sorted(cited)),
    )
    return Drawn(paper, title, abstract, cited)


def draw_words(chance):
    run = chance.choices(range(len(WORDS)), k=chance.choice([1, 1, 2]))
    allowed, text = [{word} for word in run], [chance.choice(WORDS[word]) for word in run]
    if chance.random() < 0.3:
        prefix = chance.choice(["kit", "stud", "class", "storm", "nai"])
        allowed[-1] = {word for word, forms in enumerate(WORDS) if forms[0].startswith(prefix)}
        text[-1] = f"{prefix}*"
    typed = chance.choice(['"{}"', "“{}”"] + ["{}"] * (len(run) == 1)).format(" ".join(text))

    def within(have):
        starts = range(len(have) - len(run) + 1)
        return any(all(have[s + n] in ok for n, ok in enumerate(allowed)) for s in starts)

    return chance.choice(
        [
            (typed, lambda d: within(d.title) or within(d.abstract)),
            (f"({typed}[tiab])", lambda d: within(d.title) or within(d.abstract)),
            (f"title:{typed}", lambda d: within(d.title)),
            (f"({typed}[ti])", lambda d: within(d.title)),
            (f"abstract:{typed}", lambda d: within(d.abstract)),
        ]
    )


def draw_label(chance):
    given, family = chance.choice(PEOPLE)
    venue, code, issn = map(chance.choice, (VENUES, CATEGORIES, ISSNS))
    work = chance.choice([*range(10), COUNT, COUNT + 1, COUNT + 2])
    subject = code.split(".")[0]

    def signed(start):
        return lambda d: any(
            a.name.startswith(start) and a.name.endswith(f" {family}") for a in d.paper.authors
        )

    return chance.choice(
        [
            (f'author:"{given} {family}"', signed(f"{given} ")),
            (f"({family} {given[0]}[au])", signed(given[0])),
            (f"author:{family.lower()}", signed("")),
            (f'venue:"{venue}"', lambda d: d.paper.venue == venue),
            ("venue:letters", lambda d: "Letters" in (d.paper.venue or "")),
            (f"category:{code}", lambda d: code in d.paper.categories),
            (
                f"category:{subject}",
                lambda d: any(c.startswith(subject) for c in d.paper.categories),
            ),
            (f"issn:{issn}", lambda d: issn in d.paper.issns),
            (f"cites:{chance.choice(spellings_of(work))}", lambda d: work in d.cited),
        ]
    )


def draw_query(chance, depth):
    if not depth or chance.random() < 0.2:
        return chance.choice([draw_words, draw_words, draw_label])(chance)
    (a, fits_a), (b, fits_b), (c, fits_c) = (draw_query(chance, depth - 1) for _ in range(3))
    return chance.choice(
        [
            (f"({a} {b})", lambda d: fits_a(d) and fits_b(d)),
            (f"({a} OR {b} OR {c})", lambda d: fits_a(d) or fits_b(d) or fits_c(d)),
            (f"({a} AND {b} OR {c})", lambda d: (fits_a(d) and fits_b(d)) or fits_c(d)),
            (f"({a} NOT {b})", lambda d: fits_a(d) and not fits_b(d)),
            (f"(-{a} AND NOT {b})", lambda d: not fits_a(d) and not fits_b(d)),
            (f"({a} OR NOT {b})", lambda d: fits_a(d) or not fits_b(d)),
            (f"(NOT -{a})", fits_a),
        ]
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_hits_equal_those_of_a_naive_matcher(seed, tmp_path, monkeypatch):
    chance, papers, earlier = random.Random(seed), {}, None
    # The updates add papers and change some, so the engine has several parts and old rows.
    for version, numbers in enumerate([range(80), range(70, 100), [3, 5, *range(100, COUNT)]]):
        papers |= {number: draw_paper(chance, number) for number in numbers}
        with ArrayFolder.writing(tmp_path / str(version), earlier) as arrays:
            write(arrays, [papers[number].paper for number in numbers])
        earlier = ArrayFolder.open(tmp_path / str(version))
    index, sizes = Index.on(earlier), []
    # As in a large index, a few of the given rows lie too far from the last ones for a range.
    monkeypatch.setattr(searched, "_COST_OF_LISTING", 4)
    some = np.array([*chance.sample(range(60), 10), *chance.sample(range(100, len(index)), 20)])
    given = {index.ids[row] for row in some if index.live[row]}
    everywhere, among_some = Matcher(index), Matcher(index, some)

    for _ in range(300):
        text, fits = draw_query(chance, chance.randrange(4))
        expected = sorted(drawn.paper.id for drawn in papers.values() if fits(drawn))
        assert sorted(index.ids[row] for row in everywhere.rows(parse(text))) == expected, text
        found = sorted(index.ids[row] for row in among_some.rows(parse(text)))
        assert found == [key for key in expected if key in given], text
        sizes.append(len(expected))
    assert sum(0 < size < COUNT for size in sizes) > 200
