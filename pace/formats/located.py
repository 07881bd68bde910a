"""Files from which distances are computed: points, and graphs with lengths."""

import numpy as np

from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.core.metric import Metric, Side
from pace.core.notes import note
from pace.distances.reach import within
from pace.formats.options import ReadOptions
from pace.formats.places import note_degrees
from pace.formats.solution import read_vertices


def within_radius(metric: Metric, options: ReadOptions) -> Hypergraph:
    if options.radius is None:
        what = "points need" if options.length is None else "--length needs"
        raise InputError(f"{what} --radius R, or --problem center")
    if options.radius.is_infinite():
        return within(metric, None)
    note_degrees(metric, float(options.radius))
    return within(metric, float(options.radius))


def along_edges(graph: Graph | Hypergraph, options: ReadOptions) -> Hypergraph:
    """Each vertex is a client, and a site unless a file lists those."""
    from pace.distances.streets import Streets

    if isinstance(graph, Hypergraph):
        raise InputError("the file holds sets, and no distances")
    if (lengths := graph.lengths) is None:
        note("each edge counts as 1 (for an edge list or GraphML with lengths: --length COLUMN)")
        lengths = np.ones(len(graph.tails))
    sites = clients = Side(graph.labels)
    site_at = everyone = np.arange(len(graph.labels))
    if options.sites is not None:
        listed = read_vertices(options.sites, graph.labels, options.encoding)
        site_at = np.unique(np.array(listed, int))
        sites = Side([graph.labels[vertex] for vertex in site_at.tolist()])
    return within_radius(Streets(graph, lengths, (clients, sites), (everyone, site_at)), options)
