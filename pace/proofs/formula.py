"""The formula that a proof speaks of, in OPB. docs/proofs.md fixes the order of its constraints."""

import json
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pace.compiled import csr
from pace.core.errors import InputError
from pace.formats.limits import MAX_BUILT
from pace.problems.explicit import Covering
from pace.structure.expansion import expanded_arcs, subsets


class Formula(NamedTuple):
    weights: list[int]
    demands: list[list[int]]
    needs: list[int]
    units: list[int]  # literals that must hold

    @classmethod
    def of(cls, problem: Covering) -> "Formula":
        instance, terms = problem.instance(), problem.terms
        demands, needs = csr.transpose(instance.covers, instance.demands), instance.all_needs
        if problem.redundant:
            if expanded_arcs(instance) > MAX_BUILT:
                raise InputError(f"too large: the limit for this proof is {MAX_BUILT:,} literals")
            demands = subsets(demands, needs)
            needs = np.ones(demands.height, np.int32)
        units = np.append(np.flatnonzero(terms.include) + 1, -np.flatnonzero(terms.exclude) - 1)
        weights = [weight * terms.unit.numerator for weight in terms.weights.tolist()]
        return cls(weights, demands.lists(), needs.tolist(), units.tolist())

    @property
    def size(self) -> int:
        return len(self.demands) + len(self.units)

    def lines(self, problem: Covering) -> Iterator[str]:
        yield f"* #variable= {len(self.weights)} #constraint= {self.size}\n"
        if (divisor := problem.terms.unit.denominator) > 1:
            yield f"* the weights are multiplied by {divisor}\n"
        if list(problem.source.labels) != list(range(1, len(self.weights) + 1)):
            for number, label in enumerate(problem.source.labels, 1):
                yield f"* x{number} is {json.dumps(str(label))}\n"
        terms = (f"{weight} x{one} " for one, weight in enumerate(self.weights, 1) if weight)
        yield f"min: {''.join(terms)};\n"
        for options, need in zip(self.demands, self.needs, strict=True):
            yield f"{''.join(f'1 x{option + 1} ' for option in options)}>= {need} ;\n"
        for unit in self.units:
            yield f"1 {'~' * (unit < 0)}x{abs(unit)} >= 1 ;\n"
