"""Draws a graph, or the incidence graph of sets, with the chosen vertices marked."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from pace.compiled.jit import Array
from pace.core.inputs import Graph, Hypergraph
from pace.drawing.layout import layout
from pace.drawing.style import CHOSEN, EDGE, MISSED, OTHER, save
from pace.verify import RULES, Reasons

_PROPAGATED, _ENCLOSED = "#009e73", "#cc79a7"
_MOST_LABELS = 80


def draw(
    source: Graph | Hypergraph,
    chosen: Array,
    reached: Array,
    title: str,
    path: Path,
    reasons: Reasons | None = None,
) -> None:
    """`reached` marks the vertices or sets that the solution serves, and `reasons` how PMUs do."""
    vertices = len(source.labels)
    if isinstance(source, Graph):
        tails, heads, sets = source.tails, source.heads, 0
    else:
        tails, heads, sets = source.sets.items, source.sets.owners() + vertices, source.sets.height
        reached = np.append(np.ones(vertices, bool), reached)
    size = vertices + sets
    chosen, is_set = np.append(chosen, np.zeros(sets, bool)), np.arange(size) >= vertices
    points = layout(tails, heads, size)
    inches = float(np.clip(size**0.5 / 3, 7, 18))
    dot = float(np.clip(9 * inches / (size + 1) ** 0.5, 1.5, 9))

    figure = Figure((inches, inches))
    axes = figure.add_subplot(aspect="equal")
    axes.set_axis_off()
    axes.set_title(title, parse_math=False)
    ends = np.column_stack((points[tails], points[heads])).view(float).reshape(-1, 2, 2)
    serving = chosen[tails] | (chosen[heads] & (not getattr(source, "directed", False)))
    for edges, colour in ((ends[~serving], EDGE), (ends[serving], CHOSEN)):
        axes.add_collection(
            LineCollection(list(edges), colors=colour, linewidths=dot / 7, alpha=0.7)
        )
    if reasons is None:
        served = [("other", ~chosen & ~is_set & reached, OTHER, "o", 0.8)]
    else:
        direct, propagated, enclosed = (
            reasons.rule == RULES.index(rule)
            for rule in ("domination", "propagation", "neighbours")
        )
        served = [
            ("seen directly", direct, OTHER, "o", 0.8),
            ("by propagation", propagated, _PROPAGATED, "D", 0.8),
            ("from all its neighbours", enclosed, _ENCLOSED, "^", 1.0),
        ]
        _arrows(axes, points[reasons.by[propagated]], points[propagated], dot)
    for name, mask, colour, marker, scale in (
        ("set", is_set & reached, EDGE, "s", 0.7),
        *served,
        ("not reached", ~reached & ~chosen, MISSED, "x", 0.8),
        ("chosen" if reasons is None else "PMU", chosen, CHOSEN, "o", 1.5),
    ):
        if mask.any():
            axes.plot(
                points[mask].real,
                points[mask].imag,
                marker,
                color=colour,
                markersize=dot * scale,
                label=name,
            )
    for vertex in range(vertices if size <= _MOST_LABELS else 0):
        place, text = (points[vertex].real, points[vertex].imag), str(source.labels[vertex])[:30]
        axes.annotate(text, place, (5, 5), textcoords="offset points", size=8, parse_math=False)
    if size:
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=5, frameon=False)
    save(figure, path)


def _arrows(axes: Axes, tails: Array, heads: Array, dot: float) -> None:
    """Lines with a chevron past the middle, where no vertex hides it."""
    tips, back = tails + 0.6 * (heads - tails), 0.1 * np.exp(1j * np.angle(tails - heads))
    starts = np.concatenate((tails, tips + back * np.exp(0.5j), tips + back * np.exp(-0.5j)))
    ends = np.concatenate((heads, tips, tips))
    lines = np.column_stack((starts, ends)).view(float).reshape(-1, 2, 2)
    axes.add_collection(LineCollection(list(lines), colors=_PROPAGATED, linewidths=dot / 6))
