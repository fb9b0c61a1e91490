"""`citewire reading-list`."""

from citewire.daemon.cli.options import Corpus, Json, Top
from citewire.daemon.cli.related import (
    ExportOption,
    Method,
    Papers,
    check_output,
    open_scope,
    print_answer,
    read_bibliography,
)
from citewire.discovery.query import BLEND, Query


def reading_list(
    papers: Papers,
    corpus: Corpus = None,
    top: Top = 10,
    method: Method = BLEND,
    export: ExportOption = None,
    as_json: Json = False,
) -> None:
    """What to read to enter the field of a few papers.

    Example: citewire reading-list hep-th/9711200 hep-th/9802150 --corpus hep-th.jsonl.gz
    """
    from citewire.service.discovery.papers import answer

    check_output(export, as_json)
    with open_scope(corpus) as scope:
        given = read_bibliography(scope, papers)
        found = answer(scope, Query(papers=given.ids(), draft=False, top=top, method=method))
    print_answer(found, given.unknown, export, as_json)
