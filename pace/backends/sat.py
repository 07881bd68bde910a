"""CaDiCaL (Biere et al., 2024) and RC2, in slices, through PySAT (Ignatiev et al., 2018).

CaDiCaL holds the interpreter's lock and cannot be interrupted, so every call gets a budget of
conflicts.
"""

import ctypes
import errno
import os
import sys
import tempfile
from collections.abc import Generator, Iterable
from typing import Any

import numpy as np

from pace.core.budget import Search

try:
    import pysolvers
    from pysat.card import CardEnc
    from pysat.examples.rc2 import RC2
    from pysat.formula import WCNF
    from pysat.solvers import Cadical153, Glucose3
except Exception as error:  # the other package runs code of its own on import
    raise ImportError(
        "the module pysat is not that of python-sat, but missing or from the package 'pysat':"
        " pip uninstall pysat, then pip install --force-reinstall python-sat"
    ) from error

_SECONDS_PER_PROPAGATION = 1e-7
_SECONDS_PER_CONFLICT = 2.5e-5
_SECONDS_PER_CALL = 2e-5
_FIRST_CONFLICTS, _CONFLICTS_PER_SLICE = 100, 3000  # slices start short and double
_MINIMISE_CONFLICTS = 1000  # for the test whether a core can do without one literal


def at_least(rows: list[list[int]], needs: list[int], variables: int) -> list[list[int]]:
    """Clauses that make so many literals of each row true, by sequential counters (Sinz, 2005)."""
    clauses = []
    for literals, need in zip(rows, needs, strict=True):
        encoding = CardEnc.atleast(literals, need, variables)
        clauses += encoding.clauses
        variables = max(variables, encoding.nv)
    return clauses


class Oracle(Cadical153):
    """Version 1.5.3, which proves cores faster than the later ones, with a count of its effort."""

    def __init__(self, clauses: Iterable[list[int]], **options: int) -> None:
        super().__init__()
        self.configure(options)  # refused after the first clause
        self._prepare()
        self.append_formula(clauses)
        self._calls, self._conflicts = 0, _CONFLICTS_PER_SLICE
        self._reported, self._slice = 0.0, _FIRST_CONFLICTS

    def _prepare(self) -> None:
        """A hook that runs after the options are set, and before the first clause is added."""

    def conf_budget(self, budget: int) -> None:
        """Limit all later calls. CaDiCaL would forget the limit after the next one."""
        self._conflicts = budget

    def solve_limited(self, assumptions: Any = (), expect_interrupt: bool = False) -> bool | None:
        # As in PySAT, but without its handler for Ctrl-C, which jumps out of the solver.
        super().conf_budget(self._conflicts)
        answer = pysolvers.cadical153_solve_lim(self.cadical, assumptions, 0)
        self.status, self.prev_assumps = None if answer == 0 else answer > 0, assumptions
        self._calls += 1
        return self.status

    def probe(self, assumptions: list[int], conflicts: int, decisions: int = -1) -> bool | None:
        """Whether the assumptions can hold together, or None if a limit is reached."""
        self.dec_budget(decisions)
        self.conf_budget(conflicts)
        return self.solve_limited(assumptions)

    def decide(self, assumptions: list[int]) -> Generator[float, None, bool]:
        """Whether the assumptions can hold together, however long it takes."""
        while True:
            self._slice = min(2 * self._slice, _CONFLICTS_PER_SLICE)
            answer = self.probe(assumptions, self._slice)
            yield self.effort()
            if answer is not None:
                return answer

    def true_variables(self, count: int) -> list[int]:
        """Which of the first variables are true in the last model, counted from 0."""
        return [literal - 1 for literal in self.get_model()[:count] if literal > 0]

    def effort(self) -> float:
        """The nominal seconds since this was last called."""
        counts = self.accum_stats()
        total: float = (
            counts["propagations"] * _SECONDS_PER_PROPAGATION
            + counts["conflicts"] * _SECONDS_PER_CONFLICT
            + self._calls * _SECONDS_PER_CALL
        )
        spent, self._reported = total - self._reported, total
        return spent


class LightOracle(Glucose3):
    """Glucose (Audemard and Simon, 2009), whose calls on an easy formula cost least."""

    _reported = 0.0

    def probe(self, assumptions: list[int], conflicts: int) -> bool | None:
        self.conf_budget(conflicts)
        self.status = pysolvers.glucose3_solve_lim(self.glucose, assumptions, 0, 0)
        answer: bool | None = self.status
        return answer

    def effort(self) -> float:
        counts = self.accum_stats()
        total: float = (
            counts["propagations"] + 30 * counts["conflicts"]
        ) * _SECONDS_PER_PROPAGATION
        spent, self._reported = total - self._reported, total
        return spent


class TracedOracle(Oracle):
    """Keeps CaDiCaL's lemmas in binary DRAT, and the clauses that it is given or refutes.

    Those are not in the trace, so each is kept with the trace's length at its time.
    """

    cadical: Any

    def _prepare(self) -> None:
        self.given: list[tuple[int, list[int]]] = []
        self.prfile = tempfile.TemporaryFile()  # noqa: SIM115
        self.prfp = pysolvers.cadical153_tracepr(self.cadical, self.prfile)
        self._flush = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush

    def add_clause(self, clause: Any, no_return: bool = True) -> None:
        self.given.append((self._length(), list(clause)))
        super().add_clause(clause)

    def solve_limited(self, assumptions: Any = (), expect_interrupt: bool = False) -> bool | None:
        if (answer := super().solve_limited(assumptions)) is False:
            clause = [-literal for literal in self.get_core()]
            self.given.append((self._length(), clause))
        return answer

    def trace(self) -> Any:
        """The trace's bytes. The oracle must not be used afterwards."""
        length = self._length()
        self.prfile.seek(0)
        return np.frombuffer(self.prfile.read(length), np.uint8)

    def delete(self) -> None:
        """PySAT leaves the trace's stream open, so its tail would land in the next file."""
        if self.cadical:
            pysolvers.cadical153_del(self.cadical, self.prfile)
            self.cadical = None
            self._flush(None)
            self.prfile.close()

    def _length(self) -> int:
        if self._flush(None):
            raise OSError(errno.ENOSPC, "no room for CaDiCaL's trace in the temporary folder")
        return os.fstat(self.prfile.fileno()).st_size


class Rc2(RC2):
    """RC2 on an oracle that can be sliced."""

    def __init__(self, hard: list[list[int]], soft: list[tuple[list[int], int]]) -> None:
        formula = WCNF()
        formula.extend(hard)
        for clause, weight in soft:
            formula.append(clause, weight=weight)
        super().__init__(formula)

    def init(self, formula: WCNF, incr: bool = False) -> None:
        super().init(formula, incr)
        self.oracle.delete()  # type: ignore[has-type]
        self.oracle = Oracle(
            formula.hard + [[*clause, -literal] for literal, clause in self.s2cl.items()]
        )

    def find_core(self) -> Search:
        """RC2's `get_core` with minimisation, which yields after each call of the oracle."""
        untried = sorted(self.oracle.get_core(), key=self.wght.get, reverse=True)
        needed: list[int] = []
        while untried and len(untried) + len(needed) > 1:
            literal = untried.pop()
            if self.oracle.probe(needed + untried, _MINIMISE_CONFLICTS) is False:
                used = set(self.oracle.get_core())
                untried = [other for other in untried if other in used]
            else:
                needed.append(literal)
            yield self.oracle.effort()
        self.core = needed + untried
        self.minw = min(self.wght[literal] for literal in self.core)
        self.core_sels = [literal for literal in self.core if literal in self.sels_set]
        self.core_sums = [literal for literal in self.core if literal not in self.sels_set]

    def level_below(self, level: float) -> int:
        """Half the heaviest weight under this level, or 0 if no assumption is left there."""
        weights: list[int] = [self.wght[literal] for literal in self.sels + self.sums]
        return (max((weight for weight in weights if weight < level), default=0) + 1) // 2
