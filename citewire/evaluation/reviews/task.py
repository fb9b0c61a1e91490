"""`citewire evaluate --task reviews`."""

from citewire.evaluation import measures
from citewire.evaluation.comparison import CHECKS, Comparison
from citewire.evaluation.reviews import replays
from citewire.evaluation.reviews.peer import peer_rankings
from citewire.evaluation.trial import Row, Trial

_RATED = "rated"


def measure(trial: Trial) -> list[Row]:
    """Returns mean average precision over the reviews and draws, beside the peer's."""
    conditions = trial.chosen([_RATED], among=[_RATED, *CHECKS])
    comparison = Comparison(trial, "average_precision", measures.average_precision, peer_rankings)
    for replay in replays.cut(trial, replays.REPORTED_DRAWS):
        comparison.add(replay, _RATED if _RATED in conditions else None, conditions)
    return comparison.rows()
