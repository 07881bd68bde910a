"""Places vertices so that their distances on the page are close to those in the graph.

Pivot MDS (Brandes and Pich) gives the outline, and stress majorisation evens it out. Spring
layouts tangle beyond a few hundred vertices.
"""

import math
from typing import Any

import numpy as np
from scipy.sparse import coo_array, csgraph

from pace.compiled.jit import Array

_PIVOTS = 60
_LARGEST_REFINED = 5000  # majorisation needs all pairs
_ROUNDS = 60


def layout(tails: Array, heads: Array, size: int) -> Array:
    """A complex number per vertex. An edge is about 1 long, and components lie in rows."""
    graph = coo_array((np.ones(len(tails)), (tails, heads)), (size, size)).tocsr()
    count, component = csgraph.connected_components(graph, directed=False)
    groups = np.split(np.argsort(component, kind="stable"), np.cumsum(np.bincount(component))[:-1])
    groups = sorted(groups[:count], key=len, reverse=True)
    shapes = [_component(graph[members][:, members]) for members in groups]
    area = sum((shape.real.max() + 1) * (shape.imag.max() + 1) for shape in shapes)
    points = np.zeros(size, complex)
    left = top = height = 0.0
    for members, shape in zip(groups, shapes, strict=True):
        if left > 0 and left + shape.real.max() > max(1.3 * math.sqrt(area), shapes[0].real.max()):
            left, top, height = 0.0, top + height + 1, 0.0
        points[members] = np.conj(shape + complex(left, top))
        left, height = left + shape.real.max() + 1, max(height, shape.imag.max())
    return points


def _component(graph: Any) -> Array:
    size = graph.shape[0]
    if size <= 2:
        return np.arange(size, dtype=complex)
    rng = np.random.default_rng(0)
    pivots = rng.permutation(size)[:_PIVOTS]
    squares = _distances(graph, pivots) ** 2
    squares -= squares.mean(0) + squares.mean(1)[:, None] - squares.mean()
    points = np.linalg.svd(squares, full_matrices=False)[2][:2].T @ np.array([1, 1j])
    points /= abs(np.subtract(*(points[ends] for ends in graph.nonzero()))).mean() + 1e-9
    points += rng.normal(0, 0.05, (size, 2)) @ np.array([1, 1j])  # separates twins
    if size <= _LARGEST_REFINED:
        points = _majorise(points.astype(np.complex64), _distances(graph, None).astype(np.float32))
    return points - complex(points.real.min(), points.imag.min())


def _distances(graph: Any, sources: Array | None) -> Array:
    return csgraph.dijkstra(graph, directed=False, indices=sources, unweighted=True)


def _majorise(points: Array, distances: Array) -> Array:
    np.fill_diagonal(distances, np.inf)
    push, weights = 1 / distances, distances**-2
    for _ in range(_ROUNDS if len(points) > 500 else 5 * _ROUNDS):
        apart = push / (abs(points[:, None] - points) + np.float32(1e-4))
        towards = weights - apart
        pulled = towards @ points.real + 1j * (towards @ points.imag)
        points = (pulled + apart.sum(1) * points) / weights.sum(1)
    return points
