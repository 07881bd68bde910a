"""Plots the value against the budget, with the proven bounds."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from pace.drawing.style import CHOSEN, EDGE, OTHER, save
from pace.formats.curve import Point


def draw_curve(points: Sequence[Point], total: float | None, title: str, path: Path) -> None:
    """`total` is all of the demand, or None if the values are radii."""
    budgets, values, bounds = np.array(sorted(point[:3] for point in points), float).T
    figure = Figure((7, 4.5))
    axes = figure.add_subplot(xlabel="budget", ylabel="radius" if total is None else "covered")
    axes.set_title(title, parse_math=False)
    axes.fill_between(budgets, values, bounds, color=CHOSEN, alpha=0.15, linewidth=0)
    axes.plot(budgets, values, "o-", color=OTHER, markersize=4, label="best found")
    side = "lower" if total is None else "upper"
    axes.plot(budgets, bounds, "_--", color=CHOSEN, linewidth=1, label=f"proven {side} bound")
    if total:
        axes.axhline(total, color=EDGE, linewidth=1, label="all of the demand")
        to_share, back = (partial(np.multiply, factor) for factor in (1 / total, total))
        shares = axes.secondary_yaxis("right", functions=(to_share, back))
        shares.yaxis.set_major_formatter(PercentFormatter(1))
    axes.xaxis.set_major_locator(MaxNLocator(integer=bool((budgets % 1 == 0).all())))
    axes.ticklabel_format(style="plain", useOffset=False)
    axes.set_ylim(bottom=0)
    axes.grid(alpha=0.25)
    axes.legend(frameon=False)
    save(figure, path)
