import pytest

from citewire.model.paper import Paper
from citewire.model.people import Author
from citewire.model.rules import Rule, Topic, Traits, apply

FICTIONAL = Paper(
    id="fictional:1",
    title="Chaining Wing-Beats",
    abstract="On large dragons.",
    authors=(Author("Zoë Fictional 0002", "00/7"),),
    venue="Dragon Flight (2)",
    stream="conf/df",
    categories=("cs.AI",),
)


@pytest.mark.parametrize(
    ("topic", "value", "expected"),
    [
        (Topic.AUTHOR, "zoe fictional", True),
        (Topic.AUTHOR, "00/7", True),
        (Topic.AUTHOR, "Zoë Fictional 0001", False),
        (Topic.AUTHOR, "Zoë", False),
        (Topic.VENUE, "dragon flight", True),
        (Topic.VENUE, "conf/df", True),
        (Topic.VENUE, "drag", False),
        (Topic.CATEGORY, "cs", True),
        (Topic.CATEGORY, "cs.CL", False),
        (Topic.KEYWORD, "wing beat", True),
        (Topic.KEYWORD, "Large Dragon", True),
        (Topic.KEYWORD, "AI", False),
    ],
)
def test_a_rule_matches_whole_names_and_words(topic, value, expected):
    assert Rule(topic, value, follow=True).matches(Traits(FICTIONAL)) is expected


def test_muting_wins_over_following():
    rules = [
        Rule(Topic.CATEGORY, "cs.AI", follow=True),
        Rule(Topic.KEYWORD, "dragon", follow=False),
    ]
    ruling = apply({rule: ["fictional:1"] for rule in rules})
    assert (ruling.muted, ruling.followed) == ({"fictional:1"}, {})
