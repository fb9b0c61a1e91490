"""Two collections with sections in Ada's digest, and a busy next week. All is fictional."""

from dataclasses import replace

from citewire.daemon.demo import fiction
from citewire.service.collections import saved
from tests.world import START

TABLE = """Title,Authors,Year,Abstract,Include
Kelp looms at low tide in the north,"Moss, Ilse",2024,We weave kelp on tidal looms.,yes
Tidal looms that weave wet kelp,,,Looms weave kelp at each tide.,yes
=Kelp as fodder for island sheep,"Wick, Dov",2023,Sheep eat kelp.,no
Kelp in soup,"Snap, Lumi",2022,It tastes of salt.,
"""


def field_of(paper):
    """The first word of its field, such as "Ghost"."""
    return paper.abstract.split("study of ")[1].split()[0].title()


def next_week(literature, most):
    """New papers in every field, none of them Ada's."""
    known = {paper.title for paper in literature}
    return [
        replace(paper, id=f"{paper.id}b", references=None, date="2026-08-17")
        for paper in fiction.invent(START.date(), seed=2)[-most:]
        if paper.title not in known and fiction.READER not in {a.name for a in paper.authors}
    ]


class Projects:
    def __init__(self, world, literature):
        self.world, self.ada, self._literature = world, world.subscriber().id, literature
        self.ghosts = self.collect("Ghosts", "Ghost")
        self.weather = self.collect("Weather", "Weather")
        week = next_week(literature, 120)
        world.add(week)
        world.later(days=4)
        self.fields = {paper.id: field_of(paper) for paper in week}

    def collect(self, name, field):
        app = self.world.app
        collection = saved.create(app, self.ada, name)
        for paper in [paper for paper in self._literature if field_of(paper) == field][-8:]:
            saved.save(app, self.ada, paper.id, collection)
        saved.change(app, self.ada, collection, name=name, is_interest=True)
        return collection
