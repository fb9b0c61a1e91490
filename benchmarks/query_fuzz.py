"""Gives random and mutated texts to the query's parser, and what it accepts to the matcher.

python -m benchmarks.query_fuzz [SECONDS [SEED]]

A text must be refused with an `InputError`, or be written back as the same query and be matched.
"""

import random
import re
import sys
import time
from collections import Counter, deque

from benchmarks import generated
from citewire.discovery.matching import Matcher
from citewire.index.index import Index
from citewire.model.errors import InputError
from citewire.model.query import LONGEST, is_plain, parse

_PIECES = [
    *("AND", "OR", "NOT", "and", "NEAR/2", *"-−–()\"“”*:,.?[]+#~\\'/_=\0\n\u200b\u0301\ud800"),
    *("title:", "abstract:", "author:", "cites:", "issn:", "venue:", "category:", "Title:"),
    *("[ti]", "[tiab]", "[au]", "[ta]", "[pt]", "bakax", "bak*", "Müller", "C++", "J", "王", "İ"),
    *("me", "10.1000/a(1)b", "2401.00001v2", "0028-0836", "00/7", "0000-0002-1825-0097", "name:"),
    *" " * 20,
]
_HUGE = [
    *(piece * (LONGEST // len(piece)) for piece in ("(", "-", "a ", "a(", "a[", "[a", '"', "a:")),
    *("(" * 1999 + "a" + ")" * 1999, "(" * 20 + "a " * 1900 + ")" * 20, "a OR " * 2_000_000),
]


def mutated(chance, text):
    for _ in range(chance.randint(1, 5)):
        start = chance.randint(0, len(text))
        end = start + chance.choice([0, 0, 0, 1, 5])
        any_character = chr(chance.randrange(chance.choice([0x80, 0x3000, 0x110000])))
        piece = chance.choice([*chance.choices(_PIECES, k=6), any_character, text[start:], ""])
        text = text[:start] + piece + text[end:]
    return text


def outcome(matcher, text):
    is_plain(text[:LONGEST])
    try:
        query = parse(text)
    except InputError as error:
        place = re.search(r"” at character (\d+)", str(error))
        if int(place[1]) <= len(text) if place else re.search("empty|up to", str(error)):
            return "refused"
        raise
    assert parse(str(query)) == query
    matcher.rows(query, own=["fictional:1"])
    return "accepted"


def fuzz(seconds, seed):
    chance, matcher = random.Random(seed), Matcher(Index.build(generated.papers(50)))
    counts, accepted, end = Counter(), deque([""], 1000), time.monotonic() + seconds
    slowest = 0
    for text in _HUGE:
        started = time.thread_time()
        assert outcome(matcher, text) == "refused"
        slowest = max(slowest, time.thread_time() - started)
    print(f"{len(_HUGE)} huge or deeply nested queries are refused within {1000 * slowest:.0f} ms")
    while time.monotonic() < end:
        text = mutated(chance, chance.choice(["", chance.choice(accepted)]))
        try:
            counts[result := outcome(matcher, text)] += 1
        except Exception as error:
            counts[result := "failed"] += 1
            print(f"{text!r}: {error!r}", flush=True)
        if result == "accepted" and len(text) < 100:
            accepted.append(text)
    print(dict(counts))
    return counts["failed"]


if __name__ == "__main__":
    given = [int(argument) for argument in sys.argv[1:]]
    sys.exit(bool(fuzz(*given, *[600, 1][len(given) :])))
