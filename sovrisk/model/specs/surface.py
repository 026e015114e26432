"""Evaluate a costly function of two factors on many draws, by way of a grid."""

from collections.abc import Callable

import numpy as np

from sovrisk.model.merton import Floats

_NODES = (48, 64)
_REACH = 3.0  # Standard deviations that the grid covers. Draws beyond are evaluated exactly.

#: With fewer draws than this, the grid would save nothing.
WORTHWHILE = 2 * _NODES[0] * _NODES[1]


def interpolate(f: Callable[[Floats, Floats], list[Floats]], x: Floats, y: Floats) -> list[Floats]:
    """Each result of `f(x, y)`, bilinear between nodes. `x` and `y` are flat and equally long."""
    (x_nodes, i, u), (y_nodes, j, v) = _locate(x, _NODES[0]), _locate(y, _NODES[1])
    outside = np.flatnonzero((u < 0) | (u > 1) | (v < 0) | (v > 1))
    grid_x, grid_y = (axis.ravel() for axis in np.meshgrid(x_nodes, y_nodes, indexing="ij"))
    cell = i * y_nodes.size + j
    results = []
    for exact in f(np.append(grid_x, x[outside]), np.append(grid_y, y[outside])):
        corner = exact[: grid_x.size]
        along_y = np.roll(corner, -1) - corner
        along_x = np.roll(corner, -y_nodes.size) - corner
        twist = np.roll(along_x, -1) - along_x
        value = twist.take(cell)  # In place: fresh arrays of this size cost more than the sums.
        value *= v
        value += along_x.take(cell)
        value *= u
        value += along_y.take(cell) * v
        value += corner.take(cell)
        value[outside] = exact[grid_x.size :]
        results.append(value)
    return results


def _locate(draws: Floats, count: int) -> tuple[Floats, np.ndarray, Floats]:
    """The nodes, each draw's cell, and how far across it the draw lies."""
    sample = draws[:WORTHWHILE]
    centre, reach = sample.mean(), _REACH * sample.std()
    low, high = max(centre - reach, sample.min()), min(centre + reach, sample.max())
    if high - low > 1e-9:
        step = (high - low) / (count - 2)
        low = np.floor(low / step) * step  # A node at zero, where volatility starts to rise.
    else:
        count, step = 2, 1e-9
    place = (draws - low) * (1 / step)
    cell = np.clip(place, 0, count - 2).astype(np.intp)
    return low + step * np.arange(count), cell, place - cell
