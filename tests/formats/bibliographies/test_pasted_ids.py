"""Identifiers in what people paste. The papers are fictional."""

import pytest

from citewire.formats.bibliographies import id_list
from citewire.formats.bibliographies.pasted_ids import identifier_in


@pytest.mark.parametrize(
    ("typed", "identifier"),
    [
        (" arXiv:2403.90116v2 ", "2403.90116"),
        ("https://arxiv.org/pdf/2403.90116v2.pdf", "2403.90116"),
        ("https://huggingface.co/papers/2403.90116", "2403.90116"),
        ("doi: 10.5555/Moths", "10.5555/moths"),
        ("https://journal.example/doi/full/10.5555/moths?via=mail", "10.5555/moths"),
        ("www.nature.com/articles/s99999-026-00001-1.pdf#Sec2", "10.1038/s99999-026-00001-1"),
        (
            "https://www.biorxiv.org/content/10.1101/2026.01.01.900001v2",
            "10.1101/2026.01.01.900001",
        ),
        ("PMID: 123", "pmid:123"),
        ("91234567", "pmid:91234567"),
        ("https://pubmed.ncbi.nlm.nih.gov/91234567/", "pmid:91234567"),
        ("https://openalex.org/works/w9000000001", "openalex:W9000000001"),
        (f"https://www.semanticscholar.org/paper/Moths/{'a' * 40}", f"s2:{'a' * 40}"),
        ("doi: 10.5555/moths.", "10.5555/moths"),
        ("PMID: 91234567.", "pmid:91234567"),
        ("<https://doi.org/10.5555/moths>", "10.5555/moths"),
        ("10.5555/0011-7471(64)90001-4", "10.5555/0011-7471(64)90001-4"),
        (
            "10.5555/(SICI)1-2(1999)5:1<1::AID>3.0.CO;2-#",
            "10.5555/(sici)1-2(1999)5:1<1::aid>3.0.co;2-#",
        ),
        ("https://doi.org/10.1101/2026.01.01.900001v2", "10.1101/2026.01.01.900001"),
        ("https://www.Nature.com/articles/nature99999.epdf?x=1", "10.1038/nature99999"),
        ("https://www.nature.com/articles/nature99999/figures/1", "10.1038/nature99999"),
        ("https://hf.co/papers/2403.90116", "2403.90116"),
        ("https://alphaxiv.org/pdf/2403.90116v2.pdf", "2403.90116"),
        ("https://huggingface.co/papers/v", None),
        ("https://journal.example/articles/moths", None),
        ("https://nature.com.example/articles/s99999-026-00001-1", None),
        ("cites:10.5555/moths", None),
        ("moths 10.5555/moths", None),
        ("2026", None),
        ("node.js", None),
    ],
)
def test_only_a_whole_id_or_link_names_a_paper(typed, identifier):
    assert identifier_in(typed) == identifier


def test_a_list_takes_the_links_that_a_search_takes():
    links = "https://www.nature.com/articles/nature99999\nhttps://hf.co/papers/2403.90116\n"
    assert [paper.id for paper in id_list.read(links)] == ["10.1038/nature99999", "2403.90116"]
