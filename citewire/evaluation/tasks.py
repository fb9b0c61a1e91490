"""What `citewire evaluate` can measure. A new task is a module and a line here."""

from collections.abc import Callable, Sequence

from citewire.evaluation import clicks, digests, reviews, variety, watch
from citewire.evaluation.discovery import coauthors, reading_lists, related_work, training_queries
from citewire.evaluation.lists import task as lists
from citewire.evaluation.trial import Row, Trial
from citewire.evaluation.weights import learning

Task = Callable[[Trial], Sequence[Row] | str]
"""Gives a table, or the text of a file."""

TASKS: dict[str, Task] = {
    "digest": digests.compare,
    "lists": lists.measure,
    "reviews": reviews.measure,
    "watch": watch.measure,
    "feedback": clicks.measure,
    "variety": variety.measure,
    "ablation": learning.ablate,
    "weights": learning.weights_file,
    "reading-list": reading_lists.measure,
    "related": related_work.measure,
    "people": coauthors.measure,
    "discovery-network": training_queries.network_file,
    "bm25-weights": reading_lists.rank_weights,
}
