"""Writes the formula and its proof: the rules, then a bound for each piece, then their sum."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from pace.compiled import csr
from pace.compiled.jit import Array
from pace.core.errors import InputError
from pace.core.instance import LARGEST_TOTAL, from_options
from pace.core.result import Outcome
from pace.core.run import Run
from pace.problems.base import Problem
from pace.problems.explicit import provable
from pace.proofs.formula import Formula
from pace.proofs.methods import prove_piece
from pace.proofs.needs import Propagation
from pace.proofs.piece import Piece
from pace.proofs.rules import Reduction
from pace.proofs.writer import Unfinished, Writer
from pace.structure.components import components


class Certificate:
    """The files have other names until both are complete."""

    def __init__(self, problem: Problem, path: str | os.PathLike[str]) -> None:
        self._problem = provable(problem)
        if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() != ".pbp":
            raise InputError(f"the name of a proof must end in .pbp, unlike {str(path)!r}")
        self._paths = Path(path).with_suffix(".opb"), Path(path)
        self._drafts = [path.with_name(f"{path.name}.{os.getpid()}.part") for path in self._paths]
        self.lacking: str | None = "the time ran out"  # why there is no proof
        try:
            self._drafts[1].touch()
            self.close()
            for old in self._paths:
                old.unlink(missing_ok=True)
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}") from None

    def write(self, outcome: Outcome, run: Run) -> None:
        if not outcome.is_optimal:
            self.lacking = "the optimum is not known"
            return
        try:
            with run.report.phase("proof"):
                self._write(outcome.chosen, run)
            for draft, path in zip(self._drafts, self._paths, strict=True):
                draft.replace(path)
            self.lacking = None
        except Unfinished as cause:
            self.lacking = str(cause)
        except OSError as error:
            raise OSError(
                f"{self._paths[1]}: the proof cannot be written: {error.strerror}"
            ) from None
        finally:
            self.close()

    def close(self) -> None:
        """Remove what is unfinished."""
        for draft in self._drafts:
            with suppress(OSError):
                draft.unlink()

    def _write(self, chosen: Array, run: Run) -> None:
        formula = Formula.of(self._problem)
        with open(self._drafts[0], "w", encoding="ascii", newline="\n") as text:
            text.writelines(formula.lines(self._problem))
        with open(self._drafts[1], "wb") as file:
            writer = Writer(file, len(formula.weights), formula.size, run.budget)
            writer.write(f"pseudo-Boolean proof version 3.0\nf {writer.last} ;\n")
            _conclude(writer, _prove(writer, formula, chosen, run), formula, set(chosen.tolist()))


def _conclude(writer: Writer, bound: int, formula: Formula, solution: set[int]) -> None:
    """The solution names only variables that the formula has."""
    known = set().union(*formula.demands, (abs(unit) - 1 for unit in formula.units))
    value = sum(formula.weights[one] for one in solution)
    literals = "".join(
        f"{'~' * (one not in solution)}x{one + 1} "
        for one, weight in enumerate(formula.weights)
        if weight or one in known
    )
    writer.write(f"output NONE ;\nconclusion BOUNDS {value} : {bound} {value} : {literals};\n")
    writer.write("end pseudo-Boolean proof ;\n")


def _prove(writer: Writer, formula: Formula, chosen: Array, run: Run) -> int:
    """Derives that the objective is at least the weight of the chosen candidates."""
    weights, demands, needs, units = formula
    is_plain, solution = set(needs) <= {1}, set(chosen.tolist())
    if not any(weights[one] for one in chosen.tolist()):
        return writer.trivial()
    if (
        set(weights) == {1} and demands and is_plain
    ):  # formulas meet their packing bound as they are
        whole = from_options(csr.from_lists(demands), len(weights))
        piece = Piece(
            writer, whole, np.arange(1, len(weights) + 1), list(range(1, len(demands) + 1)), chosen
        )
        if bound := piece.by_packing():
            return bound
    reduction = (
        Reduction(writer, demands, weights, solution)
        if is_plain
        else Propagation(writer, formula, solution)
    )
    for constraint, unit in enumerate(units, len(demands) + 1):
        (reduction.take if unit > 0 else reduction.ban)(abs(unit) - 1, constraint)
    reduction.run()
    parts: list[tuple[object, int]] = [
        (constraint, weights[one]) for one, constraint in reduction.taken.items() if weights[one]
    ]
    for piece, factor in _pieces(writer, reduction, weights):
        parts.append((prove_piece(piece, run), factor))
    return writer.total(parts)


def _pieces(
    writer: Writer, reduction: Reduction | Propagation, weights: list[int]
) -> Iterator[tuple[Piece, int]]:
    """Each with its weights divided by their common factor."""
    left = list(reduction.options)
    ids = np.array([reduction.shortened(demand) for demand in left], np.int64)
    rows = csr.from_lists([sorted(reduction.options[demand]) for demand in left])
    needs = np.array([reduction.needs[demand] for demand in left], np.int32)
    parts = components(from_options(rows, len(weights)).needing(needs))
    for index in np.flatnonzero(np.diff(parts.demand_starts)).tolist():
        origin = parts.origin[parts.candidate_starts[index] : parts.candidate_starts[index + 1]]
        own = [weights[one] for one in origin.tolist()]
        factor = math.gcd(*own)
        own = [weight // factor for weight in own]
        own_weights = np.array(own, np.int64 if sum(own) <= LARGEST_TOTAL else object)
        own_ids = ids[
            parts.demand_origin[parts.demand_starts[index] : parts.demand_starts[index + 1]]
        ]
        solution = np.flatnonzero([one in reduction.solution for one in origin.tolist()])
        yield (
            Piece(
                writer,
                parts.piece(index)._replace(weights=own_weights),
                origin + 1,
                own_ids.tolist(),
                solution,
            ),
            factor,
        )
