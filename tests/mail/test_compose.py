import re
from dataclasses import replace

import pytest

from citewire.model.digest import Item, Match
from citewire.model.paper import Paper
from citewire.model.people import Author
from tests.mail.composing import FICTIONAL, SITE, letter

SOURCES = {
    "arXiv": "https://arxiv.org/",
    "bioRxiv": "https://www.biorxiv.org/",
    "medRxiv": "https://www.medrxiv.org/",
    "Crossref": "https://www.crossref.org/",
    "DBLP": "https://dblp.org/",
    "Europe PMC": "https://europepmc.org/",
    "Hugging Face": "https://huggingface.co/papers",
    "OpenAlex": "https://openalex.org/",
    "ORCID": "https://orcid.org/",
    "Semantic Scholar": "https://www.semanticscholar.org/?utm_source=api",
}


def test_both_parts_give_each_paper_in_full():
    mail = letter(Item(FICTIONAL, 1, "Cites your paper “Gliders”.", "kites", ("Cites you",)))

    assert mail.subject == "Kites in O(n log n)"
    for part in (mail.text, mail.page.text_content()):
        for fact in (
            "Kites in O(n log n)",
            "Zoë Fictional, Ivo O'Fiction",
            "arXiv cs.AI, 2026-08-12",
            "Holds when k<n and m>2.",
            "Cites your paper “Gliders”.",
            "Cites you",
        ):
            assert fact in part
    for links in (mail.links, re.findall(r"https://\S+", mail.text)):
        assert {
            "https://arxiv.org/abs/2608.90001",
            "https://arxiv.org/pdf/2608.90001",
            "https://doi.org/10.5555/kites",
            mail.feedback_link(mail.titles[0], "relevant"),
            mail.feedback_link(mail.titles[0], "irrelevant"),
            mail.link("/digests/"),
            mail.link("/unsubscribe/"),
        } <= set(links)


def test_both_parts_give_the_gist_and_the_code_link():
    claim = (
        "We propose a kite that stays up in still air, "
        "and that is steered by the shadow of its own string."
    )
    abstract = f"Kites fall. {claim} Our code is at https://github.com/example/kite."
    mail = letter(Item(replace(FICTIONAL, abstract=abstract), 1, "Why."))

    for part in (" ".join(mail.text.split()), mail.page.text_content()):
        assert claim in part
        assert "Kites fall" not in part
    assert "https://github.com/example/kite" in mail.links
    assert "Code: https://github.com/example/kite" in mail.text.splitlines()


@pytest.mark.parametrize(
    ("match", "labels"),
    [
        (Match.STRONG, ["Strong match"]),
        (Match.LOOSE, ["Loose match"]),
        (Match.GOOD, []),
        (None, []),
    ],
)
def test_both_parts_say_when_a_match_is_strong_or_loose(match, labels):
    mail = letter(Item(FICTIONAL, 1, "Why.", match=match))
    for part in (mail.text, mail.page.text_content()):
        assert re.findall(r"\w+ match", part) == labels


def test_one_click_unsubscribe_headers_are_as_rfc_8058_writes_them():
    mail = letter()
    assert f"\r\nList-Unsubscribe: <{mail.link('/unsubscribe/')}>\r\n".encode() in mail.raw
    assert b"\r\nList-Unsubscribe-Post: List-Unsubscribe=One-Click\r\n" in mail.raw


def test_the_message_id_depends_on_the_period_and_not_on_the_papers():
    ids = [
        m.message["Message-ID"]
        for m in (letter(), letter(Item(FICTIONAL, 1, "")), letter(period="p2"))
    ]
    assert ids[0] == ids[1] != ids[2]


@pytest.mark.parametrize(
    "text", ["<script>alert(1)</script> & {{ 7*7 }}", "Bcc: eve@example.org", "=?utf-8?q?a=0Ab?="]
)
def test_what_a_paper_says_stays_text(text):
    hostile = f"Kites\r\n{text}"
    paper = Paper(
        id="x", title=hostile, authors=(Author(hostile),), venue=hostile, url="javascript:1"
    )
    mail = letter(Item(paper, 1, hostile, hostile, (hostile,)), unavailable=(text,))

    assert mail.titles == [f"Kites {text}"]
    assert mail.subject.replace("\u200b", "") == f"Kites {text}"
    assert not mail.page.xpath("//script")
    assert "Bcc" not in mail.message
    assert {link for link in mail.links if not link.startswith(SITE)} == set(SOURCES.values())


def test_a_long_subject_keeps_its_spaces_wherever_it_is_folded():
    for length in range(1, 40):
        title = f"Kites {'o' * length} · and über ϕ⁴ gliders in the Baltic wind (and more) · é"
        assert letter(Item(Paper(id="x", title=title), 1, "")).subject == title


def test_the_credits_name_and_link_every_source():
    mail = letter()
    for name, address in SOURCES.items():
        assert mail.page.xpath("//a[. = $name]/@href", name=name) == [address]
        assert f"{name} <{address}>" in " ".join(mail.text.split())
    for part in (mail.text, mail.page.text_content()):
        assert "Thank you to arXiv for use of its open access" in " ".join(part.split())


def test_a_quiet_week_and_a_failure_never_look_alike():
    quiet, failed = letter(), letter(considered=0, unavailable=("arXiv",))

    assert quiet.subject != failed.subject
    assert "We checked 40 new papers, and none fits" in quiet.text
    assert "could not be reached" not in quiet.text
    assert "arXiv could not be reached" in failed.text
    assert "arXiv could not be reached" in failed.page.text_content()
