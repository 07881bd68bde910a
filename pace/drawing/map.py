"""Draws points as a map: the chosen sites with their circles, and the clients by population."""

import math
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from pace.compiled.jit import Array
from pace.core.metric import Metric
from pace.distances.points import EARTH_RADIUS
from pace.drawing.style import CHOSEN, EDGE, MISSED, OTHER, save

_MOST_NAMES, _MOST_SITES = 30, 12  # with more clients, only so few chosen sites get their names
_MOST_SHAPES = 20_000  # in an SVG; more clients become an image within it
_TURN = np.linspace(0, 2 * math.pi, 121)


def draw_map(
    metric: Metric,
    chosen: Array,
    reached: Array,
    radius: float,
    population: Array | None,
    title: str,
    path: Path,
) -> None:
    """`chosen` is a mask of the sites, and `reached` one of the clients."""
    assert metric.clients.coordinates is not None and metric.sites.coordinates is not None
    clients, sites = metric.clients.coordinates, metric.sites.coordinates
    if metric.geographic:
        clients, sites = _beside_each_other(clients, sites)
    figure = Figure((9, 9))
    axes = figure.add_subplot()
    axes.set_title(title, parse_math=False)
    _set_scale(axes, np.vstack((clients, sites)), metric.geographic)

    rings = [_circle(site, radius, metric.geographic) for site in sites[chosen]]
    wash = {"facecolor": (CHOSEN, 0.08), "edgecolor": (CHOSEN, 0.7), "linewidth": 0.7}
    axes.add_collection(PolyCollection(rings, **wash))  # type: ignore[arg-type]
    within = f"within {radius:,.6g}{' m' * metric.geographic}"
    legend = [_dot("chosen site", CHOSEN, "^", 9), Patch(label=within, **wash)]  # type: ignore[arg-type]
    if metric.sites is not metric.clients and not chosen.all():
        axes.scatter(*sites[~chosen].T, 25, "none", "^", edgecolors=EDGE, linewidths=0.8)
        legend.append(_dot("other site", EDGE, "^", 6, markerfacecolor="none"))
    legend += _draw_clients(axes, clients, reached, population)
    size = float(np.clip(5000 / (1 + chosen.sum()), 25, 110))
    axes.scatter(*sites[chosen].T, size, CHOSEN, "^", edgecolors="white", linewidths=0.6, zorder=4)

    names = [(metric.sites.names[at], sites[at]) for at in np.flatnonzero(chosen)[: _MOST_SITES + 1]]
    if len(clients) <= _MOST_NAMES:
        names = [*names * (metric.sites is not metric.clients), *zip(metric.clients.names, clients, strict=True)]
    for name, place in names if len(clients) <= _MOST_NAMES or len(names) <= _MOST_SITES else ():
        text = str(name)[:30]
        axes.annotate(text, place, (7, 7), textcoords="offset points", size=8, parse_math=False)
    axes.legend(handles=legend, loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False)
    axes.autoscale_view()
    save(figure, path)


def _draw_clients(axes: Axes, clients: Array, reached: Array, population: Array | None) -> list[Line2D]:
    """A dot's area is in proportion to its population. Returns the entries of the legend."""
    area = float(np.clip(25_000 / max(len(clients), 1), 0.1, 70))
    areas, legend = np.full(len(clients), area), []
    if population is not None and population.any():
        per_head = min(area / population.mean(), 400 / population.max())
        areas = np.maximum(per_head * population, area / 15)
        step = 10 ** math.floor(math.log10(population.max()))
        for amount in (step, step / 10):
            legend.append(_dot(f"population {amount:,g}", EDGE, "o", math.sqrt(per_head * amount)))
    for name, mask, colour, marker in (
        ("not reached", ~reached, MISSED, "X"),
        ("reached", reached, OTHER, "o"),
    ):
        if mask.any():
            is_large = len(clients) > _MOST_SHAPES
            axes.scatter(
                *clients[mask].T, areas[mask], colour, marker, alpha=0.75, linewidths=0, rasterized=is_large
            )
            legend.insert(0, _dot(f"{name} ({mask.sum():,})", colour, marker, 7))
    return legend


def _dot(label: str, colour: str, marker: str, size: float, **style: str) -> Line2D:
    return Line2D([], [], linestyle="", color=colour, marker=marker, markersize=size, label=label, **style)  # type: ignore[arg-type]


def _set_scale(axes: Axes, points: Array, geographic: bool) -> None:
    """True proportions: a degree of longitude shrinks with the cosine of the latitude."""
    middle = (points[:, 1].min() + points[:, 1].max()) / 2 if len(points) else 0.0
    axes.set_aspect(1 / max(math.cos(math.radians(middle)), 0.02) if geographic else 1)
    axes.set(xlabel="longitude" if geographic else "x", ylabel="latitude" if geographic else "y")
    axes.ticklabel_format(style="plain", useOffset=False)
    axes.locator_params(axis="x", nbins=5)


def _beside_each_other(clients: Array, sites: Array) -> tuple[Array, Array]:
    """With longitudes that do not jump in the middle of the map."""
    around = np.unique(np.append(clients[:, 0], sites[:, 0]) % 360)
    west = around[np.diff(around, prepend=around[-1] - 360).argmax()]
    shift = 360 * (west >= 180)
    moved = [np.column_stack((east + 360 * (east < west) - shift, points[:, 1]))
             for points in (clients, sites) for east in [points[:, 0] % 360]]
    return moved[0], moved[1]


def _circle(centre: Array, radius: float, geographic: bool) -> Array:
    if not geographic:
        return centre + radius * np.column_stack((np.cos(_TURN), np.sin(_TURN)))
    angle, latitude = min(radius / EARTH_RADIUS, math.pi), math.radians(centre[1])
    sine = math.sin(latitude) * math.cos(angle) + math.cos(latitude) * math.sin(angle) * np.cos(_TURN)
    east = np.arctan2(
        np.sin(_TURN) * math.sin(angle) * math.cos(latitude), math.cos(angle) - math.sin(latitude) * sine
    )
    return np.column_stack((centre[0] + np.degrees(east), np.degrees(np.arcsin(np.clip(sine, -1, 1)))))
