"""Topics from other fields, on a catalog of real papers in computer science."""

import gzip
from dataclasses import replace

from citewire.formats.files import read_path
from citewire.model.digest import Match
from citewire.model.subscription import Applicant
from citewire.service.digests import build
from citewire.service.subscribers import topics
from citewire.service.subscribers.subscribe import subscribe

UNCOVERED = [
    "long covid",
    "coral reef bleaching",
    "migraine prevention",
    "foster parenting",
    "minimum wage",
    "service learning",
    "gut microbiome",
    "heart failure",
    "soil carbon",
    "bird migration",
    "medieval trade",
    "back pain",
    "dark matter halos",
    "antibiotic resistance",
    "teacher training",
    "interest rates",
    "perovskite solar cells",
    "asylum detention",
    "forest fire ecology",
    "stem cell therapy",
]
COVERED = ["long video understanding", "gaussian splatting", "retrieval augmented generation"]


def test_no_paper_is_a_good_match_and_each_answer_says_what_happens_next(online, shared, tmp_path):
    with gzip.open(shared / "corpora" / "arxiv-cs.jsonl.gz", "rb") as lines:
        (week := tmp_path / "week").write_bytes(b"".join(x for x in lines if b'"2026-03-0' in x))
    with read_path(week) as contents:
        online.add([replace(paper, date=str(online.time.now.date())) for paper in contents.records])
    rows = [
        subscribe(online.app, Applicant(interests=interests), f"reader{number}@example.org")
        for number, topic in enumerate([*UNCOVERED, *COVERED])
        if (interests := topics.interests_for(online.app, [topic]))
    ]

    digests = dict(zip([*UNCOVERED, *COVERED], build.preview(online.app, rows, None), strict=True))

    good = {t: [i for i in d.all_items if i.match is not Match.LOOSE] for t, d in digests.items()}
    assert [topic for topic in digests if good[topic]] == COVERED
    assert all(len(good[topic]) >= 10 and not digests[topic].unmatched for topic in COVERED)
    assert digests["long covid"].all_items == []
    for topic in UNCOVERED:
        [answer] = digests[topic].unmatched
        assert "come within the hour" in answer or "to find the categories to watch" in answer
