"""From the flags of `pace.flags` and a file to a problem."""

import warnings
from argparse import Namespace
from collections.abc import Hashable, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.formats.files import opened, read_instance
from pace.formats.options import ReadOptions
from pace.formats.solution import parse_vertices, parse_weights
from pace.problems.base import Problem
from pace.problems.covering import Covering
from pace.problems.terms import Terms, make_terms, mask_of

_POWER = ("power", "weak-power")
_APPLIES_TO = {
    "weights": (None, "ds", "hs", *_POWER),
    "non_propagating": _POWER,
    "all_propagating": _POWER,
    "ext_grid_injects": _POWER,
    "budget": ("partial",),
    "coverage": ("partial",),
}


def load_problem(path: str, flags: Namespace) -> Problem:
    _check_flags(flags)
    if [path, flags.weights, flags.include, flags.exclude, flags.non_propagating].count("-") > 1:
        raise InputError("only one file can come from stdin")
    options = ReadOptions(
        format=flags.format,
        encoding=flags.encoding,
        header=flags.header,
        directed=flags.directed,
        zero_based=flags.zero_based,
        ignore_count=flags.ignore_count,
        label=flags.label,
        wants_sets=flags.problem == "hs",
        wants_graph=flags.problem not in (None, "hs", "partial"),
        ext_grid_injects=flags.ext_grid_injects,
    )
    source = _without_unused_weights(read_instance(path, options), flags)
    terms = _terms(source, flags)
    if flags.problem == "partial":
        from pace.problems.partial import partial_problem

        return partial_problem(source, terms, flags.budget, flags.coverage)
    if flags.problem and (flags.problem == "hs") != isinstance(source, Hypergraph):
        holds = "sets" if isinstance(source, Hypergraph) else "a graph"
        raise InputError(f"--problem {flags.problem} does not fit the file, which holds {holds}")
    if flags.problem in (None, "ds", "hs"):
        return Covering(source, terms)
    assert isinstance(source, Graph)
    if flags.problem == "relaxed-connected":
        from pace.problems.connected import RelaxedConnected

        return RelaxedConnected(source, terms)
    from pace.problems.power import PowerDomination

    stops = mask_of(_vertices(flags.non_propagating, source.labels, flags), len(source.labels))
    if source.injecting is not None and not flags.all_propagating:
        stops |= source.injecting
    return PowerDomination(source, terms, ~stops, weak=flags.problem == "weak-power")


def _check_flags(flags: Namespace) -> None:
    for name, problems in _APPLIES_TO.items():
        value = getattr(flags, name)
        if value is not None and value is not False and flags.problem not in problems:
            flag, fitting = name.replace("_", "-"), ", ".join(filter(None, problems))
            raise InputError(f"--{flag} applies only to --problem {fitting}")
    if flags.problem == "partial" and (flags.budget is None) == (flags.coverage is None):
        raise InputError("--problem partial needs either --budget K or --coverage FRACTION")
    if flags.all_propagating and (flags.non_propagating or flags.ext_grid_injects):
        raise InputError("--all-propagating contradicts --non-propagating and --ext-grid-injects")


def _without_unused_weights(source: Graph | Hypergraph, flags: Namespace) -> Graph | Hypergraph:
    if source.weights is None or (
        flags.weights is None and flags.problem in _APPLIES_TO["weights"]
    ):
        return source
    if (source.weights != 1).any():
        cause = (
            "--weights replaces them" if flags.weights else f"--problem {flags.problem} has none"
        )
        warnings.warn(f"the file's own weights are ignored: {cause}", stacklevel=2)
    return replace(source, weights=None)


def _terms(source: Graph | Hypergraph, flags: Namespace) -> Terms:
    labels, own = source.labels, source.weights
    # A list of sets names only the elements that are in one, and no other is ever chosen.
    open_ended = isinstance(source, Hypergraph) and not isinstance(labels, range)
    include = _vertices(flags.include, labels, flags)
    exclude = _vertices(flags.exclude, labels, flags, lenient=open_ended)
    if flags.weights is not None:
        with opened(flags.weights, flags.encoding) as text:
            weights = parse_weights(text, labels)
        return make_terms(labels, weights, include, exclude)
    if own is not None and own.dtype == object:
        return make_terms(labels, dict(enumerate(own)), include, exclude)
    terms = make_terms(labels, None, include, exclude)
    if own is None:
        return terms
    divisor = int(np.gcd.reduce(own)) or 1  # a million integers need no exact fractions
    return replace(terms, weights=own.astype(np.int64) // divisor, unit=Fraction(divisor))


def _vertices(
    path: str | None, labels: Sequence[Hashable], flags: Namespace, lenient: bool = False
) -> list[int]:
    if path is None:
        return []
    with opened(path, flags.encoding) as text:
        return parse_vertices(text, labels, lenient)
