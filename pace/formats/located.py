"""Files from which distances are computed: points, and graphs with lengths."""

import numpy as np

from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph, Origin
from pace.core.metric import Metric, Side
from pace.core.notes import Flag, note
from pace.distances.reach import within
from pace.formats.options import Radius, ReadOptions, Unit
from pace.formats.places import note_degrees
from pace.formats.solution import read_vertices
from pace.formats.tables.words import unit_of


def within_radius(metric: Metric, options: ReadOptions) -> Hypergraph:
    if options.radius is None:
        what = "points need" if options.length is None else f"{Flag('length')} needs"
        raise InputError(f"{what} {Flag('radius', 'R')}, or {Flag('problem', 'center')}")
    return reach(metric, None if options.seeks_radius else options.radius)


def reach(metric: Metric, radius: Radius | None) -> Hypergraph:
    amount = None if radius is None else float(radius.measured_in(metric.unit))
    note_degrees(metric, amount)
    return within(metric, amount)


def along_edges(graph: Graph | Hypergraph, options: ReadOptions) -> Hypergraph:
    """Each vertex is a client, and a site unless a file lists those."""
    if isinstance(graph, Hypergraph):
        raise InputError("the file holds sets, and no distances")
    if graph.lengths is None:
        condition = "for an edge list or GraphML with lengths"
        note("each edge counts as 1", Flag("length", "COLUMN"), condition)
    sites = clients = Side(graph.labels)
    site_at = everyone = np.arange(len(graph.labels))
    if options.sites is not None:
        listed = read_vertices(options.sites, graph.labels, options.encoding)
        site_at = np.unique(np.array(listed, int))
        sites = Side([graph.labels[vertex] for vertex in site_at.tolist()])
    metric = shortest_paths(graph, options.length, (clients, sites), (everyone, site_at))
    return within_radius(metric, options)


def shortest_paths(
    graph: Graph, length: str | None, sides: tuple[Side, Side], ends: tuple[Array, Array]
) -> Metric:
    from pace.distances.streets import Streets

    lengths = np.ones(len(graph.tails)) if graph.lengths is None else graph.lengths
    metric = Streets(graph, lengths, sides, ends)
    metric.unit = Unit("steps", None) if length is None else unit_of(str(length))
    unit = metric.unit.name if metric.unit else f"the unit of {length!r}"
    links = f"{len(graph.tails):,} {'arcs' if graph.directed else 'edges'}"
    geometry = f"shortest paths along {links}, in {unit}"
    metric.origin = (graph.origin or Origin(""))._replace(geometry=geometry)
    return metric
