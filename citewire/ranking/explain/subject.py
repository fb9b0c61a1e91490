"""Sentences on what a paper's subject has in common with a reader's papers.

`similar` lists the reader's papers that are nearest to it, as rows with their cosines. `describe`
gives the words for one of those, such as `your paper “Gliders”`. No sentence repeats the
`heading` that the paper stands under.
"""

from collections.abc import Callable, Sequence
from itertools import islice

from citewire.index.index import Index
from citewire.index.subjects.subjects import Subject
from citewire.index.subjects.title_phrases import searchable
from citewire.index.wording import shared_terms
from citewire.index.words import words_of
from citewire.model.digest import Match

# These were chosen by reading reasons on arxiv-cs, vis and hep-th. Strengths are `shared_by`'s.
_CLEAR_SUBJECT = 1.3
_CLEAR_LINK = 0.13
"""The least strength of a subject times the papers' cosine."""
_FAINT_SUBJECT, _WORTH_MENTIONING = 0.6, 2.0
"""The least strength and specificity of a subject that both papers are said to mention."""
_UNRELATED, _CLEAR_COSINE = 0.04, 0.06
"""The least cosines for a loose link, and for a shared subject."""
_SAME_WORD = 5
"""Words that begin with so many equal letters are taken for forms of one."""
_TITLE_LENGTH = 110
_LINKS = {Match.STRONG: "Close to", Match.GOOD: "Related to", Match.LOOSE: "Loosely related to"}
NO_LINK = "No direct link to your interests."


def as_subject(phrase: str) -> Subject:
    """Return any words, such as a heading, in the form in which subjects are compared."""
    return Subject(searchable(phrase), phrase, 0)


def subject_sentence(
    index: Index,
    row: int,
    similar: Sequence[tuple[int, float]],
    describe: Callable[[int], str | None],
    heading: Subject | None = None,
) -> str:
    """Return the subject that the paper and one of those are both about, or "" if there is none.

    `describe` gives None for a paper that the previous sentence has named.
    """
    for seed, cosine in similar:
        if cosine < _CLEAR_COSINE:
            continue
        subject, strength = index.subjects.shared_by(row, seed, besides=heading)
        is_clear = strength >= _CLEAR_SUBJECT and strength * cosine >= _CLEAR_LINK
        if subject and is_clear and index.subjects.of(row).is_about(subject):
            if paper := describe(seed):
                return f"About {subject.spelling}, like {paper}."
            return f"Both are about {subject.spelling}."
    return ""


def link_sentence(
    index: Index,
    row: int,
    similar: Sequence[tuple[int, float]],
    describe: Callable[[int], str],
    match: Match,
    heading: Subject | None = None,
) -> str:
    """Return how near the paper is to one of those, in the words of its `match`, and in what."""
    if not similar or (match is Match.LOOSE and similar[0][1] < _UNRELATED):
        return NO_LINK
    seed, shared = _in_common(index, row, [seed for seed, _ in similar], heading)
    mention = f" Both mention {' and '.join(shared)}." if shared else ""
    return f"{_LINKS[match]} {describe(seed)}.{mention}"


def subjects_in_text(index: Index, row: int, text: str) -> list[str]:
    """Return up to two specific subjects that the paper and the text share, its title's first."""
    mentioned = searchable(text)
    named = [subject for subject in index.subjects.of(row).named if subject.key in mentioned]
    named.sort(key=lambda subject: (-subject.length, -subject.specificity))
    parts = index.vector_of(text).multiply(index.vectors[[row]]).tocsr()
    terms = parts.indices[(-parts.data).argsort(kind="stable")]
    phrases = (index.terms[term] for term in terms[index.terms.are_phrases(terms)].tolist())
    found = (*named, *map(index.subjects.called, phrases))
    return _different([s.spelling for s in found if s and s.specificity >= _WORTH_MENTIONING])


def _in_common(
    index: Index, row: int, seeds: Sequence[int], heading: Subject | None
) -> tuple[int, list[str]]:
    """Return the first of the seeds that shares a specific subject, with up to two such subjects.

    If none does, return the first seed, with the words of the titles that both papers use.
    Under a heading, such words would say less than the heading does, and are left out.
    """
    quoted: list[list[str]] = []
    for seed in seeds:
        named, strength = index.subjects.shared_by(row, seed, besides=heading)
        phrases, words = ([], []) if heading else shared_terms(index, row, seed)
        found = [named if strength >= _FAINT_SUBJECT else None]
        found += map(index.subjects.called, [*phrases, *words])
        if subjects := [s.spelling for s in found if s and s.specificity >= _WORTH_MENTIONING]:
            return seed, _different(subjects)
        quoted.append(words)
    return seeds[0], [f"“{word}”" for word in _different(quoted[0])]


def _different(phrases: Sequence[str]) -> list[str]:
    """Return the first phrase, and the next that has none of its words."""
    words = [{word[:_SAME_WORD] for word in words_of(phrase)[:-1]} for phrase in phrases]
    rest = (p for p, theirs in zip(phrases, words, strict=True) if theirs.isdisjoint(words[0]))
    return [*phrases[:1], *islice(rest, 1)]


def quoted_title(index: Index, row: int, length: int = _TITLE_LENGTH) -> str:
    """Return a paper's title in quotation marks, cut at a word if it is long."""
    title = " ".join(index.titles[row].split()).rstrip(".") or index.ids[row]
    if len(title) > length:
        title = title[:length].rsplit(" ", 1)[0] + "…"
    return f"“{title}”"
