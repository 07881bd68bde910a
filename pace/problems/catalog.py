"""The problems, one to a row. The help, the checks of flags and the loading come from here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from pace.core.errors import InputError
from pace.core.notes import note

if TYPE_CHECKING:  # `--help` must not load NumPy
    from pace.core.inputs import Graph, Hypergraph
    from pace.formats.options import ReadOptions
    from pace.problems.base import Problem
    from pace.problems.question import Question
    from pace.problems.terms import Terms


class Kind(NamedTuple):
    name: str
    build: Callable[[Any, Terms, Question], Problem]
    reads: Literal["a graph", "sets", "either"]
    flags: tuple[str, ...] = ()  # those that apply to some problems only
    chooses_sets: bool = False  # and not their elements
    takes_own_weights: bool = True  # those in the file, if it takes any
    seeks_radius: bool = False

    def wanted(self, options: ReadOptions) -> ReadOptions:
        """With what the readers need to know of the problem."""
        if self.seeks_radius and options.radius is None:
            options = replace(options, radius=Decimal("inf"))
        return replace(
            options,
            wants_sets=self.reads == "sets" or self.chooses_sets,
            wants_graph=self.reads == "a graph",
            wants_pairs=self.chooses_sets or options.radius is not None or bool(options.rows),
            wants_either=self.name == "partial",
            wants_injections="non_propagating" in self.flags,
        )

    def fitting(self, source: Graph | Hypergraph) -> Graph | Hypergraph:
        if self.seeks_radius and source.distances is None:
            raise InputError("--problem center needs distances: points, --length, or a table")
        if self.reads == "a graph" and source.distances is not None:
            from pace.distances.reach import as_graph

            source = as_graph(source)
        holds = "sets" if hasattr(source, "sets") else "a graph"
        if self.reads not in (holds, "either"):
            advice = ": to choose sites, say --problem set-cover" * bool(
                getattr(source, "names", 0)
            )
            raise InputError(
                f"--problem {self.name} does not fit the file, which holds {holds}{advice}"
            )
        return source

    def posed(self, source: Graph | Hypergraph, question: Question) -> Problem:
        from pace.problems.terms import terms_of

        takes_own = "weights" in self.flags and self.takes_own_weights
        if source.weights is not None and not (question.weights is None and takes_own):
            cause = "takes them only from --weights" if "weights" in self.flags else "has none"
            given = question.weights is not None
            cause = "--weights replaces them" if given else f"--problem {self.name} {cause}"
            if (source.weights != 1).any():
                note(f"the file's own weights are ignored: {cause}")
            source = replace(source, weights=None)
        return self.build(source, terms_of(source, question), question)


def _covering(source: Any, terms: Terms, question: Question) -> Problem:
    from pace.problems.explicit import Covering

    return Covering(source, terms, question.distance, question.total, question.redundant)


def _vertex_cover(graph: Graph, terms: Terms, question: Question) -> Problem:
    from pace.problems.explicit import VertexCover

    return VertexCover(graph, terms)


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


_POWER_FLAGS = ("weights", "redundant", "non_propagating", "all_propagating", "ext_grid_injects")
_PARTIAL_FLAGS = ("weights", "budget", "coverage", "demand_weights")

KINDS = (
    Kind("ds", _covering, "a graph", ("weights", "redundant", "distance", "total")),
    Kind("hs", _covering, "sets", ("weights", "redundant")),
    Kind("set-cover", _covering, "sets", ("weights", "redundant"), chooses_sets=True),
    Kind("vc", _vertex_cover, "a graph", ("weights",)),
    Kind("power", _power, "a graph", _POWER_FLAGS),
    Kind("weak-power", partial(_power, weak=True), "a graph", _POWER_FLAGS),
    # For a file with weights, 0.1.0 counted the vertices of these, and programs may rely on that.
    Kind("partial", _partial, "either", _PARTIAL_FLAGS, takes_own_weights=False),
    Kind("connected", _connected, "a graph", ("weights",), takes_own_weights=False),
    Kind("relaxed-connected", _relaxed_connected, "a graph"),
    Kind("center", _center, "either", ("budget",), seeks_radius=True),
)
PROBLEMS = {kind.name: kind for kind in KINDS}
DEFAULT = PROBLEMS["ds"]._replace(reads="either")  # whatever the file holds
