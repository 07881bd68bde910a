"""Reduce, split at the selected vertices, and solve each part: a forest directly, else by forts."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pace import verify
from pace.compiled.csr import Csr
from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.core.instance import Instance
from pace.core.ranks import ranks
from pace.core.result import Outcome
from pace.core.run import Run
from pace.heuristics.greedy import greedy_cover, packing_bound
from pace.problems.base import Problem
from pace.problems.explicit import instance_of
from pace.problems.implicit import solve_parts
from pace.problems.power import forest
from pace.problems.power.forts import Forts
from pace.problems.power.network import Network
from pace.problems.power.reduction import ALL_RULES, reduce_network
from pace.problems.power.spare import SpareForts
from pace.strategy import thresholds
from pace.structure.components import connected_parts
from pace.structure.graphs import undirected

_SMALL_PART = 150  # parts of a network up to this size share one loop


@dataclass(frozen=True, eq=False, repr=False)
class PowerDomination(Problem):
    source: Graph
    propagating: Array
    weak: bool = False
    redundant: bool = False

    def __post_init__(self) -> None:
        if self.source.directed:
            raise InputError("power domination needs an undirected graph")

    def solve(self, run: Run) -> Outcome:
        self.require_feasible()
        return run.starting_from(
            self._first_answer, self._with_spares if self.redundant else self._solve
        )

    def _with_spares(self, run: Run) -> Outcome:
        included, cost = self.terms.include, self.value(self.terms.include)
        forts = SpareForts(
            Forts(self.network(), self.terms.weights, run.budget, run.seed), included
        )
        settled = Outcome(np.flatnonzero(included), cost, cost)
        return solve_parts([(np.arange(len(included)), forts)], settled, run)

    def _first_answer(self) -> Outcome:
        """A greedy dominating set, if the allowed vertices have one, and else all of them."""
        chosen, allowed = ~self.terms.exclude, np.flatnonzero(~self.terms.exclude)
        whole = instance_of(self.source)
        instance = whole if chosen.all() else whole.restrict(allowed, np.arange(len(chosen)))
        if instance.options.sizes().min(initial=2) > self.redundant:
            first = greedy_cover(instance.needing(np.full(instance.demands, 1 + self.redundant)))
            chosen[allowed] = first | self.terms.include[allowed]
        return Outcome(np.flatnonzero(chosen), self.value(chosen), self._first_bound(whole))

    def _first_bound(self, whole: Instance) -> int:
        """Each component needs a vertex, and so does a neighbourhood in which none propagates."""
        if not whole.demands:
            return 0
        weights, allowed = self.terms.weights, ~self.terms.exclude
        order, starts = connected_parts(whole.options)
        prices = np.where(allowed, weights, weights.max())[order]
        plain = whole.restrict(
            np.flatnonzero(allowed), np.flatnonzero(~whole.covered_by(self.propagating))
        )
        by_forts = packing_bound(plain._replace(weights=weights[allowed]))
        return max(int(np.minimum.reduceat(prices, starts[:-1]).sum()), by_forts)

    def _solve(self, run: Run) -> Outcome:
        with run.report.phase("reduce"):
            network, vertices, selected = self._reduced(run)
        order, starts = connected_parts(network.neighbours)
        weights, sizes = self.terms.weights[vertices], np.diff(starts)
        acyclic = _is_tree(network, order, starts) & forest.fits(self.terms.weights)
        trees = order[np.repeat(acyclic, sizes)]
        in_trees = forest.solve_forest(network.restrict(trees), np.arange(len(trees)))
        selected = np.concatenate((selected, vertices[trees[in_trees]]))

        # A round of the loop has a fixed cost, which the small parts share.
        small, rows = sizes <= _SMALL_PART, Csr(starts, order)
        groups = [order[np.repeat(~acyclic & small, sizes)]]
        groups += map(rows.at, np.flatnonzero(~acyclic & ~small).tolist())
        parts = [
            (vertices[group], Forts(network.restrict(group), weights[group], run.budget, run.seed))
            for group in groups
            if len(group)
        ]
        cost = self.value(selected)
        return solve_parts(parts, Outcome(selected, cost, cost), run)

    def network(self) -> Network:
        size, weights = len(self.source.labels), self.terms.weights
        neighbours = undirected(self.source.tails, self.source.heads, size)
        short = ranks(weights) if weights.dtype == object else weights
        propagating = self.propagating & (neighbours.sizes() > 0)  # a lone vertex has no law
        return Network(
            neighbours, propagating, ~self.terms.exclude, np.zeros(size, np.bool_), short, self.weak
        )

    def _reduced(self, run: Run) -> tuple[Network, Array, Array]:
        network = self.network()
        is_forest = _is_tree(network, *connected_parts(network.neighbours)).all()
        enabled = frozenset() if is_forest and forest.fits(self.terms.weights) else ALL_RULES
        share = replace(run, budget=run.budget.share(thresholds.RULE_SHARE))
        return reduce_network(network, self.terms.include, share, enabled)

    def reached(self, chosen: Array) -> Array:
        return self._reasons(chosen).rule != verify.UNOBSERVED

    def unmet(self, chosen: Array) -> str | None:
        labels, cause = self.source.labels, ""
        if self.redundant and self.reached(chosen).all():
            if (
                lost := verify.indispensable(self.source, chosen, self.propagating, self.weak)
            ) is None:
                return None
            chosen = chosen & ~self.mask(np.array([lost]))
            cause = f" after the loss of {labels[lost]!r}"
        missing = np.flatnonzero(~self.reached(chosen))
        return f"vertex {labels[missing[0]]!r} is not observed{cause}" if len(missing) else None

    def details(self, chosen: Array) -> dict[str, Any]:
        labels, reasons = self.source.labels, np.column_stack(self._reasons(chosen)).tolist()
        return {
            "observed": [
                {
                    "vertex": labels[vertex],
                    "rule": verify.RULES[rule],
                    "by": labels[by],
                    "step": step,
                }
                for vertex, (rule, by, step) in enumerate(reasons)
                if rule != verify.UNOBSERVED
            ]
        }

    def _reasons(self, chosen: Array) -> verify.Reasons:
        return verify.observation(self.source, chosen, self.propagating, self.weak)


def _is_tree(network: Network, order: Array, starts: Array) -> Array:
    ends = np.append(0, np.cumsum(network.neighbours.sizes()[order]))
    return np.diff(ends[starts]) == 2 * (np.diff(starts) - 1)
