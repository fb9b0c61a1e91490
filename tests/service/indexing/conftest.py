import pytest

from citewire.index import sentence_model
from tests.fictional import bag_of_words


@pytest.fixture
def embedded(monkeypatch):
    """The texts that a stand-in for the model was given."""
    texts = []

    def embed(text):
        texts.extend(filter(None, [text]))
        return bag_of_words(text)

    monkeypatch.setattr(sentence_model, "load", lambda model, offline: embed)
    return texts
