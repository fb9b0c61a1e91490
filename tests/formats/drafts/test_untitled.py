"""References in styles that print no titles. All the papers are fictional."""

import pytest

from citewire.service.privacy import searchable_references
from tests.formats.documents import ABSTRACT, TITLE
from tests.formats.drafts.test_tex import document, read

STYLES = {
    "C. Reed and D. Fen, Phys. Rev. D 55, 5112 (1997).": "Phys. Rev. D 55, 5112",
    "C. Reed and D. Fen, Nature 12, 2004 (1997).": "Nature 12, 2004",
    "C. Reed and D. Fen, Nucl. Phys. B443 (1997) 85.": "Nucl. Phys. B443 85",
    "C. Reed and D. Fen, J. High Energy Phys. 05, 012 (1997).": "J. High Energy Phys. 05, 012",
    "C. Reed, D. Fen, Chem. Commun., 1997, 25, 1601.": "Chem. Commun., 25, 1601",
    "Reed, C.; Fen, D. J. Am. Chem. Soc. 1997, 126, 1234.": "J. Am. Chem. Soc., 126, 1234",
    "Reed, C.; Fen, D. Nano Lett. 1997, 4, 12.": "Nano Lett., 4, 12",
    "Reed, C., & Fen, D. 1997, ApJ, 490, 493": "ApJ, 490, 493",
    "Reed C., Fen D., 1997, MNRAS, 443, 85": "MNRAS, 443, 85",
    "Reed, C., and D. Fen (1997), Rev. Mod. Phys. 69, 315.": "Rev. Mod. Phys. 69, 315",
}


def listed(*entries):
    items = "".join(rf"\bibitem{{k{n}}} {entry} " for n, entry in enumerate(entries))
    return document(rf"\begin{{thebibliography}}{{9}}{items}\end{{thebibliography}}")


def pasted(*entries):
    return "\n".join([TITLE, "", "Abstract", ABSTRACT, "", "References", *entries])


def described(draft):
    return [(p.title, [a.name for a in p.authors], p.venue, p.year) for p in draft.references]


@pytest.mark.parametrize("form", [listed, pasted])
@pytest.mark.parametrize(("entry", "venue"), STYLES.items())
def test_each_has_its_authors_its_venue_and_its_year(form, entry, venue):
    draft = read(form(entry, entry.replace("Reed", "Oak")), names=[""])
    assert described(draft) == [
        ("", [first, "D. Fen"], venue, 1997) for first in ("C. Reed", "C. Oak")
    ]
    assert draft.remarks[0].startswith("References without a title, DOI or arXiv id: 2.")
    assert searchable_references(draft) == []


@pytest.mark.parametrize("form", [listed, pasted])
@pytest.mark.parametrize("joined", ["{}; {}.", "(a) {}. (b) {}."])
def test_references_that_share_a_number_are_each_counted(form, joined):
    entry = joined.format("C. Reed, Phys. Rev. D 5, 1 (1997)", "C. Reed, Phys. Rev. D 6, 2 (1997)")
    draft = read(form("[1] " * (form is pasted) + entry), names=[""])
    assert [paper.venue for paper in draft.references] == ["Phys. Rev. D 5, 1", "Phys. Rev. D 6, 2"]


def test_a_short_title_is_not_taken_for_a_journal():
    draft = read(listed("Reed, C. Moth Flight. Nature 521, 436 (2015)."))
    assert [paper.title for paper in draft.references] == ["Moth Flight"]


def test_an_entry_of_a_bib_needs_no_title_and_a_footnote_is_reported():
    bib = "@article{a, author={Reed, C.}, journal={Phys. Rev. D}, year=1997}"
    draft = read(listed("We thank the moths.").replace(r"\maketitle", r"\cite{a}"), bib)
    assert described(draft) == [("", ["C. Reed"], "Phys. Rev. D", 1997)]
    assert draft.remarks[0].startswith("No paper was recognised in 1 reference: k0.")
