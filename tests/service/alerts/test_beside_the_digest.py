"""How alerts' hits and a digest's own papers share one mail. All papers are fictional."""

from dataclasses import replace

import pytest

from citewire.service import privacy
from citewire.service.digests import build

DRAGONS = "Wingbeat telemetry for juvenile dragons"


def test_hits_stand_outside_the_ten_places_in_the_order_of_the_ranking(ada, literature):
    models = [paper for paper in literature if "dragon" in paper.title.lower()][-14:]
    ada.add(
        [ada.paper(f"{p.title} {n}", abstract=p.abstract) for n, p in enumerate(models)]
        + [ada.paper(f"Scone {n} with jam") for n in range(30)]
        + [ada.paper(f"{DRAGONS} with jam")]
    )
    ada.alert("jam")

    [digest] = build.preview(ada.app, [ada.subscriber()], None)

    [alert] = digest.alerts
    assert (len(digest.items), alert.count) == (10, 31)
    assert alert.hits[0].paper.title == f"{DRAGONS} with jam"
    assert not any("jam" in item.paper.title for item in digest.all_items)


def test_following_a_whole_category_leaves_the_digest_its_best_papers(ada, literature):
    models = [paper for paper in literature if "dragon" in paper.title.lower()][-14:]
    papers = [ada.paper(f"{p.title} {n}", abstract=p.abstract) for n, p in enumerate(models)]
    ada.add([replace(paper, categories=("cs.CL",)) for paper in papers])
    [before] = build.preview(ada.app, [ada.subscriber()], None)
    ada.follow("category", "cs.CL")

    [after] = build.preview(ada.app, [ada.subscriber()], None)

    assert (after.items, len(after.items), after.alerts[0].count) == (before.items, 10, 14)
    [letter] = ada.later(weeks=1)
    assert sorted(letter.titles + letter.hits) == sorted(paper.title for paper in papers)


def test_a_first_digest_ranks_hits_that_are_older_than_its_own_papers(ada):
    ada.subscribe(email="again@example.org")
    ada.alert("jam", email="again@example.org")
    old = [ada.paper(title, date="2026-06-01") for title in ("Jam", f"{DRAGONS} with jam")]
    ada.add([*old, ada.paper("Jam today")])

    [digest] = build.preview(ada.app, [ada.subscriber("again@example.org")], None)

    assert digest.alerts[-1].hits[0].paper.title == f"{DRAGONS} with jam"


@pytest.mark.parametrize("since", [None, "2026-08-13"])
def test_what_is_never_recommended_is_still_a_hit(ada, own, since):
    ada.alert("jam")
    editorial = ada.paper(f"Editorial: {DRAGONS}", references=(own.id,))
    erratum, withdrawn = ada.paper("Erratum to: Jam"), ada.paper("Blue jam", withdrawn=True)
    ada.add([editorial, erratum, withdrawn, ada.paper(f"Erratum to: {DRAGONS}")])

    [built] = build.build_now(ada.app, [ada.subscriber().id], since)

    hits = [{hit.paper.id for hit in alert.hits} for alert in built.digest.alerts]
    assert hits == [{editorial.id}, {erratum.id, withdrawn.id}]
    assert not any(DRAGONS in item.paper.title for item in built.digest.all_items)
    assert ada.later()[0].html.count("Withdrawn or retracted") == 1
    in_chat = privacy.shared_hits(built.digest.alerts)
    assert [item.paper.id for item in in_chat if "Withdrawn" in item.why] == [withdrawn.id]


def test_the_mail_names_an_alert_that_the_engine_has_come_to_refuse(ada, brought):
    ada.alert('"con* con7"', "Cons")
    ada.alert("word")
    ada.add([ada.paper("Words", abstract=" ".join(f"con{n}" for n in range(17_000)))])

    assert brought(weeks=1) == {"word": ["Words"]}
    assert "now fits too many words: “Cons”" in ada.letters[0].html
