"""The age limit for past digests."""

from citewire.service.digests.choice import choose
from citewire.service.operations import maintenance
from citewire.service.subscribers import export


def tidied(world, days):
    world.app.settings = world.app.settings.model_copy(update={"keep_digests_days": days})
    maintenance.tidy(world.app)
    return export.export(world.app, world.subscriber())


def test_old_digests_go_only_with_a_limit_and_their_papers_are_not_sent_again(ada):
    ada.time.advance(days=100)
    [digest] = tidied(ada, None)["digests"]
    assert len(tidied(ada, 101)["digests"]) == 1

    held = tidied(ada, 99)

    sent = {paper["id"] for paper in digest["papers"]}
    assert (held["digests"], set(held["papers_of_deleted_digests"])) == ([], sent)
    [choice] = choose(ada.app, [ada.subscriber()], since="2026-07-01").values()
    assert choice.digest.items
    assert sent.isdisjoint(
        item.paper.id for item in (*choice.digest.items, *choice.digest.runners_up)
    )
    assert ada.browser.post(ada.first.link("/relevant")).status_code == 200
    assert all(ada.browser.get(url).status_code < 500 for url in ada.first.links if "8000" in url)
