"""From the flags of `pace.flags` and a file to a problem."""

from argparse import Namespace
from collections.abc import Hashable, Sequence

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
    source = read_instance(path, options)
    terms = _terms(source.labels, flags)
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


def _terms(labels: Sequence[Hashable], flags: Namespace) -> Terms:
    weights = None
    if flags.weights is not None:
        with opened(flags.weights, flags.encoding) as text:
            weights = parse_weights(text, labels)
    include, exclude = (_vertices(path, labels, flags) for path in (flags.include, flags.exclude))
    return make_terms(labels, weights, include, exclude)


def _vertices(path: str | None, labels: Sequence[Hashable], flags: Namespace) -> list[int]:
    if path is None:
        return []
    with opened(path, flags.encoding) as text:
        return parse_vertices(text, labels)
