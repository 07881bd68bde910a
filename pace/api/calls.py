"""From the arguments of a public function to a problem and settings, and on to a `Result`."""

import itertools
import numbers
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from pace.api.distances import Distances, Reach
from pace.api.files import Input
from pace.api.keywords import settings_of
from pace.core import forks
from pace.core.errors import InputError, InternalError
from pace.core.notes import in_keywords, note
from pace.core.result import Result
from pace.formats import objects
from pace.formats.objects.graphs import is_networkx
from pace.formats.objects.labels import Labels, Reading
from pace.formats.objects.options import read_budget, read_count, read_flag, read_share
from pace.formats.objects.vertices import read_vertices
from pace.formats.objects.weights import ByNumber, read_weights
from pace.problems.base import Problem
from pace.problems.catalog import PROBLEMS, Kind
from pace.problems.question import Question
from pace.solving.settings import Settings
from pace.solving.solve import Answer, resources, solve

Arguments = Mapping[str, Any]

_MOST_BUDGETS = 10_000
_MAX_COVERAGE = PROBLEMS["partial"]._replace(accepts=("pairs", "sets"))
FUNCTIONS = {
    "dominating_set": PROBLEMS["ds"],
    "hitting_set": PROBLEMS["hs"],
    "set_cover": PROBLEMS["set-cover"],
    "max_coverage": _MAX_COVERAGE,
    "k_center": PROBLEMS["center"],
    "vertex_cover": PROBLEMS["vc"],
    "independent_set": PROBLEMS["independent-set"],
    "max_clique": PROBLEMS["clique"],
    "power_dominating_set": PROBLEMS["power"],
    "partial_dominating_set": PROBLEMS["partial"],
    "connected_dominating_set": PROBLEMS["connected"],
    "relaxed_connected_dominating_set": PROBLEMS["relaxed-connected"],
}


def result(function: str, arguments: Arguments, began: float) -> Result:
    problem, settings = _prepared(function, arguments, began)
    return _result(problem, settings, solve(problem, settings))


def all_optima(function: str, arguments: Arguments, began: float) -> Iterator[Result]:
    """The arguments are checked now, and nothing is solved before the first result is asked for."""
    from pace.solving.optima import optima

    problem, settings = _prepared(function, arguments, began)
    if settings.target is not None or settings.heuristic:
        raise InputError("target and heuristic do not apply to optima")
    answers = optima(problem, settings)

    def results() -> Iterator[Result]:
        for answer in answers:
            if answer.outcome.is_optimal:
                yield _result(problem, settings, answer)
            else:
                note("stopped before all optimal solutions were found")

    return results()


def presolve(function: str, arguments: Arguments, began: float) -> tuple[Any, ...]:
    """The fields of a `Presolved`."""
    from pace.problems.presolved import presolved

    problem, settings = _prepared(function, arguments, began)
    if settings.heuristic or (settings.start, settings.target, settings.proof) != (None,) * 3:
        raise InputError("start, target, heuristic and proof do not apply to presolve")
    with forks.at_work(), resources(settings) as run:
        reduced, way_back, offset, _ = presolved(problem, run)
    units = replace(problem.terms, constant=Fraction(0), sign=1)
    distinct = {weight: units.in_units(weight) for weight in set(reduced.weights.tolist())}

    def lift(vertices: Any) -> frozenset[Hashable]:
        listed = read_vertices(Labels(range(reduced.candidates)), vertices, "vertices")
        chosen = way_back.lift(np.array(listed, np.int64), first=0)
        if fault := problem.fault(problem.mask(chosen)):
            raise InternalError(f"the lifted solution is invalid: {fault}")
        return frozenset(map(problem.source.labels.__getitem__, chosen.tolist()))

    weights = ByNumber(map(distinct.__getitem__, reduced.weights.tolist()))
    return reduced.options.lists(), weights, reduced.all_needs.tolist(), offset, lift


def curve(arguments: Arguments, began: float) -> list[Result]:
    from pace.solving.curve import curve

    given = arguments["budgets"]
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"budgets: expected numbers, as in range(1, 21), not {given!r}")
    budgets = list(itertools.islice(given, _MOST_BUDGETS + 1))
    if len(budgets) > _MOST_BUDGETS:
        raise InputError(f"budgets: expected at most {_MOST_BUDGETS:,}")
    function = "partial_dominating_set" if is_networkx(arguments["sets"]) else "max_coverage"
    problem, settings = _prepared(function, {**arguments, "k": 0, "target": None}, began)
    has_costs = _has_costs(arguments)
    limits = [read_budget(budget, "budgets", has_costs) for budget in budgets]
    if settings.heuristic and settings.time_limit is None:
        raise InputError("heuristic needs a time_limit here")
    return [
        problem.result(outcome, settings.report) for outcome in curve(problem, limits, settings)
    ]


def _has_costs(arguments: Arguments) -> bool:
    given = arguments.get("sets", arguments.get("G"))
    return arguments.get("weight") is not None or (isinstance(given, Input) and given.has_weights)


def _result(problem: Problem, settings: Settings, answer: Answer) -> Result:
    if answer.no_proof:
        note(f"no proof is written: {answer.no_proof}")
    return problem.result(answer.outcome, settings.report)


def _prepared(function: str, arguments: Arguments, began: float) -> tuple[Problem, Settings]:
    kind, settings = FUNCTIONS[function], settings_of(arguments, began)
    if read_flag(arguments.get("weak"), "weak"):
        kind = PROBLEMS["weak-power"]
    given = next(arguments[name] for name in ("G", "sets", "distances") if name in arguments)
    reading, question = _reading(kind, given, arguments.get("universe"))
    question = _with_arguments(question, reading.candidates, reading.demands, arguments)
    with in_keywords():
        problem = kind.posed(reading.source, question)
    if (start := arguments["start"]) is not None:
        start = start.vertices if isinstance(start, Result) else start
        settings = replace(settings, start=read_vertices(reading.candidates, start, "start"))
    return problem, settings


def _reading(kind: Kind, given: Any, universe: Any) -> tuple[Reading[Any], Question]:
    if kind.seeks_radius and not isinstance(given, Input | Distances):
        how = "pace.Distances(matrix), or its from_points, from_table or from_graph"
        raise InputError(f"expected distances, not a {type(given).__name__}: pass {how}")
    if isinstance(given, Distances):
        if not kind.seeks_radius:
            raise InputError("the distances need a radius: pass their .within(radius)")
        from pace.formats.places import note_degrees

        note_degrees(given._metric, None)
        return given._reading(), Question()
    if isinstance(given, Reach):
        reading: Reading[Any] = given._reading(universe)
        with in_keywords():
            return replace(reading, source=kind.fitting(reading.source)), Question()
    if objects.is_pandapower(given):
        given = Input(given)
    if isinstance(given, Input):
        source, question = given.posed(kind)
        return objects.from_source(source, universe), question
    if kind.chooses_sets:
        return objects.from_named_sets(given, universe), Question()
    readers: dict[str, Callable[[Any], Reading[Any]]] = {
        "a graph": objects.from_graph,
        "sets": objects.from_sets,
        "either": objects.from_graph_or_sets,
    }
    return readers[kind.reads](given), Question()


def _with_arguments(
    files: Question, candidates: Labels, demands: Labels, arguments: Arguments
) -> Question:
    """Weights replace those that files gave, and lists of vertices add to theirs."""

    def vertices(name: str) -> list[int]:
        lenient = name == "exclude"
        return [
            *getattr(files, name),
            *read_vertices(candidates, arguments.get(name, ()), name, lenient),
        ]

    def by_demand(name: str) -> Any:
        if isinstance(given := arguments.get(name), bool):
            raise InputError(f"{name}: expected a number, or one for each demand, not {given}")
        if given is None or isinstance(given, numbers.Number):
            return getattr(files, name) if given is None else given
        return read_weights(demands, given, name)

    weights = read_weights(candidates, arguments.get("weight"))
    worth = read_weights(demands, arguments.get("demand_weight"), "demand_weight")
    needs_k = "k" in arguments and (arguments["k"] is not None or "coverage" not in arguments)
    return Question(
        weights=files.weights if weights is None else weights,
        include=vertices("include"),
        exclude=vertices("exclude"),
        distance=read_count(arguments.get("distance", 1), "distance"),
        total=read_flag(arguments.get("total"), "total"),
        redundant=read_flag(arguments.get("redundant"), "redundant"),
        non_propagating=vertices("non_propagating"),
        budget=read_budget(arguments["k"], "k", _has_costs(arguments)) if needs_k else None,
        coverage=read_share(arguments.get("coverage")),
        demand_weights=files.demand_weights if worth is None else worth,
        times=by_demand("times"),
        cap_times=read_flag(arguments.get("cap_times"), "cap_times"),
        penalty=by_demand("penalty"),
        demand_names=demands.names,
    )
