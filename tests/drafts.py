"""A fictional draft on the flight of dragons, and the papers around it."""

from dataclasses import replace

from citewire.model.people import Author
from tests.catalogs import preprint, published

TITLE = "Steering Young Dragons with a Feathered Rudder"
ABSTRACT = (
    "Young dragons tumble in crosswinds, because their tails are too short to steer with. We fit a "
    "feathered rudder to the tail, and measure how it damps the yaw in a wind tunnel. The rudder "
    "halves the number of crashes, and the young keep it on without complaint. It also lets them "
    "land on narrow chimneys."
)
INTRODUCTION = "Every spring the hatchlings leave the cliffs. Few of them reach the valley unhurt."

CITED = preprint(1, -90, title="Tails of adult dragons in a wind tunnel", abstract="They steer.")
PREPRINT = preprint(2, -80, title="Crosswinds over the northern cliffs", abstract="They gust.")
ARTICLE = published(2, -10, title=PREPRINT.title, abstract="They gust.")
RETRACTED = preprint(3, -70, title="Hatchlings never fall down at all", withdrawn=True)
CLOSE = preprint(
    4, -5, title="A rudder of feathers for dragons", abstract="It damps the yaw of the young."
)
CITING = preprint(
    5, -4, title="Kites and strings", abstract="Spools.", references=(CITED.id, PREPRINT.id)
)
ITSELF = preprint(6, -1, title=TITLE, abstract=ABSTRACT, authors=(Author("Ada Quill"),))
OTHERS = [
    preprint(n, -60, title=f"Snow{n} and rain{n}", abstract=f"Hail{n}.") for n in range(10, 40)
]
PAPERS = [CITED, PREPRINT, ARTICLE, RETRACTED, CLOSE, CITING, ITSELF, *OTHERS]
UNKNOWN = replace(published(7, -900), title="Chimneys as perches for large animals")


def entry(key, paper, *, with_id=True):
    named = f"eprint = {{{paper.id}}}, archiveprefix = {{arXiv}}," if with_id else ""
    fields = f"title = {{{paper.title}}}, author = {{{paper.authors[0].name}}}, {named}"
    return f"@article{{{key}, {fields} year = {paper.year}}}\n"


BIB = (
    entry("a", CITED, with_id=False)
    + entry("b", PREPRINT)
    + entry("c", RETRACTED)
    + entry("d", UNKNOWN, with_id=False)
)
TEX = rf"""\documentclass{{article}}
\title{{{TITLE}}}
\author{{Ada Quill}}
\begin{{document}}
\maketitle
\begin{{abstract}}
{ABSTRACT}
\end{{abstract}}
\section{{Introduction}}
{INTRODUCTION}
\section{{Method}}
As in \cite{{a,b,c,d}}.
\bibliography{{cited}}
\end{{document}}
"""
FILES = {"main.tex": TEX, "cited.bib": BIB}
AS_UPLOADS = [{"name": n, "mimeType": "text/plain", "buffer": t.encode()} for n, t in FILES.items()]
"""As a browser takes them."""
