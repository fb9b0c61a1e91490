"""Fictional papers under the real identifiers that `citewire doctor` asks the sources for."""

from dataclasses import replace

from citewire.model.paper import PREPRINT, Paper
from citewire.model.people import Author
from citewire.service.operations import source_checks as known


def publish_known_records(services):
    author = Author(known.NAME, known.PID)
    cited = Paper(id="10.5555/cited", title="Kites", authors=(author,), date="2010-01-01")
    cited = replace(cited, aliases=("pmid:90000001",), abstract="They fly.")
    text = replace(cited, aliases=(), references=(cited.id,))
    journal = {"kind": "journal", "venue": "Fictional Letters", "issns": (known.ISSN,)}
    article = replace(text, id=known.ARTICLE, title="Kites in fog", **journal)
    article = replace(
        article, aliases=("pmid:90000002", "dblp:journals/fl/K1"), stream="journals/fl"
    )
    citer = replace(text, id="10.5555/citer", title="Fog", references=(article.id,), **journal)
    preprint = replace(
        text, id=known.PREPRINT, title="Strings", kind=PREPRINT, categories=("cs.CL",)
    )
    in_biology = replace(preprint, id=known.BIORXIV_PREPRINT, categories=("biorxiv.ecology",))
    services.publish([cited, article, citer, preprint, in_biology])
    services.openalex.describe(author, "Wing College", known.ORCID)
    services.orcid.works[known.ORCID] = [(article.title, article.id)]
    services.hugging_face.votes[replace(preprint, date=str(known.VOTING_DAY))] = 5
