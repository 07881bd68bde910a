"""The problems, one to a row. The help, the checks of flags and the loading come from here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from pace.core.errors import InputError
from pace.core.notes import Flag, note
from pace.formats.options import ANYTHING, Accepted, Radius, ReadOptions

if TYPE_CHECKING:  # `--help` must not load NumPy
    from pace.core.inputs import Graph, Hypergraph
    from pace.problems.base import Problem
    from pace.problems.question import Question
    from pace.problems.terms import Terms


class Kind(NamedTuple):
    name: str
    build: Callable[[Any, Terms, Question], Problem]
    accepts: Accepted
    flags: tuple[str, ...] = ()  # those that apply to some problems only
    takes_own_weights: bool = True  # those in the file, if it takes any
    seeks_radius: bool = False

    @property
    def reads(self) -> Literal["a graph", "sets", "either"]:
        """Partial domination takes a graph also where it would rather have pairs."""
        if "sets" not in self.accepts:
            return "a graph"
        return "either" if "graph" in self.accepts or self.name == "partial" else "sets"

    @property
    def chooses_sets(self) -> bool:
        """Whether the sets are chosen, and not their elements."""
        return self.accepts[0] == "pairs"

    def with_radius(self, options: ReadOptions) -> ReadOptions:
        is_open = self.seeks_radius and options.radius is None
        return replace(options, radius=Radius(Decimal("inf"))) if is_open else options

    def fitting(self, source: Graph | Hypergraph) -> Graph | Hypergraph:
        if source.model:
            takes_models = self.build is _covering and "sets" in self.accepts
            if takes_models or (self.build is _independent_set and not hasattr(source, "sets")):
                return source
            raise InputError(f"{Flag('problem', self.name)} does not apply to this model")
        if self.seeks_radius and source.distances is None:
            raise InputError(
                f"{Flag('problem', 'center')} needs distances: points, {Flag('length')}, or a table"
            )
        if self.reads == "a graph" and source.distances is not None:
            from pace.distances.reach import as_graph

            source = as_graph(source)
        holds = "sets" if hasattr(source, "sets") else "a graph"
        if self.reads not in (holds, "either"):
            advice = f": to choose sites, say {Flag('problem', 'set-cover')}"
            advice *= bool(getattr(source, "names", None))
            raise InputError(
                f"{Flag('problem', self.name)} does not fit the file, which holds {holds}{advice}"
            )
        return source

    def posed(self, source: Graph | Hypergraph, question: Question) -> Problem:
        from pace.problems.terms import terms_of

        if source.model:
            from pace.problems.model import asked_of_model

            question = asked_of_model(source, question)
        takes_own = "weights" in self.flags and self.takes_own_weights
        if source.weights is not None and not (question.weights is None and takes_own):
            weights, problem = Flag("weights"), Flag("problem", self.name)
            cause = f"takes them only from {weights}" if "weights" in self.flags else "has none"
            cause = f"{problem} {cause}" if question.weights is None else f"{weights} replaces them"
            if (source.weights != 1).any():
                note(f"the file's own weights are ignored: {cause}")
            source = replace(source, weights=None)
        packs = source.model and not hasattr(source, "sets")
        build = (PROBLEMS["independent-set"] if packs else self).build
        return build(source, terms_of(source, question), question)


def _covering(source: Any, terms: Terms, question: Question) -> Problem:
    from pace.problems.explicit import Covering

    if question.redundant and question.times is not None:
        raise InputError(f"{Flag('redundant', True)} means times of 2: give only one of them")
    variant = question.distance, question.total, question.redundant, question.demand_names
    problem = Covering(source, terms, *variant)
    return problem.capped() if question.cap_times else problem


def _vertex_cover(graph: Graph, terms: Terms, question: Question) -> Problem:
    from pace.problems.explicit import VertexCover

    return VertexCover(graph, terms)


def _independent_set(graph: Graph, terms: Terms, question: Question) -> Problem:
    from pace.problems.independent import IndependentSet

    return IndependentSet(graph, terms)


def _clique(graph: Graph, terms: Terms, question: Question) -> Problem:
    from pace.problems.clique import Clique

    return Clique(graph, terms)


def _power(graph: Graph, terms: Terms, question: Question, weak: bool = False) -> Problem:
    from pace.core.instance import mask_of
    from pace.problems.power import PowerDomination

    stops = mask_of(question.non_propagating, len(graph.labels))
    if graph.injecting is not None:
        stops |= graph.injecting
    return PowerDomination(graph, terms, ~stops, weak, question.redundant)


def _partial(source: Any, terms: Terms, question: Question) -> Problem:
    from pace.problems.partial import partial_problem

    return partial_problem(
        source, terms, question.budget, question.coverage, question.demand_weights
    )


def _center(source: Any, terms: Terms, question: Question) -> Problem:
    from pace.problems.center import Center

    return Center(source, terms, question.budget, source.distances)


def _connected(graph: Graph, terms: Terms, question: Question) -> Problem:
    from pace.problems.connected import Connected

    return Connected(graph, terms)


def _relaxed_connected(graph: Graph, terms: Terms, question: Question) -> Problem:
    from pace.problems.connected import RelaxedConnected

    return RelaxedConnected(graph, terms)


_COVER_FLAGS = ("weights", "redundant", "times", "cap_times", "penalty")
_POWER_FLAGS = ("weights", "redundant", "non_propagating", "all_propagating", "ext_grid_injects")
_PARTIAL_FLAGS = ("weights", "budget", "coverage", "demand_weights")
_GRAPH: Accepted = ("graph",)
_GRID: Accepted = ("graph", "grid")

KINDS = (
    Kind("ds", _covering, _GRAPH, (*_COVER_FLAGS, "distance", "total")),
    Kind("hs", _covering, ("sets", "pairs"), _COVER_FLAGS),
    Kind("set-cover", _covering, ("pairs", "sets"), _COVER_FLAGS),
    Kind("vc", _vertex_cover, _GRAPH, ("weights",)),
    Kind("independent-set", _independent_set, _GRAPH, ("weights",)),
    Kind("clique", _clique, _GRAPH, ("weights",)),
    Kind("power", _power, _GRID, _POWER_FLAGS),
    Kind("weak-power", partial(_power, weak=True), _GRID, _POWER_FLAGS),
    # These count vertices even if the file has weights, since programs may rely on that.
    Kind("partial", _partial, ("graph", "pairs", "sets"), _PARTIAL_FLAGS, takes_own_weights=False),
    Kind("connected", _connected, _GRAPH, ("weights",), takes_own_weights=False),
    Kind("relaxed-connected", _relaxed_connected, _GRAPH),
    Kind("center", _center, ANYTHING, ("budget",), seeks_radius=True),
)
PROBLEMS = {kind.name: kind for kind in KINDS}
DEFAULT = PROBLEMS["ds"]._replace(accepts=ANYTHING)  # whatever the file holds
