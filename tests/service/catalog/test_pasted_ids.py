"""Identifiers in what people paste. The papers are fictional."""

import pytest

from citewire.service.catalog.pasted_ids import identifier_in

SITE = "https://papers.example/citewire"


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
        (f"{SITE}/papers/10.5555%2Fmoths?export=bib", "10.5555/moths"),
        ("https://journal.example/articles/moths", None),
        ("https://nature.com.example/articles/s99999-026-00001-1", None),
        ("cites:10.5555/moths", None),
        ("moths 10.5555/moths", None),
        ("2026", None),
        ("node.js", None),
    ],
)
def test_only_a_whole_id_or_link_names_a_paper(typed, identifier):
    assert identifier_in(typed, SITE) == identifier
