"""Translating queries for Europe PMC. All papers and people are fictional."""

import datetime
import random

import pytest

from citewire.discovery.matching import Matcher
from citewire.index.index import Index
from citewire.model.query import parse
from citewire.sources.europe_pmc_searches import searches
from tests.fictional import issn, paper

DAY = datetime.date(2026, 8, 13)
WORDS = ["moss", "mosses", "study", "studies", "roof", "roofs", "of", "Sjögren", "C++", "IL-6"]
WORDS += ["β-moss", "beta", "virus", "viruses", "roof's"]
NAMES = ["Ada B. Quill", "Wei Li", "Jo van Müller"]
TERMS = [
    *WORDS,
    *('"moss of roofs"', '"roof study"', "title:studies", "abstract:roof", "stud*", "mosses*"),
    *('"roof stud*"', "Quill AB[au]", "author:Mueller", 'author:"li w"', 'author:"Wei Li"'),
]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("title:mosses", ['(TITLE:"mosses" OR TITLE:"moss" OR TITLE:"mosse")']),
        ("triptan* NOT secret", ["TITLE_ABS:triptan*"]),
        (f"triptan* issn:{issn(1)} cites:me", ["TITLE_ABS:triptan*"]),
        (f"triptan* OR issn:{issn(1)}", ["TITLE_ABS:triptan*"]),
        ("Quill AB[au] AND abstract:fern*", ['(AUTH:"quill" AND ABSTRACT:fern*)']),
        ("category:cs.CL", []),
        ("moss OR NOT fern", []),
    ],
)
def test_only_what_narrows_the_search_is_sent(query, expected):
    assert searches(parse(query)) == expected


def test_a_phrase_cannot_add_a_clause():
    [search] = searches(parse(r'"x\ ) OR (SRC:PAT"'))
    assert ("SRC" in search, "\\" in search, search.count("(") - search.count(")")) == (0, 0, 0)


def test_a_long_query_becomes_several_searches_that_keep_every_word():
    drugs = [f"drug{number}" for number in range(150)]
    found = searches(parse(f"migrain* AND ({' OR '.join(drugs)})"))
    assert max(map(len, found)) <= 2400
    assert all("migrain*" in search for search in found)
    assert all(f'"{drug}"' in " ".join(found) for drug in drugs)


def test_the_searches_bring_every_paper_that_the_matcher_finds(services, clients):
    chance = random.Random(1)

    def text():
        return " ".join(chance.choices(WORDS, k=3))

    def query(depth):
        if not depth:
            return chance.choice(TERMS)
        operator = chance.choice(["AND", "OR", "NOT"])
        return f"({query(depth - 1)}) {operator} ({query(chance.randrange(depth))})"

    papers = [
        paper(f"pmid:{n}", text(), chance.choice(NAMES), str(DAY), abstract=text())
        for n in range(1, 40)
    ]
    services.publish(papers)
    index, compared = Index.build(papers), 0
    for asked in map(parse, [*TERMS, *(query(2) for _ in range(80))]):
        if translated := searches(asked):
            pages = (clients.europe_pmc.indexed(search, DAY, DAY, None) for search in translated)
            brought = {found.id for page in pages for found in page.papers}
            hits = {index.ids[row] for row in Matcher(index).rows(asked)}
            assert hits <= brought, asked
            compared += bool(hits)
    assert compared > 60
