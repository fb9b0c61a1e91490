"""From a confirmed subscriber to their first digest, with every source in play."""

from citewire.daemon.demo import fiction
from tests.world import ADA_PID, as_published


def test_a_pid_is_enough_for_a_first_digest_from_an_empty_catalog(online, literature):
    online.services.publish(as_published(literature))
    online.subscribe(pid=ADA_PID)

    [digest] = online.later()

    assert digest.titles
    assert fiction.READER not in digest.text
    dragons = {p.title for p in literature if "dragon flight" in p.abstract}
    dreams = {p.title for p in literature if "dream compression" in p.abstract}
    assert digest.titles[0] in dragons | dreams
    assert len(dragons & set(digest.titles)) >= 3
    assert "Cites your paper" in digest.text
    asked = {visit.service for visit in online.services.requests}
    assert asked >= {"arxiv", "dblp", "semantic_scholar"}
