"""Placing the papers of a citation map."""

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from citewire.index.matrices import Floats

CELL = (64.0, 48.0)
"""The width and height that are reserved for a node and its label."""
_CELLS_A_NODE = 1.7
_FEWEST_COLUMNS = 6
_STEPS = 200
_GRAVITY = 1.0


def arrange(attraction: Floats) -> tuple[Floats, tuple[float, float]]:
    """Return the centres of the nodes, as (nodes, 2), and the size of the canvas.

    `attraction` is symmetric, with a value for each pair of nodes. Forces place the nodes,
    and each then moves to a grid cell of its own, so that none hides another.
    """
    width, height = CELL
    cells = _CELLS_A_NODE * len(attraction)
    columns = max(round((cells * height / width) ** 0.5), _FEWEST_COLUMNS)
    rows = int(np.ceil(cells / columns))
    row, column = np.divmod(np.arange(rows * columns), columns)
    centres = np.column_stack([(column + 0.5 + row % 2 / 2) * width, (row + 0.5) * height])

    points = _settled(attraction)
    points = (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-9)
    points = centres.min(axis=0) + points * np.ptp(centres, axis=0)
    taken = linear_sum_assignment(cdist(points, centres, "sqeuclidean"))[1]
    return centres[taken], ((columns + 0.5) * width, rows * height)


def _settled(attraction: Floats) -> Floats:
    """Return positions by Fruchterman and Reingold's method. Gravity holds unconnected papers."""
    degrees = np.sqrt(np.maximum(attraction.sum(axis=1), 1))
    springs = 4 * attraction / np.outer(degrees, degrees)
    points = np.random.default_rng(0).normal(size=(len(attraction), 2))
    for heat in np.linspace(1, 0.01, _STEPS):
        distances = np.maximum(cdist(points, points), 0.01)
        push = 1 / distances**2 - springs * distances
        np.fill_diagonal(push, 0)
        force = push.sum(axis=1, keepdims=True) * points - push @ points - _GRAVITY * points
        strength = np.maximum(np.linalg.norm(force, axis=1, keepdims=True), 1e-9)
        points += force / strength * np.minimum(strength, heat)
    return points
