"""What sets off the watch on a draft. The literatures are fictional and seeded."""

import random
from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta

import pytest

from citewire.index.builder import year_of
from citewire.index.embeddings import Embeddings
from citewire.index.index import Index
from citewire.model.drafts import Draft
from citewire.model.paper import Paper
from citewire.model.people import Author
from citewire.ranking.watch.recent import recent_papers
from citewire.ranking.watch.watch import Watch, Watched
from tests.dumps import word
from tests.fictional import bag_of_words

TODAY = "2026-07-01"


def literature(a_month, months=3, seed=0):
    """Papers on subjects of 35 words each. A subject gets about five papers a month."""
    chance = random.Random(seed)

    def paper(number):
        subject = chance.randrange(a_month // 5)
        words = [word(100 + 35 * subject + n) for n in chance.sample(range(35), 14)]
        words += [word(10_000 + n) for n in chance.sample(range(300), 12)]
        day = date.fromisoformat(TODAY) - timedelta(days=chance.uniform(0, 30.4 * months))
        text = {"title": " ".join(words[:4]), "abstract": " ".join(words[4:])}
        author = Author(f"Bo {word(number + 10_000 * seed)}")
        return Paper(
            id=f"p{seed}.{number}", date=str(day), authors=(author,), venue=str(subject), **text
        )

    return [paper(number) for number in range(a_month * months)]


def draft_of(paper):
    return Draft(title=paper.title, abstract=paper.abstract, authors=(Author("Cy Otter"),))


@pytest.mark.parametrize("has_model", [False, True])
@pytest.mark.parametrize("a_month", [60, 600])
def test_the_average_draft_gets_about_one_paper_a_month_at_any_volume(a_month, has_model, tmp_path):
    papers = literature(a_month)
    new, model = {paper.id for paper in papers}, Embeddings(bag_of_words, tmp_path / "v")
    watch = Watch(Index.build(papers), new, year_of(TODAY), model if has_model else None)
    others = literature(a_month, seed=1)[:100]

    found = watch.close_papers([Watched(draft_of(paper), new) for paper in others])

    assert 0.6 < sum(map(len, found)) / len(others) / 3 < 1.6


def test_a_paper_that_reads_like_the_draft_needs_no_references_where_all_others_have_them():
    papers = literature(200)
    on_subject = defaultdict(list)
    for paper in papers:
        on_subject[paper.venue].append(paper.id)
    papers = [replace(paper, references=tuple(on_subject[paper.venue][:4])) for paper in papers]
    ours = literature(200, seed=1)[0]
    half = " ".join(ours.abstract.split()[:10])
    rival = Paper(id="rival", title=ours.title[:10], abstract=half, date=TODAY)
    watch = Watch(Index.build([*papers, rival]), [rival.id], year_of(TODAY))
    cited = on_subject[papers[0].venue]
    assert watch.close_papers([Watched(draft_of(ours), [rival.id], cited)]) == [[rival.id]]


def test_a_draft_in_a_crowded_subject_gets_only_its_closest_papers():
    papers = literature(600)
    copies = [replace(papers[0], id=f"copy{n}", authors=papers[n].authors) for n in range(40)]
    new = {paper.id for paper in copies}
    watch = Watch(Index.build(papers + copies), new, year_of(TODAY))
    [found] = watch.close_papers([Watched(draft_of(papers[0]), new)])
    assert 12 <= len(found) <= 15


def test_a_draft_of_another_field_gets_nothing_whatever_it_shares_in_references():
    cited = tuple(f"10.5555/{number}" for number in range(20))
    papers = [replace(paper, references=cited) for paper in literature(60)]
    new = {paper.id for paper in papers}
    unknown = "walrus kettle nettle iceberg harbour ballad granite quarry sailor steeping copper"
    draft = Draft(title=papers[0].title.split()[0], abstract=unknown)
    watch = Watch(Index.build(papers), new, year_of(TODAY))
    assert watch.close_papers([Watched(draft, new, cited), Watched(Draft(), new, cited)]) == [
        [],
        [],
    ]


@pytest.mark.parametrize("dated", ["", "2026", TODAY, "2027-02-01"])
def test_a_catalog_of_one_paper_is_enough_whatever_its_date(dated):
    paper = replace(literature(60)[0], date=dated)
    watch = Watch(Index.build([paper]), [paper.id], year_of(TODAY))
    assert watch.close_papers([Watched(draft_of(paper), [paper.id])]) == [[paper.id]]


def test_the_pace_is_that_of_a_usual_week_in_a_young_catalog_after_a_gap_and_with_bare_years():
    young = [paper for paper in literature(600) if paper.date > "2026-06-16" or paper.id < "p0.11"]
    by_year = [replace(paper, date="2025") for paper in literature(100, months=12)]
    gap = [p for p in literature(600) if not "2026-05" < p.date < "2026-06-30"]
    indexes = map(Index.build, (young, gap, by_year))
    paces = [recent_papers(index, year_of(TODAY)).a_month for index in indexes]
    assert paces == pytest.approx([600, 600, 100], rel=0.2)
