"""How a digest is arranged for skimming, and how it keeps within its size. All is fictional."""

import random
import re
from dataclasses import replace

import pytest

from citewire.model.alerts import CITED_YOU, AlertHits, Citation, Hit
from citewire.model.digest import Digest, Introduction, Item, Match
from citewire.model.paper import Votes
from citewire.model.people import Author
from citewire.model.preferences import LONGEST_DIGEST
from tests.letters import Letter
from tests.mail.composing import COMPOSER, FICTIONAL, UID, letter
from tests.world import ADA, START

QUOTE = "Our kite borrows its tail from the gliders of [12]."


def paper(name, author="Bo Wing"):
    return replace(
        FICTIONAL,
        id=f"10.5555/{name}",
        aliases=(),
        title=f"Paper {name}",
        abstract=f"Kites fall. We propose {name}, a kite that stays up for a week in still air.",
        authors=(Author(author), Author("Cy Tail"), Author("Di String")),
    )


def items(*interests):
    return [Item(paper(f"n{n}"), 1, f"Reason {n}.", name) for n, name in enumerate(interests)]


def alert(name, count):
    return AlertHits(name, tuple(Hit(paper(f"{name}{n}")) for n in range(count)))


def cited(*sentences):
    hits = (
        Hit(paper(f"citer{n}", f"Citer{n}"), (Citation("own", "Gliders", sentence),))
        for n, sentence in enumerate(sentences)
    )
    return AlertHits(CITED_YOU, tuple(hits), is_cited_you=True)


def both(mail):
    return [" ".join(part.split()) for part in (mail.text, mail.page.find("body").text_content())]


def headings(mail):
    in_html = [heading.text_content() for heading in mail.page.iter("h2")]
    assert re.findall(r"^-- (.+) --", mail.text, re.MULTILINE) == in_html
    return in_html


def test_the_best_three_come_first_then_each_interest_and_then_the_others():
    mail = letter(*items("naps", None, "kites", None, "kites", "naps", "kites"))

    assert headings(mail) == ["Top picks", "kites", "naps", "More papers"]
    assert mail.titles == [f"Paper n{n}" for n in (0, 1, 2, 4, 6, 5, 3)]


@pytest.mark.parametrize("length", [1, 3, 4])
def test_a_digest_never_opens_with_more_papers(length):
    loose = [replace(item, match=Match.LOOSE) for item in items(*[None] * length)]
    assert headings(letter(*loose))[0] == "Top picks"


def test_short_cards_name_one_author_and_keep_the_gist_the_reason_and_the_buttons():
    mail = letter(*items(*[None] * 5))

    for part in both(mail):
        assert (part.count("Bo Wing, Cy Tail, Di String"), part.count("Bo Wing et al.")) == (3, 2)
        assert all(f"We propose n{n}," in part and f"Reason {n}." in part for n in range(5))
    for label in ("Save", "Relevant", "Irrelevant", "Watch"):
        buttons = {mail.feedback_link(title, label) for title in mail.titles}
        assert len(buttons) == 5
        assert all(link.removesuffix(f"/{label.lower()}") in mail.text for link in buttons)


def test_the_subject_and_first_lines_say_who_cited_the_best_paper_and_the_alerts_counts():
    mail = letter(*items("a", "b"), alerts=(cited(None, None), alert("fog", 7), alert("ice", 1)))

    assert mail.subject == (
        "Citer0 et al. and 1 more cited you · Paper n0 (and 1 more) · 8 from your alerts"
    )
    for part in both(mail):
        assert re.search(
            r"Cited you: Citer0 et al\., Citer1 et al\. ?Top pick: Paper n0 ?"
            r"Alerts: fog \(7\), ice \(1\)",
            part[:200],
        )
    assert headings(mail) == ["Cited you (2)", "Top picks", "Alert: fog (7)", "Alert: ice (1)"]


def test_cited_you_names_the_cited_paper_and_quotes_the_sentence_where_it_is_known():
    for part in both(letter(alerts=(cited(QUOTE, None),))):
        assert re.search(f"Cites your paper “Gliders”: “?{re.escape(QUOTE)}", part)
        assert part.count("Cites your paper “Gliders”.") == 1


def test_a_paper_that_cites_several_quotes_the_one_that_it_names_first():
    titles = {"Gliders": None, "Sails": None, "Tails": QUOTE, "Wings": None}
    hit = Hit(paper("a"), tuple(Citation(title, title, quote) for title, quote in titles.items()))
    for part in both(letter(alerts=(AlertHits(CITED_YOU, (hit,), is_cited_you=True),))):
        assert re.search("Cites your papers “Tails”, “Gliders” and 2 more: “?Our kite", part)


def test_an_alert_shows_a_handful_and_links_to_its_full_list():
    mail = letter(*items("a"), alerts=(alert("ice", 5), alert("fog", 12)))

    for part in both(mail):
        assert len(re.findall(r"Paper fog\d", part)) == len(re.findall(r"Paper ice\d", part)) == 5
        assert re.findall(r"See all \d+", part) == ["See all 12"]
    assert mail.link("alert=") == mail.link("/digests/") + "?alert=2"
    assert mail.link("alert=") in mail.text
    assert mail.titles == ["Paper n0"]


def test_an_alert_whose_hits_were_all_shown_before_still_gives_its_count():
    repeats = AlertHits("fog", (Hit(paper("a"), is_repeat=True), Hit(paper("b"), is_repeat=True)))
    for part in both(letter(*items("a"), alerts=(repeats,))):
        assert "See the 2 papers (shown to you before)" in part


def test_the_daily_mail_has_only_alerts_and_says_what_each_paper_found():
    mail = letter(alerts=(alert("fog", 3),), alerts_only=True, considered=0)

    assert mail.subject == "Alert: Paper fog0 (and 2 more)"
    assert headings(mail) == ["Alert: fog (3)"]
    for part in both(mail):
        assert "3 papers from your alerts" in part
        assert part.count("We propose fog") == 3
        assert not re.search("Nothing|No new papers|We checked", part)
    assert mail.is_digest


def test_what_an_alert_says_stays_text():
    hostile = "<script>alert(1)</script> & {{ 7*7 }}"
    hit = Hit(replace(paper("a", hostile), title=hostile), (Citation("x", hostile, hostile),))
    alerts = (AlertHits(hostile, (hit,), is_cited_you=True), AlertHits(hostile, (hit,)))
    mail = letter(Item(hit.paper, 1, "Why."), alerts=alerts)

    assert not mail.page.xpath("//script")
    assert mail.page.text_content().count(hostile) == mail.text.count(hostile) > 10


def test_a_usual_digest_with_five_alerts_is_shown_whole():
    mail = letter(*items(*"abcabcabca"), alerts=tuple(alert(name, 5) for name in "vwxyz"))
    assert not re.search("See all|no room", mail.text)
    assert mail.text.count("Why: ") == 10


def largest(letters, alerts):
    """Returns a digest in which every text is as long as can be."""
    chance = random.Random(0)

    def words(count):
        return " ".join("".join(chance.choices(letters, k=9)) for _ in range(count))

    def huge():
        return replace(
            FICTIONAL,
            id="10.5555/" + "".join(chance.choices("abcdefghij0123456789", k=150)),
            title=words(40),
            abstract=f"We propose {words(100)}. Code: https://github.com/{'a' * 5000}",
            authors=(Author(words(8)),) * 50,
            venue=words(20),
            votes=Votes(99, "2026-08-12"),
        )

    def item():
        return Item(huge(), 1, words(60), words(20), (words(9),), match=Match.STRONG)

    hits = tuple(Hit(huge(), (Citation("own", words(40), words(40)),) * 9) for _ in range(7))
    return Digest(
        "2026-08-13",
        START,
        tuple(item() for _ in range(LONGEST_DIGEST)),
        9,
        unmatched=tuple(f"Topic: {words(70)}" for _ in range(alerts)),
        classic=item(),
        much_read=item(),
        person=Introduction(Author(words(20)), 1, words(60), huge()),
        alerts=tuple(AlertHits(words(20), hits, is_cited_you=not n) for n in range(alerts)),
    )


@pytest.mark.parametrize("alerts", [0, 6, 200])
@pytest.mark.parametrize("letters", ["kites", "風箏", "🪁🦅"])
def test_any_digest_stays_under_80_kb_and_counts_what_it_leaves_out(letters, alerts):
    mail = Letter(COMPOSER.digest(ADA, UID, largest(letters, alerts)).as_bytes())

    assert len(mail.raw) < 80_000
    assert not mail.page.xpath("//*[@src] | //link")
    assert all(heading.get("style") for heading in mail.page.iter("h3"))
    for part in both(mail):
        left_out = {
            what: int(count) for count, what in re.findall(r"(\d+) more (paper|alert|note)", part)
        }
        assert len(mail.titles) - 2 + left_out.get("paper", 0) == LONGEST_DIGEST
        assert len(re.findall("See (?:all|the) 7", part)) + left_out.get("alert", 0) == alerts
        assert part.count("Topic: ") + left_out.get("note", 0) == alerts


@pytest.mark.parametrize("letters", ["kites", "🪁🦅"])
def test_a_groups_mail_has_the_same_design_and_limit(letters):
    digest = replace(largest(letters, 0), classic=None, much_read=None, person=None)
    mail = Letter(COMPOSER.group_digest(ADA, UID, "Lab", "lab", digest).as_bytes())

    assert len(mail.raw) < 80_000
    assert headings(mail)[0] == "Top picks"
    assert "/why/" not in mail.text + mail.html


def for_collections(count, name="Review"):
    return tuple(
        Item(paper(f"c{n}-{m}"), 1, f"Reason {m}.", f"{name} {n}", collection=n)
        for n in range(1, count + 1)
        for m in range(5)
    )


def test_a_collections_section_stands_alone_and_its_name_stays_text():
    mail = letter(collection_items=for_collections(1, "<b>Kites</b> &"))
    assert mail.subject == "Paper c1-0 (and 4 more)"
    for part in both(mail):
        assert "5 new papers for you" in part
        assert "Collection: <b>Kites</b> & 1" in part
    rate = COMPOSER.links.to_rate(UID, "10.5555/c1-0", 1)
    assert mail.feedback_link("Paper c1-0", "relevant") == f"{rate}/relevant"
    assert rate in mail.text


@pytest.mark.parametrize("count", [3, 10, 50])
def test_many_collections_fit_in_a_mail_or_are_counted(count):
    mail = letter(*items(*"AB" * 10), collection_items=for_collections(count, "Обзор " * 12))
    assert len(mail.raw) < 80_000
    for part in both(mail):
        left_out = re.search(r"no room for (\d+) more collections", part)
        assert part.count("Collection: ") + (int(left_out[1]) if left_out else 0) == count
        assert "Reason 0." in part
