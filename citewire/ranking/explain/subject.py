"""Sentences on what a paper's subject has in common with a reader's papers.

`similar` lists the reader's papers that are nearest to it, as rows with their cosines. `describe`
gives the words for one of those, such as `your paper “Gliders”`.
"""

from collections.abc import Callable, Sequence

from citewire.index.index import Index
from citewire.index.wording import close_in_wording

# These were chosen by reading reasons on arxiv-cs, vis and hep-th. Strengths are `shared_by`'s.
_CLEAR_SUBJECT = 1.3
_CLEAR_LINK = 0.13
"""The least strength of a subject times the papers' cosine."""
_FAINT_SUBJECT, _WORTH_MENTIONING = 0.7, 2.5
"""The least strength and specificity of a subject that is given for a loose link."""
_UNRELATED, _CLEAR_COSINE, _CLOSE_COSINE = 0.04, 0.06, 0.11
"""The least cosines for a loose link, for a shared subject, and for "close"."""
_TITLE_LENGTH = 110
NO_LINK = "No direct link to your interests."


def subject_sentence(
    index: Index,
    row: int,
    similar: Sequence[tuple[int, float]],
    describe: Callable[[int], str | None],
) -> str:
    """Return the shared subject and the nearest paper that has it, or "" if the link is loose.

    `describe` gives None for a paper that the previous sentence has named.
    """
    for seed, cosine in similar:
        if cosine < _CLEAR_COSINE:
            continue
        subject, strength = index.subjects.shared_by(row, seed)
        if subject and strength >= _CLEAR_SUBJECT and strength * cosine >= _CLEAR_LINK:
            if paper := describe(seed):
                return f"About {subject.spelling}, like {paper}."
            return f"Both are about {subject.spelling}."
    for seed, cosine in similar:
        if cosine >= _CLOSE_COSINE and close_in_wording(index, row, seed):
            return f"Close to {paper}." if (paper := describe(seed)) else ""
    return ""


def weak_link_sentence(
    index: Index, row: int, similar: Sequence[tuple[int, float]], describe: Callable[[int], str]
) -> str:
    """Return a sentence that admits that the link is loose, or that there is none."""
    if not similar or similar[0][1] < _UNRELATED:
        return NO_LINK
    seed, cosine = similar[0]
    loose = f"Loosely related to {describe(seed)}."
    if cosine < _CLEAR_COSINE:
        return loose
    subject, strength = index.subjects.shared_by(row, seed)
    if subject and strength >= _FAINT_SUBJECT and subject.specificity >= _WORTH_MENTIONING:
        return f"{loose} Both mention {subject.spelling}."
    return loose


def quoted_title(index: Index, row: int, length: int = _TITLE_LENGTH) -> str:
    """Return a paper's title in quotation marks, cut at a word if it is long."""
    title = " ".join(index.titles[row].split()).rstrip(".") or index.ids[row]
    if len(title) > length:
        title = title[:length].rsplit(" ", 1)[0] + "…"
    return f"“{title}”"
