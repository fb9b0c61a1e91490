"""The few subjects by which a reader would name what one paper is about."""

from citewire.index.index import Index
from citewire.index.subjects.subjects import PaperSubjects, Subject
from citewire.index.subjects.title_phrases import LONGEST_SUBJECT, noun_phrases

# These were chosen by reading the subjects of papers of arxiv-cs.
_LEAST_IN_TITLE, _LEAST_IN_ABSTRACT = 2, 3
"""The least specificities, which leave out subjects as wide as "language models"."""


def main_subjects(index: Index, row: int) -> list[Subject]:
    """Return the subjects that the paper is about, the best first.

    They are those of its title and abstract that several titles name. A paper on a subject that
    is rare in the catalog has none, and gets the phrases that its title and abstract share.
    """
    paper = index.subjects.of(row)
    phrases = (
        " ".join(words[start : start + length])
        for words in (*noun_phrases(index.titles[row]), *noun_phrases(index.abstracts[row]))
        for start in range(len(words))
        for length in range(1, LONGEST_SUBJECT + 1)
    )
    known = dict.fromkeys(filter(None, map(index.subjects.called, phrases)))
    found = [subject for subject in known if _is_main(paper, subject)] or [
        subject
        for subject in paper.named
        if subject not in known and subject.key in (paper.abstract or paper.title)
    ]
    return sorted(found, key=lambda s: paper.weight_of(s) ** 2 * s.specificity, reverse=True)


def _is_main(paper: PaperSubjects, subject: Subject) -> bool:
    if not paper.is_about(subject):
        return False
    if subject in paper.named:
        return subject.specificity >= _LEAST_IN_TITLE
    return " " in subject.spelling and subject.specificity >= _LEAST_IN_ABSTRACT
