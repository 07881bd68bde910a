"""What stands behind a `HittingSet`: the caller's elements, weights and settings."""

import time
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pace.core import forks
from pace.core.errors import Infeasible, InputError, InternalError
from pace.core.goal import Goal
from pace.core.result import Result
from pace.core.run import Run
from pace.problems.growing.loop import Loop
from pace.problems.growing.solver import Solver
from pace.problems.terms import Terms, joint_kind, make_terms
from pace.solving.settings import Settings

_SETTINGS = "target", "time_limit", "on_progress", "jobs", "executor"
_BETWEEN_REPORTS = 0.1  # seconds
_NONE = np.empty(0, np.bool_)
_UNITS = Terms(np.array([10**4000], object), _NONE, _NONE)  # its total caps no target


class Session:
    def __init__(self, weight: Any) -> None:
        self._weight, self._units = _as_mapping(weight), _UNITS
        self._solver, self._run = Solver(), Run()
        self._sets: list[frozenset[Hashable]] = []  # as they were given
        self._labels: list[Hashable] = []
        self._index: dict[Hashable, int] = {}
        self._weightless: set[Hashable] = set()
        self._free: set[Hashable] = set()  # those of them that are chosen
        self._is_busy = False

    def add(self, given: Iterable[Hashable]) -> None:
        if self._is_busy:
            raise InputError("add cannot be called during solve: let missed return the sets")
        self._add(_as_set(given))

    def _add(self, elements: dict[Hashable, None]) -> None:
        """A set with an element that costs nothing never reaches the solver."""
        index = self._index
        for element in [one for one in elements if one not in index]:
            self._register(element)
        self._sets.append(frozenset(elements))
        if self._weightless.isdisjoint(elements):
            if elements:
                self._solver.add([index[element] for element in elements])
        elif self._free.isdisjoint(elements):
            self._free.add(next(filter(self._weightless.__contains__, elements)))

    def _register(self, element: Hashable) -> None:
        weight = self._weight.get(element, 1)
        if type(weight) is not int or weight < 0 or self._units is not _UNITS:
            weight = self._in_own_units(make_terms([element], [weight]))
        if weight:
            self._solver.selection.add_element(weight)
            self._index[element] = len(self._labels)
            self._labels.append(element)
        else:
            self._weightless.add(element)
            self._index[element] = -1

    def _in_own_units(self, terms: Terms) -> int:
        """The unit becomes finer if it must."""
        exact, units = terms.total * terms.unit, self._units
        if (factor := (exact / units.unit).denominator) > 1:
            self._solver.rebuild(factor)
        self._units = replace(units, unit=units.unit / factor, kind=joint_kind(units, terms))
        return int(exact / self._units.unit)

    def solve(self, missed: Any, arguments: Mapping[str, Any], began: float) -> Result:
        if self._is_busy:
            raise InputError("solve cannot be called during solve")
        is_plain = all(arguments[name] is None for name in _SETTINGS) and missed is None
        is_plain &= arguments["heuristic"] is arguments["progress"] is False
        try:
            self._is_busy = True
            self._require_feasible()
            with forks.at_work():
                if is_plain and arguments["seed"] == 0:
                    self._solver.optimise(self._run)
                    return self._result(self._solver.selection.chosen)
                return self._solve(missed, arguments, began)
        except BaseException:
            self._solver.rebuild()  # it may have been stopped anywhere
            raise
        finally:
            self._is_busy = False

    def _solve(self, missed: Any, arguments: Mapping[str, Any], began: float) -> Result:
        from pace.api.keywords import settings_of
        from pace.solving.solve import resources

        settings = settings_of(arguments, began)
        if missed is not None and not callable(missed):
            raise InputError(f"missed: expected a function, not {missed!r}")
        with resources(settings) as run:
            if missed is None and not (settings.on_progress or settings.progress):
                self._solver.optimise(replace(run, goal=self._goal(settings)))
                return self._result(self._solver.selection.chosen)
            tell = self._teller(settings)
            loop = Loop(self._solver, self._asker(missed), lambda: self._goal(settings), tell)
            result = self._result(best := loop.run(run), is_accepted=missed is not None)
            tell(best, is_last=True)
            return result

    def _goal(self, settings: Settings) -> Goal | None:
        if settings.target is None:
            return None
        enough = self._units.whole_units(settings.target) if settings.target >= 0 else -1
        return Goal(enough + 1, enough)

    def _asker(self, missed: Any) -> Callable[[Collection[int]], bool]:
        def ask(chosen: Collection[int]) -> bool:
            known = len(self._solver.selection.sets)
            while missed and len(self._solver.selection.sets) == known:
                vertices = self._vertices(chosen)
                if not (sets := _as_sets(missed(vertices))):
                    return False
                if not any(map(vertices.isdisjoint, sets)):
                    raise InputError("missed returned only sets that its argument hits")
                for elements in sorted(sets, key=len):
                    self._add(elements)
                self._require_feasible()
            return bool(missed)

        return ask

    def _teller(self, settings: Settings) -> Callable[..., bool]:
        told, due, has_stopped = None, 0.0, False

        def tell(chosen: Collection[int], is_last: bool = False) -> bool:
            nonlocal told, due, has_stopped
            is_due = is_last or time.monotonic() >= due
            if (settings.on_progress or settings.progress) and is_due and not has_stopped:
                result, due = self._result(chosen, True), time.monotonic() + _BETWEEN_REPORTS
                settings.report.bounds = (
                    f"lower bound: {result.bound}   upper bound: {result.value}"
                )
                if settings.on_progress and (result.value, result.bound) != told:
                    told, has_stopped = (
                        (result.value, result.bound),
                        bool(settings.on_progress(result)),
                    )
            return has_stopped

        return tell

    def _require_feasible(self) -> None:
        if not all(self._sets):
            raise Infeasible(f"set {self._sets.index(frozenset()) + 1} is empty")

    def _vertices(self, chosen: Collection[int]) -> frozenset[Hashable]:
        return frozenset(map(self._labels.__getitem__, chosen)).union(self._free)

    def _result(self, chosen: Collection[int], is_accepted: bool = False) -> Result:
        vertices, lower = self._vertices(chosen), self._solver.lower
        value = sum(map(self._solver.selection.weights.__getitem__, chosen))
        if any(map(vertices.isdisjoint, self._sets)) or value < lower:
            if is_accepted:
                raise InputError(
                    "missed accepted a solution, and then returned a set that it misses"
                )
            raise InternalError("the solution is invalid")
        if self._units is _UNITS:
            return Result(vertices, value, lower, value == lower)
        in_units = self._units.in_units
        return Result(vertices, in_units(value), in_units(lower), value == lower)


def _as_mapping(weight: Any) -> Mapping[Any, Any]:
    if weight is None or isinstance(weight, Mapping):
        return {} if weight is None else weight
    if not (hasattr(weight, "items") and getattr(weight, "ndim", 1) == 1):
        raise InputError(f"weight: expected a mapping or a Series, not a {type(weight).__name__}")
    if len(mapping := dict(weight.items())) < len(weight):
        raise InputError("weight: a name is repeated: give one value for each name")
    return mapping


def _as_set(given: Any) -> dict[Hashable, None]:
    """The vertices in a fixed order, so that equal calls give equal answers."""
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise InputError(f"expected a set of elements, not {given!r:.60}")
    elements = given.tolist() if isinstance(given, np.ndarray) else list(given)
    try:
        return dict.fromkeys(elements)
    except TypeError:
        raise InputError(f"the elements must be hashable: {elements!r:.60}") from None


def _as_sets(given: Any) -> list[dict[Hashable, None]]:
    if given is not None and not isinstance(given, Iterable):
        raise InputError(f"missed: expected it to return sets or None, not {given!r:.60}")
    return [] if given is None else list(map(_as_set, given))
