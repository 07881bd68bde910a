"""From the flags of `flags.py` and a file to a problem."""

import warnings
from argparse import Namespace
from dataclasses import replace
from fractions import Fraction

import numpy as np

from pace.core.errors import InputError
from pace.core.inputs import Graph, Hypergraph
from pace.formats.files import opened, read_instance
from pace.formats.options import ReadOptions
from pace.formats.solution import read_vertices
from pace.problems.base import Problem
from pace.problems.catalog import KINDS, PROBLEMS, Kind
from pace.problems.terms import Terms, make_terms

_EITHER = PROBLEMS["ds"]._replace(reads="either")


def load_problem(path: str, flags: Namespace) -> Problem:
    kind = PROBLEMS[flags.problem] if flags.problem else _EITHER
    _check_flags(kind, flags)
    files = flags.weights, flags.include, flags.exclude, flags.non_propagating, flags.demand_weights
    if [path, *files].count("-") > 1:
        raise InputError("only one file can come from stdin")
    if flags.weight_column and not (flags.weights or flags.demand_weights):
        raise InputError("--weight-column applies only to --weights or --demand-weights")
    options = ReadOptions(
        format=flags.format,
        encoding=flags.encoding,
        header=flags.header,
        directed=flags.directed,
        zero_based=flags.zero_based,
        ignore_count=flags.ignore_count,
        label=flags.label,
        wants_sets=kind.reads == "sets",
        wants_graph=kind.reads == "a graph",
        wants_pairs=kind.name == "set-cover" or flags.radius is not None or bool(flags.rows),
        wants_either=kind.name == "partial",
        columns=flags.columns,
        split=flags.split,
        rows=flags.rows,
        row_names=flags.row_names,
        decimal=flags.decimal,
        sheet=flags.sheet,
        radius=flags.radius,
        ext_grid_injects=flags.ext_grid_injects,
    )
    source = read_instance(path, options)
    holds = "sets" if isinstance(source, Hypergraph) else "a graph"
    if kind.reads not in (holds, "either"):
        raise InputError(f"--problem {kind.name} does not fit the file, which holds {holds}")
    if flags.weights is not None or "weights" not in kind.flags:
        source = _without_weights(source, flags)
    return kind.build(source, _terms(source, flags), flags)


def _check_flags(kind: Kind, flags: Namespace) -> None:
    for name in sorted({name for other in KINDS for name in other.flags} - {*kind.flags}):
        if (value := getattr(flags, name)) is not None and value is not False:
            fitting = ", ".join(other.name for other in KINDS if name in other.flags)
            raise InputError(f"--{name.replace('_', '-')} applies only to --problem {fitting}")


def _without_weights(source: Graph | Hypergraph, flags: Namespace) -> Graph | Hypergraph:
    if source.weights is not None and (source.weights != 1).any():
        cause = (
            "--weights replaces them" if flags.weights else f"--problem {flags.problem} has none"
        )
        warnings.warn(f"the file's own weights are ignored: {cause}", stacklevel=2)
    return replace(source, weights=None)


def _terms(source: Graph | Hypergraph, flags: Namespace) -> Terms:
    labels, own = source.labels, source.weights
    # A list of sets names only the elements that are in one, and no other is ever chosen.
    open_ended = isinstance(source, Hypergraph) and not isinstance(labels, range)
    include = read_vertices(flags.include, labels, flags.encoding)
    exclude = read_vertices(flags.exclude, labels, flags.encoding, lenient=open_ended)
    if flags.weights is not None:
        from pace.formats.tables.weights import WeightOptions, parse_weights

        with opened(flags.weights, flags.encoding) as text:
            weights, _ = parse_weights(
                text, labels, WeightOptions(flags.weight_column, flags.decimal)
            )
        return make_terms(labels, weights, include, exclude)
    if own is not None and own.dtype == object:
        return make_terms(labels, dict(enumerate(own)), include, exclude)
    terms = make_terms(labels, None, include, exclude)
    if own is None:
        return terms
    divisor = int(np.gcd.reduce(own)) or 1  # a million integers need no exact fractions
    return replace(terms, weights=own.astype(np.int64) // divisor, unit=Fraction(divisor))
