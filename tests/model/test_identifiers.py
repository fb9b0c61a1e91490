import pytest

from citewire.formats.bibliographies.mentions import mentioned
from citewire.model import identifiers


@pytest.mark.parametrize(
    "form",
    [
        "{}",
        " {}v2\u200b",
        "arXiv:{}v2",
        "arXiv\xa0{}",
        "arXiv:{} [cs.CL]",
        "https://arxiv.org/abs/{}?context=cs",
        "arxiv.org/pdf/{}v1.pdf",
        "oai:arXiv.org:{}v3",
        "10.48550/ARXIV.{}",
        "https://doi.org/10.48550/arXiv.{}",
    ],
)
@pytest.mark.parametrize("arxiv_id", ["2403.10116", "0704.0001", "hep-th/9711200"])
def test_every_spelling_of_an_arxiv_id_is_one_paper(form, arxiv_id):
    assert identifiers.canonical(form.format(arxiv_id)) == arxiv_id


def test_an_old_arxiv_id_loses_its_subject_class():
    assert identifiers.canonical("math.GT/0309136") == "math/0309136"


@pytest.mark.parametrize(
    "typed",
    [
        "10.1109/TNSE.2020.2995863",
        "doi:10.1109/tnse.2020.2995863",
        "DOI 10.1109/TNSE.2020.2995863",
        "10.1109%2FTNSE.2020.2995863",
        "https://doi.org/10.1109/TNSE.2020.2995863?utm_source=x",
        "http://dx.doi.org/10.1109%2FTNSE.2020.2995863",
    ],
)
def test_every_spelling_of_a_doi_is_one_paper(typed):
    assert identifiers.canonical(typed) == "10.1109/tnse.2020.2995863"


@pytest.mark.parametrize("opaque", ["Paper-7", "dblp:conf/acl/Ab24", "2403.101", "10.1/x"])
def test_any_other_identifier_is_left_as_it_is(opaque):
    assert identifiers.canonical(opaque) == opaque


@pytest.mark.parametrize(
    "typed",
    [
        "92/748-7",
        "https://dblp.org/pid/92/748-7.html",
        "https://dblp.uni-trier.de/pid/92/748-7.xml",
        "dblp.org/pid/92/748-7.html?view=by-type",
        "https://dblp.org/pid/92/748-7#year2024",
    ],
)
def test_a_pid_is_read_bare_or_from_any_address_of_the_page(typed):
    assert identifiers.pid(typed) == "92/748-7"


@pytest.mark.parametrize(
    "typed", ["Wei Dong 0007", "https://example.org/pid/92/748-7", "92/748> } DROP", ""]
)
def test_a_name_or_another_site_is_not_a_pid(typed):
    assert identifiers.pid(typed) is None


def test_an_arxiv_id_is_preferred_to_a_doi_and_a_doi_to_a_service_key():
    assert identifiers.preferred(["dblp:a/b", "10.1000/x", "2403.10116"]) == "2403.10116"
    assert identifiers.preferred(["dblp:a/b", "10.1000/x", "s2:ff"]) == "10.1000/x"


def test_a_doi_with_odd_characters_survives_the_trip_through_its_address():
    doi = "10.1002/(sici)1097<1661::aid>3.0.co;2-#"
    assert identifiers.canonical(identifiers.address(doi)) == doi


@pytest.mark.parametrize(
    "typed",
    [
        "pmid:12345678",
        "PMID: 12345678",
        "PMID\xa012345678",
        "PMID12345678",
        "PubMed ID: 012345678",
        "info:pmid/12345678",
        "https://pubmed.ncbi.nlm.nih.gov/12345678/?utm_source=mail#abstract",
        "http://www.ncbi.nlm.nih.gov/pubmed/12345678",
        "ncbi.nlm.nih.gov/pubmed/?term=12345678",
        "https://europepmc.org/article/MED/12345678",
        "https://europepmc.org/abstract/med/12345678",
    ],
)
def test_every_spelling_of_a_pmid_is_one_identifier(typed):
    assert identifiers.canonical(typed) == "pmid:12345678"
    assert mentioned(f"See {typed} for more.") == ["pmid:12345678"]
    assert identifiers.address("pmid:12345678") == "https://pubmed.ncbi.nlm.nih.gov/12345678"


@pytest.mark.parametrize("typed", ["12345678", "pmid:0", "PubMed 2024", "https://x.example/123"])
def test_a_number_without_the_label_is_not_a_pmid(typed):
    assert identifiers.pmid(typed) is None


@pytest.mark.parametrize("typed", ["2434-561X", "2434561x", "ISSN 2434–561X", "eISSN: 2434-561X"])
def test_every_spelling_of_an_issn_is_one(typed):
    assert identifiers.issn(typed) == "2434-561X"


@pytest.mark.parametrize("typed", ["2434-5611", "2019-2020", "2434-561", ""])
def test_an_issn_needs_the_right_check_digit(typed):
    assert identifiers.issn(typed) is None
