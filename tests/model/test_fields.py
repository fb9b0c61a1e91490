import pytest

from citewire.model import arxiv_categories, fields, identifiers
from citewire.model.errors import InputError
from citewire.sources import biorxiv


def test_every_field_has_sources_with_valid_codes_and_issns():
    for field in fields.every().values():
        assert field.categories or field.journals
        assert list(map(identifiers.issn, field.journals)) == list(field.journals)
        assert all(
            biorxiv.is_category(c) or c in arxiv_categories.names() for c in field.categories
        )


@pytest.mark.parametrize(
    ("topic", "keys"),
    [
        ("Long COVID", ["infections"]),
        ("coral reefs and their bleaching", ["ecology"]),
        ("service-learning", ["education"]),
        ("minimum wages", ["economics"]),
        ("appendicitis", ["medicine"]),
        ("insulin and diet in heart failure", ["metabolism", "cardiology"]),
        ("attention in long videos", []),
        ("random forests for policy learning", []),
    ],
)
def test_a_topic_leads_to_its_fields(topic, keys):
    assert [field.key for field in fields.of_topic(topic)] == keys


def test_a_field_is_found_by_key_or_name_and_a_near_one_is_suggested():
    assert fields.named("Public Health") == fields.named("public health and nursing")
    with pytest.raises(InputError, match=r"no field called “oncology”\. Did you mean cancer\?"):
        fields.named("oncology")
