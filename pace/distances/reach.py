"""From distances and a radius to the sets that covering problems take."""

from dataclasses import replace

import numpy as np

from pace.compiled import csr
from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.core.metric import Metric

MAX_PAIRS = 500_000_000
# So many clients settle whether there are too many pairs, if they miss the limit by this factor.
_SAMPLES = ((8, 20.0), (64, 3.0), (1024, 1.1))


def within(metric: Metric, radius: float | None) -> Hypergraph:
    """For each client, the sites that reach it. Without a radius, none does yet."""
    size, count = len(metric.clients.names), 0
    owners, members = [np.empty(0, np.int32)], [np.empty(0, np.int32)]
    if radius is not None:
        _check_size(metric, radius)
        for batch in metric.pairs(radius, np.arange(size)):
            if (count := count + len(batch.sites)) > MAX_PAIRS:
                raise _too_many(radius)
            owners.append(batch.clients)
            members.append(batch.sites)
    by_site = csr.from_pairs(
        np.concatenate(members), np.concatenate(owners), len(metric.sites.names)
    )
    del owners, members
    sets = csr.transpose(by_site, size)  # in ascending order, however the pairs came
    sites, clients = metric.sites.names, metric.clients.names
    return Hypergraph(sites, sets, names=clients, distances=metric, origin=metric.origin)


def as_graph(source: Graph | Hypergraph) -> Graph | Hypergraph:
    """Where the sites are the clients, an edge joins those within the radius."""
    metric = source.distances
    if isinstance(source, Graph) or metric is None or metric.sites is not metric.clients:
        return source
    tails, heads = source.sets.items, source.sets.owners()
    once = tails != heads if metric.directed else tails < heads
    graph = Graph(source.labels, tails[once], heads[once], metric.directed)
    return replace(graph, distances=metric, origin=source.origin)


def mean_reach(metric: Metric, radius: float, sample: int) -> float:
    """The number of sites that reach a client, estimated from so many clients."""
    size = len(metric.clients.names)
    clients = np.random.default_rng(0).choice(size, min(sample, size), replace=False)
    return metric.count(radius, clients) / max(len(clients), 1)


def _check_size(metric: Metric, radius: float) -> None:
    size = len(metric.clients.names)
    if size * len(metric.sites.names) <= MAX_PAIRS:
        return
    for sample, factor in _SAMPLES:
        estimate = size * mean_reach(metric, radius, sample)
        if estimate > factor * MAX_PAIRS:
            raise _too_many(radius)
        if factor * estimate < MAX_PAIRS:
            return


def _too_many(radius: float) -> InputError:
    return InputError(
        f"too large: a radius of {radius:g} gives over {MAX_PAIRS // 10**6} million pairs of a site"
        " and a client: check its unit, or take fewer sites"
    )
