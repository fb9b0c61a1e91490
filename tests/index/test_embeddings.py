"""The sentence model, and the store of its vectors."""

import logging
import sys

import pytest

from citewire.index.embeddings import Embeddings, load_embeddings
from citewire.ranking.profile import Profile
from tests.fictional import NEW, bag_of_words, paper, ranker_of


def test_a_text_is_embedded_once_and_kept(tmp_path):
    asked = []
    for _ in range(2):
        kept = Embeddings(lambda text: asked.append(text) or bag_of_words(text), tmp_path / "kept")
        vectors = kept.vectors(["fog", "snow", "fog"])
    assert [text for text in asked if text] == ["fog", "snow"]
    assert (vectors**2).sum(axis=1) == pytest.approx([1, 1, 1], abs=1e-2)


def test_meaning_raises_a_paper_that_shares_no_word(tmp_path):
    embeddings = Embeddings(lambda text: bag_of_words(text.replace("Mist", "Fog")), tmp_path / "k")
    papers = [paper("own", "Fog"), paper("a", "Bread", date=NEW), paper("b", "Mist", date=NEW)]
    profiles = [Profile(None, ["own"])]
    assert ranker_of(papers).order(profiles) == [["a", "b"]]
    assert ranker_of(papers, embeddings=embeddings).order(profiles) == [["b", "a"]]


@pytest.mark.parametrize(
    ("model", "hidden", "said"),
    [
        ("", None, "CITEWIRE_EMBEDDING_MODEL is off"),
        ("fictional/model", "onnxruntime", "onnxruntime is not installed"),
        ("fictional/model", None, "cannot load fictional/model: it is not on this machine"),
    ],
)
def test_ranking_goes_on_without_a_model_and_says_so_once(
    model, hidden, said, tmp_path, caplog, monkeypatch
):
    if hidden:
        monkeypatch.setitem(sys.modules, hidden, None)
    with caplog.at_level(logging.INFO, "citewire"):
        assert [load_embeddings(model, tmp_path, offline=True) for _ in range(2)] == [None, None]
    assert caplog.text.count(said) == 1


def test_the_real_model_knows_synonyms(tmp_path):
    embeddings = load_embeddings("Xenova/all-MiniLM-L6-v2", tmp_path, offline=True)
    if embeddings is None:
        pytest.skip("needs the model in the Hugging Face cache")
    car, automobile, bread = embeddings.vectors(["A fast car", "Quick automobiles", "Rye bread"])
    assert car @ automobile > car @ bread + 0.3
