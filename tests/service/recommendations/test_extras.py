from dataclasses import replace

import pytest

from citewire.daemon.demo.fiction import READER
from citewire.service.digests.build import preview
from citewire.service.subscribers import export, preferences
from tests.visitors import Visitor


def extra(letter, heading):
    return "".join(letter.page.xpath("//h2[. = $h]/following::h3[1]//text()", h=heading))


@pytest.fixture
def asked(ada):
    """Ada, who has ticked both boxes."""
    Visitor(ada).log_in().open("/account/delivery").press("Save", classic="true", person="true")
    return ada


def test_a_digest_has_neither_until_they_are_asked_for(asked):
    [letter] = asked.later(weeks=1)
    for heading in ("A classic", "Someone to meet"):
        assert heading not in asked.first.text + asked.first.html
        assert extra(letter, heading)
        assert f"-- {heading} --\n\n{extra(letter, heading)}" in letter.text.replace("\r", "")


def test_each_is_asked_for_apart(ada):
    preferences.change(ada.app, ada.subscriber().id, lambda chosen: replace(chosen, person=True))
    [letter] = ada.later(weeks=1)
    assert extra(letter, "Someone to meet")
    assert not extra(letter, "A classic")


def test_classics_are_old_and_never_cited_by_her_and_nothing_comes_twice(asked, literature):
    letters = [letter for _ in range(4) for letter in asked.later(weeks=1)]
    classics = [extra(letter, "A classic") for letter in letters]
    people = [extra(letter, "Someone to meet") for letter in letters]
    hers = [paper for paper in literature if READER in (a.name for a in paper.authors)]
    known = {key for paper in hers for key in (paper.id, *paper.references)}
    fit = {p.title for p in literature if p.id not in known and p.date < "2023-08-14"}
    assert len(set(classics) & fit) == len(set(people)) == 4
    assert not set(people) & {author.name for paper in hers for author in paper.authors}


def test_they_are_kept_with_the_digest_and_a_classic_takes_feedback(asked):
    [letter] = asked.later(weeks=1)
    classic, person = extra(letter, "A classic"), extra(letter, "Someone to meet")
    visitor = Visitor(asked).open(letter.link("/digests/"))
    assert {classic, person} <= set(visitor.texts("//h3"))
    assert classic in visitor.open(letter.feedback_link(classic, "relevant")).text
    kept = export.export(asked.app, asked.subscriber())["digests"][-1]
    assert (kept["classic"]["title"], kept["person"]["name"]) == (classic, person)
    assert classic not in [paper["title"] for paper in kept["papers"]]


def test_what_is_muted_or_already_followed_is_passed_over(asked):
    [before] = preview(asked.app, [asked.subscriber()], None)
    muted, followed = before.classic.paper.authors[0], before.person.author
    asked.follow("author", followed.name)
    asked.follow("author", muted.name, "mute")
    [after] = preview(asked.app, [asked.subscriber()], None)
    assert muted not in after.classic.paper.authors
    assert after.person.author not in (muted, followed)
