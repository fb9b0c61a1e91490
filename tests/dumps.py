"""A DBLP dump of fictional records, in the real one's encoding and order."""

import gzip
import random

_SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprstvz" for vowel in "aiou"]


def word(number):
    """A different word for each number."""
    rest, last = divmod(number, len(_SYLLABLES))
    return (word(rest) if rest else "") + _SYLLABLES[last]


def name(person):
    return f"{word(person % 997).title()} {word(person).title()}{'&ouml;' * (person % 9 == 0)}"


def write_dump(path, records):
    """A third of the records are people, who come last. One paper in five has a CoRR twin."""
    people = records // 3
    with gzip.open(path, "wt", encoding="latin-1", compresslevel=1) as file:
        file.write('<?xml version="1.0" encoding="ISO-8859-1"?>\n')
        file.write('<!DOCTYPE dblp SYSTEM "dblp.dtd">\n<dblp>\n')
        file.writelines(_paper(number, people) for number in range(records - people))
        file.writelines(
            f'<www key="homepages/00/{person}"><author>{name(person)}</author></www>\n'
            for person in range(people)
        )
        file.write("</dblp>\n")


def _paper(number, people):
    twin = number % 6 == 5
    chance = random.Random(number - twin)
    authors = chance.sample(range(people), chance.randint(1, 6))
    fields = "".join(f"<author>{name(author)}</author>" for author in authors)
    fields += f"<title>{' '.join(word(chance.randrange(30_000)) for _ in range(9))}.</title>"
    fields += f"<year>{chance.randint(1990, 2025)}</year>"
    if twin:
        arxiv_id = f"{10 + number // 10**5}01.{number % 10**5:05}"
        fields += f"<journal>CoRR</journal><volume>abs/{arxiv_id}</volume>"
        return f'<article key="journals/corr/P{number}">{fields}</article>\n'
    venue = word(chance.randrange(3000))
    fields += f"<booktitle>{venue}</booktitle><ee>https://doi.org/10.5555/{venue}.{number}</ee>"
    return f'<inproceedings key="conf/{venue}/P{number}">{fields}</inproceedings>\n'
