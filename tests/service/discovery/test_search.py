from dataclasses import replace

import numpy as np
import pytest

from citewire.model.errors import InputError
from citewire.service.discovery import search as searching
from citewire.service.discovery.search import search

KITES, FOG, ALL = "Kites in électric storms", "Fog and its kites", "Scones are all you need"


@pytest.fixture
def app(world):
    world.add(
        [
            world.paper(
                KITES,
                "Jürgen Müller",
                id="2501.00001",
                date="2025-01-31",
                categories=("cs.RO", "cs.AI"),
            ),
            world.paper(
                FOG, "Ivo Fictional", date="2024", venue="Kite Symposium", stream="conf/kites"
            ),
            world.paper(ALL, abstract="A storm of scones, and one kite.", categories=("cs.AI",)),
            world.paper("Scones that need scones", venue="Bakery Letters", categories=("cs.AI",)),
        ]
    )
    return world.app


def titles(app, query, **filters):
    return [paper.title for paper in search(app, query, **filters).papers]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("STORM electric kite", [KITES]),
        ("storms kites", [KITES, ALL]),
        ("mueller", [KITES]),
        ("Muller, Jurgen", [KITES]),
        ("kites fictional", [FOG]),
        ("all you need scones", [ALL, "Scones that need scones"]),
        ("https://arxiv.org/abs/2501.00001v2", [KITES]),
    ],
)
def test_words_are_found_in_any_order_and_spelling_and_titles_lead(app, query, expected):
    assert titles(app, query) == expected


def test_a_mistyped_word_is_named_and_the_others_still_find_the_paper(app):
    found = search(app, "kites electric stroms")
    assert ([p.title for p in found.papers], found.missing_words) == ([KITES], ["stroms"])


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ({"since": "2025-01-31", "until": "2025-01-31"}, {KITES}),
        ({"since": "2025-02-01"}, {ALL}),
        ({"since": "2024-06-01", "until": "2025"}, {KITES, FOG}),
        ({"until": "2024"}, {FOG}),
        ({"venue": "cs.ro"}, {KITES}),
        ({"venue": "cs.AI"}, {KITES, ALL}),
        ({"venue": "symposium"}, {FOG}),
        ({"venue": "conf/kites"}, {FOG}),
        ({"venue": "bakery"}, set()),
    ],
)
def test_filters_for_date_and_venue(app, filters, expected):
    assert set(titles(app, "kites", **filters)) == expected


@pytest.mark.parametrize(
    ("filters", "said"),
    [
        ({"since": "May"}, "YYYY"),
        ({"venue": "Nope"}, "no papers from “Nope”"),
        ({"since": "2026", "until": "2025-06-30"}, "2026, is after the last, 2025-06-30"),
    ],
)
def test_a_wrong_filter_is_explained(app, filters, said):
    with pytest.raises(InputError, match=said):
        search(app, "kites", **filters)


def test_a_paper_that_is_close_in_meaning_is_found_without_any_of_the_words(app, monkeypatch):
    def closest(app, index, text, most):
        return np.concatenate([index.rows([f"fictional:{t}"]) for t in (FOG, ALL)]), np.array(
            [0.6, 0.2]
        )

    monkeypatch.setattr(searching, "closest_in_meaning", closest)
    assert titles(app, "mist") == [FOG]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("kites NOT storm", {FOG}),
        ("kites -fog", {KITES, ALL}),
        ("“electric storm”[ti] OR venue:bakery", {KITES, "Scones that need scones"}),
        ("kites -fog " + "-mist " * 100, {KITES, ALL}),
    ],
    ids=range(4),
)
def test_an_operator_gives_exactly_the_papers_that_fit(app, query, expected):
    found = search(app, query)
    assert ({paper.title for paper in found.papers}, found.total) == (expected, len(expected))


def test_an_exact_query_obeys_the_filters_and_names_the_terms_that_no_paper_has(app):
    found = search(app, "kites OR category:cs.XX NOT hail", until="2024")
    assert ([p.title for p in found.papers], found.missing_words) == ([FOG], ["category:cs.XX"])


def test_exact_queries_and_ids_also_find_what_is_never_recommended(world):
    withdrawn, editorial = "Kites that never flew", "Editorial: kites"
    world.add([world.paper(FOG), world.paper(editorial)])
    world.add([world.paper(withdrawn, id="2501.00002", withdrawn=True)])
    assert set(titles(world.app, "title:kites")) == {FOG, withdrawn, editorial}
    assert titles(world.app, "2501.00002") == [withdrawn]
    assert titles(world.app, "kites") == [FOG]


def test_an_operator_in_lower_case_is_pointed_out(app):
    assert "write NOT" in search(app, "kites not fog").advice
    assert search(app, "fog and kites").advice == ""


def test_only_plain_words_have_a_limit(world):
    world.add([world.paper(f"Kites of sort {number}") for number in range(230)])
    assert search(world.app, "kites").total == 200
    assert len(search(world.app, "title:kites", limit=10**9).papers) == 230
    assert len(search(world.app, "title:kites", offset=220).papers) == 10


def test_a_full_name_finds_its_author_and_not_coauthors_with_its_parts(world):
    world.add(
        [
            world.paper("Early kites", "Li Zhang", date="2020"),
            world.paper("Late kites", "Bo Chen", "Li Zhang", date="2021"),
            world.paper("Scones", "Li Wang", "Wei Zhang"),
            world.paper("In honour of Li Zhang", "Bo Chen"),
        ]
    )
    found = search(world.app, "li zhang")
    assert [(a.name, paper.title) for a, paper in found.authors] == [("Li Zhang", "Late kites")]
    assert [p.title for p in found.papers] == ["Late kites", "Early kites", "In honour of Li Zhang"]
    assert search(world.app, "l zhang").authors == []


def test_a_pasted_title_is_found_though_it_looks_like_a_query(world):
    pasted = ["Fog is NOT all you need", 'The 5" kite', "RRT* for kites -a review"]
    world.add([world.paper(title) for title in pasted])
    assert [titles(world.app, title)[0] for title in pasted] == pasted


def test_plain_words_keep_the_signs_of_a_language(world):
    world.add([world.paper(title) for title in ("Kites in C++", "Fog in C#", "Vitamin C")])
    assert titles(world.app, "C++") == ["Kites in C++"]
    assert titles(world.app, "c#") == ["Fog in C#"]


def test_citers_are_found_by_any_id_after_a_merge(world):
    preprint = world.paper(KITES, "Ivo Fictional", id="2501.00001")
    world.add([preprint, world.paper(FOG, references=("10.5555/kites",))])
    assert titles(world.app, "cites:2501.00001") == []
    world.add([replace(preprint, id="10.5555/kites", aliases=("2501.00001",))])
    assert titles(world.app, "cites:arxiv.org/abs/2501.00001v3") == [FOG]
