import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

from citewire.discovery.layout import CELL, arrange


@pytest.mark.parametrize("nodes", [1, 2, 17, 100])
def test_every_node_has_room_for_its_label_on_the_canvas(nodes):
    points, size = arrange(1 - np.eye(nodes))
    assert (pdist(points / CELL, "chebyshev") >= 1).all()
    assert (points >= np.divide(CELL, 2)).all()
    assert (points <= size - np.divide(CELL, 2)).all()


def test_papers_that_cite_each_other_are_drawn_together():
    group = np.arange(60) % 4
    same = (group[:, None] == group) & ~np.eye(60, dtype=bool)
    points, _ = arrange(same.astype(float))
    distances = cdist(points, points)
    assert distances[same].mean() < 0.5 * distances[~same].mean()
