"""The few subjects by which a reader would name what one paper is about."""

from citewire.index.index import Index
from citewire.index.subjects.subjects import Subject
from citewire.index.subjects.title_phrases import LONGEST_SUBJECT, noun_phrases

# These were chosen by reading the subjects of papers of arxiv-cs.
_LEAST_IN_TITLE, _LEAST_IN_ABSTRACT = 2, 3
"""The least specificities. They leave out "language models", and an abstract's "trade-offs"."""


def main_subjects(index: Index, row: int) -> list[Subject]:
    """Return the subjects that the paper is about and that several titles name, the best first.

    They are also looked for in the abstract, since many titles have only phrases of their own.
    """
    paper = index.subjects.of(row)
    phrases = (
        " ".join(words[start : start + length])
        for words in (*noun_phrases(index.titles[row]), *noun_phrases(index.abstracts[row]))
        for start in range(len(words))
        for length in range(1, LONGEST_SUBJECT + 1)
    )
    known = dict.fromkeys(filter(None, map(index.subjects.called, phrases)))
    found = [
        subject
        for subject in filter(paper.is_about, known)
        if subject.specificity
        >= (_LEAST_IN_TITLE if subject in paper.named else _LEAST_IN_ABSTRACT)
    ]
    return sorted(found, key=lambda s: paper.weight_of(s) ** 2 * s.specificity, reverse=True)
