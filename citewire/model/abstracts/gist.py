"""Picks the two sentences of an abstract that best say what was done and what was found."""

import re
from functools import lru_cache
from itertools import combinations

from citewire.model.abstracts.cues import PROPOSE, chances
from citewire.model.abstracts.sentences import sentences_of
from citewire.model.abstracts.standalone import needs_more, spelled_out, whole, without_lead_in

_NEW_THING, _AIM, _DANGLING, _LEAST_WORTH = 1, 0.35, -0.3, 0.07
"""The main finding is worth 1. An aim is worth less, since the title mostly gives it."""


@lru_cache(maxsize=8192)  # A week's papers recur in many digests.
def gist(title: str, abstract: str | None) -> str:
    """Return what a paper did and its main result. A second result may take an aim's place."""
    sentences = sentences_of(abstract)
    if not sentences:
        return ""
    worths = [
        found + done * (_NEW_THING if re.search(PROPOSE, text) else _AIM)
        for (text, _), done, found in zip(sentences, *chances(title, sentences), strict=True)
    ]
    likely = sorted({0, *sorted(range(len(sentences)), key=worths.__getitem__)[-4:]})
    texts = {place: without_lead_in(sentences[place].text) for place in likely}

    def worth(choice: tuple[int, ...]) -> float:
        total, told = -_LEAST_WORTH * len(choice), ""
        for place in choice:
            follows = place == 0 or place - 1 in choice
            total += _DANGLING if not follows and needs_more(texts[place], told) else worths[place]
            told += f" {texts[place]}"
        return total

    best = max([*combinations(likely, 1), *combinations(likely, 2)], key=worth)
    chosen = " ".join(whole(texts[place]) for place in best)
    return spelled_out(chosen, " ".join(text for text, _ in sentences))
