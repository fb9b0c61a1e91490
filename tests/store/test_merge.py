"""One paper, one record. All papers here are fictional."""

import random
from dataclasses import replace

import pytest
from sqlmodel import delete

from benchmarks import merging
from citewire.model.paper import PREPRINT, PROCEEDINGS, Paper
from citewire.model.people import Author
from citewire.model.records import ONLY_REFERENCES, Origin
from citewire.service.indexing.indexing import current_index
from citewire.store import arrivals, catalog, changes
from citewire.store.merge import merge
from citewire.store.tables.catalog import PaperRow

TITLE = "Thermal soaring of young dragons"
BYLINE = (Author("Ada Quill"), Author("Bo Müller"))
PREPRINT_ID, DOI = "2401.00001", "10.5555/soar"


def preprint(**fields):
    usual = {"id": PREPRINT_ID, "title": TITLE, "authors": BYLINE, "date": "2024-01-05"}
    return Paper(**{**usual, "kind": PREPRINT, **fields})


def published(**fields):
    return preprint(**{"id": DOI, "date": "2025", "kind": "conference", "venue": "WING", **fields})


def read(world, query, *arguments):
    with world.app.database.read() as session:
        return query(session, *arguments)


def changed(session, since=changes.EVER):
    return sorted(changes.papers(session, since), key=lambda paper: paper.id)


def everything(world):
    return read(world, changed)


def cited(world, citing):
    with world.app.database.read() as session:
        index = current_index(world.app, session)
    [row] = index.rows([citing])
    return {index.ids[work] for work in index.references[[row]].indices}


def test_a_preprint_and_its_published_version_are_one_paper_with_the_best_of_each(world):
    world.add([preprint(abstract="They circle.")], Origin.ARXIV)
    authors = (Author("Ada Quill 0002", "11/2"), Author("Bo Mueller", "11/3"))
    world.add([published(title="Thermal Soaring of Young Dragons", authors=authors)], Origin.DBLP)

    [paper] = everything(world)
    assert (paper.id, paper.aliases, paper.date) == (PREPRINT_ID, (DOI,), "2024-01-05")
    assert (paper.abstract, paper.venue, paper.authors) == ("They circle.", "WING", authors)


@pytest.mark.parametrize("shared_id", [DOI, "dblp:conf/wing/Q25", "s2:abc", "openalex:W1"])
def test_a_shared_identifier_merges_whatever_the_titles(world, shared_id):
    world.add([preprint(aliases=(shared_id,))])
    world.add([published(id=shared_id, title="Renamed in review")])
    assert len(everything(world)) == 1


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (published(title="Editorial", id="text:a"), published(title="Editorial")),
        (preprint(title=f"{TITLE}, part I"), published(title=f"{TITLE}, part II")),
        (preprint(), published(authors=(Author("Cy Other"), Author("Ada Quill")))),
        (preprint(), published(date="2031")),
        (preprint(), preprint(id="2401.00002")),
        (published(), published(id="10.5555/extended", kind="journal")),
        (preprint(title="Dragons"), published(title="Dragons", authors=BYLINE[:1])),
    ],
    ids=["editorials", "parts", "authors", "years", "arXiv ids", "DOIs", "a short title"],
)
def test_papers_that_only_look_alike_stay_apart(world, one, other):
    world.add([one, other])
    assert len(everything(world)) == 2


def test_citations_follow_a_merge(world):
    citing = Paper(id="citing", title="Citing", references=(DOI, PREPRINT_ID))
    world.add([preprint(), published(title="Renamed in review"), citing])
    assert cited(world, "citing") == {DOI, PREPRINT_ID}

    world.add([preprint(aliases=(DOI,))], Origin.SEMANTIC_SCHOLAR)
    assert cited(world, "citing") == {PREPRINT_ID}


def test_a_paper_arrives_once_however_often_it_is_announced(world):
    announcements = [preprint(), preprint(), preprint(abstract="Revised."), published()]
    counts = [len(world.add([replace(p, fresh=True)]).arrivals) for p in announcements]
    assert counts == [1, 0, 0, 0]


def test_a_paper_known_as_context_still_arrives_when_it_is_announced(world):
    assert not world.add([preprint()]).arrivals
    assert world.add([preprint(fresh=True)]).arrivals


def test_withdrawn_papers_and_edited_volumes_are_not_offered(world):
    volume = Paper(id="volume", title="Proceedings of WING", kind=PROCEEDINGS, fresh=True)
    world.add([preprint(fresh=True), volume], Origin.ARXIV)
    assert read(world, arrivals.after, 0) == [PREPRINT_ID]

    world.add([preprint(withdrawn=True)], Origin.ARXIV)
    assert read(world, arrivals.after, 0) == []


def test_what_changed_since_a_version_includes_the_keys_that_merged_away(world):
    world.add([preprint(), published(title="Renamed"), Paper(id="other", title="Untouched")])
    version = read(world, catalog.edition).version
    assert read(world, changed, version) == []

    world.add([preprint(aliases=(DOI,)), Paper(id="new", title="New")])

    found = [(paper.id, paper.aliases) for paper in read(world, changed, version)]
    assert found == [(PREPRINT_ID, (DOI,)), ("new", ())]


def test_a_record_that_says_nothing_new_leaves_the_version_alone(world):
    world.add([preprint(fresh=True)])
    before = read(world, catalog.edition)
    world.add([preprint(fresh=True)])
    assert read(world, catalog.edition) == before


def test_the_dumps_papers_join_the_index_when_a_subscriber_is_near(world):
    def by(key, *pids):
        return Paper(id=key, title=key, authors=tuple(Author(f"N {pid}", pid) for pid in pids))

    papers = [by("own", "11/1", "11/2"), by("coauthor's", "11/2", "11/3"), by("far", "11/3")]
    world.add(papers, Origin.DUMP)
    version = read(world, catalog.edition).version
    assert everything(world) == []

    with world.app.database.write() as session:
        merge.wake(session, ["11/1"], [])
    assert {p.id for p in read(world, changed, version)} == {"own", "coauthor's"}


def test_a_whole_author_list_in_one_name_is_kept_but_is_nobody(world):
    crowd = Author(random.Random(0).randbytes(3000).hex())
    world.add([preprint(authors=(crowd,))])
    assert everything(world)[0].authors == (crowd,)
    assert read(world, catalog.written_by, [crowd.key]) == []


@pytest.mark.parametrize("first", range(5))
def test_papers_that_were_kept_apart_join_once_their_records_no_longer_disagree(world, first):
    ada, cy, renamed = (Author("Ada Quill"),), (Author("Cy Oz"),), "Gliding wyverns at dusk"
    records = [
        (published(authors=ada), Origin.IMPORT),
        (published(title=renamed, authors=cy), Origin.FEED),
        (preprint(title=renamed, authors=cy, aliases=(DOI,)), Origin.ARXIV),
        # Only its title links this to the first, and it disagrees with the third.
        (published(id="s2:abc", authors=ada), Origin.SEMANTIC_SCHOLAR),
        # This version of the third has the same author as the fourth.
        (preprint(title="Notes on scales and wings", authors=ada), Origin.HUGGING_FACE),
    ]
    for paper, origin in records[first:] + records[:first]:
        world.add([paper], origin)
    assert [paper.aliases for paper in everything(world)] == [(DOI, "s2:abc")]


@pytest.mark.parametrize("first", range(3))
def test_an_old_paper_is_no_news_for_having_been_merged_with_a_new_one(world, first):
    old = published(title="Looms of the old kingdom", authors=(Author("Cy Oz"),))
    records = [
        (preprint(aliases=(DOI,), fresh=True), Origin.ARXIV),
        (Paper(id=DOI, title=""), Origin.OPENALEX),
        (old, Origin.IMPORT),
    ]
    for paper, origin in records[first:] + records[:first]:
        world.add([paper], origin)
    assert len(everything(world)) == 2
    assert read(world, arrivals.after, 0) == [PREPRINT_ID]


def tangle(chance):
    """Records drawn from so few values that they overlap in every way."""
    identifiers = [f"2401.0000{n}" for n in range(5)] + [f"10.5555/{n}" for n in range(8)]
    people = [Author("Ada Quill"), Author("Ada Quill", "11/1"), Author("Bo Ng"), Author("Cy Oz")]
    # What an uploader sees is theirs alone, and does depend on what the catalog knew before.
    sources = [origin for origin in Origin if origin not in (Origin.UPLOAD, *ONLY_REFERENCES)]
    # So does a source's second record under one id, which corrects its first.
    unused = {origin: chance.sample(identifiers, len(identifiers)) for origin in sources}
    for number in range(16):
        origin = chance.choice(sources)
        from_dblp = origin in (Origin.DBLP, Origin.DUMP)
        key = f"dblp:conf/wing/{number}" if from_dblp else unused[origin].pop()
        paper = Paper(
            id=key,
            aliases=tuple(chance.sample(identifiers, chance.choice([0, 0, 1]))),
            title=chance.choice([TITLE, TITLE.upper(), f"{TITLE} II", "Editorial"]),
            abstract=chance.choice(["", "Short.", "Rather longer."]),
            authors=tuple(chance.sample(people, chance.randint(1, 2))),
            date=chance.choice(["", "2019", "2024", "2024-01-05", "2025"]),
            kind=chance.choice([PREPRINT, "conference", "journal"]),
            venue=chance.choice([None, "WING", "Scales"]),
            references=chance.choice([None, (), tuple(chance.sample(identifiers, 2))]),
            fresh=chance.random() < 0.3,
        )
        yield paper, origin


@pytest.mark.parametrize("seed", range(12))
def test_the_catalog_is_the_same_in_whatever_order_records_come(world, seed):
    chance = random.Random(seed)
    records, outcomes = list(tangle(chance)), []
    by_origin = [([p for p, o in records if o is origin], origin) for origin in Origin]
    singly = [([paper], origin) for paper, origin in records]
    for batches in (by_origin, singly, chance.sample(singly * 2, 2 * len(singly))):
        with world.app.database.write() as session:
            session.exec(delete(PaperRow))
            for papers, origin in batches:
                merge.add(session, papers, origin, world.time.now)
            by_ada = catalog.written_by(session, ["11/1"])
            outcomes.append((changed(session), arrivals.after(session, 0), by_ada))

    assert 1 < len(outcomes[0][0]) < len(records)
    assert outcomes[0] == outcomes[1] == outcomes[2]


def test_on_real_pages_nearly_all_preprints_find_their_publication_and_none_another(world, shared):
    labelled, merged = merging.measure(world, (shared / "replies/dblp").glob("person_*.xml"))
    assert merged <= labelled
    assert len(merged) >= 0.95 * len(labelled) > 90
