"""One line that says what was read."""

from pace.core.inputs import Graph, Hypergraph, Origin
from pace.core.metric import Metric

_LISTED = 12  # ignored columns


def summary(source: Graph | Hypergraph) -> str:
    if isinstance(source, Graph):
        links = "arcs" if source.directed else "edges"
        counts = f"{len(source.labels):,} vertices and {len(source.tails):,} {links}"
        if source.injecting is not None:
            counts += f", {source.injecting.sum():,} with an injection"
    elif source.names is None:
        counts = f"{source.sets.height:,} sets of {len(source.labels):,} elements"
    else:
        counts = f"{len(source.labels):,} to choose from and {source.sets.height:,} to cover"
    if source.distances is not None:
        counts = _sides(source.distances)
    return _line(source.origin, counts + ", with weights" * (source.weights is not None))


def summary_of_distances(metric: Metric) -> str:
    return _line(metric.origin, _sides(metric))


def _sides(metric: Metric) -> str:
    return f"{len(metric.clients.names):,} clients and {len(metric.sites.names):,} sites"


def _line(origin: Origin | None, counts: str) -> str:
    if origin is None:
        return f"PACE: {counts}"
    parts = [counts, origin.roles, origin.geometry, _ignored(origin)]
    if sites := origin.sites:
        parts.append(f"the sites by {', '.join(filter(None, (sites.roles, _ignored(sites))))}")
    return f"{origin.form}: {'; '.join(filter(None, parts))}"


def _ignored(origin: Origin) -> str:
    more = f" and {len(origin.ignored) - _LISTED} more" * (len(origin.ignored) > _LISTED)
    return f"ignored {', '.join(origin.ignored[:_LISTED])}{more}" if origin.ignored else ""
