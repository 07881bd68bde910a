"""The problems, one to a row. The help, the checks of flags and the loading come from here."""

from __future__ import annotations

import warnings
from argparse import Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from pace.core.errors import InputError

if TYPE_CHECKING:  # `--help` must not load NumPy
    from pace.core.inputs import Graph
    from pace.problems.base import Problem
    from pace.problems.terms import Terms


class Kind(NamedTuple):
    name: str
    build: Callable[[Any, Terms, Namespace], Problem]
    reads: Literal["a graph", "sets", "either"]
    flags: tuple[str, ...] = ()  # those that apply to some problems only


def _covering(source: Any, terms: Terms, flags: Namespace) -> Problem:
    from pace.problems.explicit import Covering

    distance = 1 if flags.distance is None else flags.distance
    return Covering(source, terms, distance, flags.total, flags.redundant)


def _vertex_cover(graph: Graph, terms: Terms, flags: Namespace) -> Problem:
    from pace.problems.explicit import VertexCover

    return VertexCover(graph, terms)


def _power(graph: Graph, terms: Terms, flags: Namespace) -> Problem:
    from pace.core.instance import mask_of
    from pace.formats.solution import read_vertices
    from pace.problems.power import PowerDomination

    if flags.all_propagating and (flags.non_propagating or flags.ext_grid_injects):
        raise InputError("--all-propagating contradicts --non-propagating and --ext-grid-injects")
    listed = read_vertices(flags.non_propagating, graph.labels, flags.encoding)
    stops = mask_of(listed, len(graph.labels))
    if graph.injecting is not None and not flags.all_propagating:
        stops |= graph.injecting
    return PowerDomination(graph, terms, ~stops, flags.problem == "weak-power", flags.redundant)


def _partial(source: Any, terms: Terms, flags: Namespace) -> Problem:
    from pace.formats.files import opened
    from pace.problems.partial import demand_labels, partial_problem

    if (flags.budget is None) == (flags.coverage is None):
        raise InputError("--problem partial needs either --budget K or --coverage FRACTION")
    named, worth = getattr(source, "names", None) is not None, None
    if named and len(unreached := (source.sets.sizes() == 0).nonzero()[0]):
        others = f" and {len(unreached) - 1} more" * (len(unreached) > 1)
        warnings.warn(f"no candidate covers {source.names[unreached[0]]!r}{others}", stacklevel=2)
    if flags.demand_weights is not None:
        from pace.formats.tables.weights import WeightOptions, parse_weights

        options = WeightOptions(flags.weight_column, flags.decimal, True, open_ended=named)
        with opened(flags.demand_weights, flags.encoding) as text:
            worth, further = parse_weights(text, demand_labels(source), options)
        source = source.with_unreached(further) if further else source
    return partial_problem(source, terms, flags.budget, flags.coverage, worth)


def _connected(graph: Graph, terms: Terms, flags: Namespace) -> Problem:
    from pace.problems.connected import Connected

    return Connected(graph, terms)


def _relaxed_connected(graph: Graph, terms: Terms, flags: Namespace) -> Problem:
    from pace.problems.connected import RelaxedConnected

    return RelaxedConnected(graph, terms)


_POWER_FLAGS = ("weights", "redundant", "non_propagating", "all_propagating", "ext_grid_injects")

KINDS = (
    Kind("ds", _covering, "a graph", ("weights", "redundant", "distance", "total")),
    Kind("hs", _covering, "sets", ("weights", "redundant")),
    Kind("set-cover", _covering, "sets", ("weights", "redundant")),
    Kind("vc", _vertex_cover, "a graph", ("weights",)),
    Kind("power", _power, "a graph", _POWER_FLAGS),
    Kind("weak-power", _power, "a graph", _POWER_FLAGS),
    Kind("partial", _partial, "either", ("budget", "coverage", "demand_weights")),
    Kind("connected", _connected, "a graph"),
    Kind("relaxed-connected", _relaxed_connected, "a graph"),
)
PROBLEMS = {kind.name: kind for kind in KINDS}
