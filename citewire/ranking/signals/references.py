"""The arrival cites what the walk from the reader's circle visits."""

from citewire.ranking import matrices
from citewire.ranking.matrices import Floats
from citewire.ranking.readers import Readers, Scorer
from citewire.ranking.signals.scaling import relative
from citewire.ranking.window import Window


def prepare(window: Window) -> Scorer:
    """Σ √(mass / degree) over its references: many modest links beat one to a classic."""
    cited = matrices.unit_rows(window.references[window.arrivals])
    cited = matrices.scale_columns(cited, window.links.degrees() ** -0.5).T.tocsr()

    def score(readers: Readers) -> Floats:
        visited = matrices.dense_product(readers.root_mass, cited)
        return relative(visited, ~readers.barred & window.has_references)

    return score
