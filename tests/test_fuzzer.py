"""The fuzzer sees a fault, and its lowered thresholds reach the code."""

import ast
from collections import Counter
from importlib import import_module

import numpy as np
import pytest
from fuzzing import mip_oracle, oracles, proofs, small
from support import ROOT

from pace.core.errors import Infeasible
from pace.core.result import Outcome
from pace.problems.explicit import Covering

COMPILING = {"kernel", "hybrid_kernel", "helper", "inline"}


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (Outcome(np.array([0, 2]), 2, 2), "got 2 to 2, expected 1"),
        (Outcome(np.array([0, 2]), 2, 0), "no proof of 1"),
        (Outcome(np.array([0]), 1, 1), "is not dominated"),
        (Infeasible(), "got no solution"),
    ],
)
def test_a_planted_fault_is_reported(monkeypatch, answer, cause):
    def solve(problem, run):
        if isinstance(answer, Exception):
            raise answer
        return answer

    monkeypatch.setattr(Covering, "solve", solve)
    case = oracles.Case("ds", 3, ((1, 2), (2, 3)))
    assert any(cause in small.fault(case, seed) for seed in range(9))  # a time limit may excuse it


def test_a_failure_is_shrunk(monkeypatch, tmp_path):
    monkeypatch.setattr(
        small, "fault", lambda case, seed: "planted" if (2, 1) in case.lines else None
    )
    case = small.shrunk(oracles.Case("ds", 5, ((5, 4), (2, 1), (3, 2)), include=frozenset([3])), 0)
    assert small.save(case, 0, tmp_path).read_text().endswith("p ds 2 1\n2 1\n")


def frozen_names(node):
    """Those that are read once: as the module is imported, or as a kernel is compiled."""
    children = ast.iter_child_nodes(node)
    if isinstance(node, ast.FunctionDef | ast.Lambda):
        decorators = map(ast.unparse, getattr(node, "decorator_list", ()))
        children = children if COMPILING.intersection(decorators) else [node.args]
    elif isinstance(node, ast.Name | ast.Attribute) and isinstance(node.ctx, ast.Load):
        yield node.id if isinstance(node, ast.Name) else f".{node.attr}"
    for child in children:
        yield from frozen_names(child)


def test_every_lowered_constant_reaches_all_that_read_it():
    lowered = {tuple(path.rsplit(".", 1)) for path in (*small.LOWERED, *proofs.LOWERED)}
    lowered = {(module, name) for module, name in lowered if name.isupper()}
    assert all(hasattr(import_module(module), name) for module, name in lowered)
    for file in (ROOT / "pace").rglob("*.py"):
        own = ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        text = file.read_text(encoding="utf-8")
        names = {name if module == own else f".{name}" for module, name in lowered}
        if not any(name.lstrip(".") in text for name in names):
            continue
        tree = ast.parse(text)
        assert names.isdisjoint(frozen_names(tree)), own
        for node in tree.body:
            if isinstance(node, ast.ImportFrom):
                copies = {one.name for one in node.names} & {name for _, name in lowered}
                assert {(own, name) for name in copies} <= lowered


def test_a_case_is_skipped_if_the_oracle_runs_out_of_time(monkeypatch):
    case, used = oracles.Case("ds", 20, tuple((v, v + 1) for v in range(1, 20))), Counter()
    assert mip_oracle.best_value(case) == 7
    monkeypatch.setattr(mip_oracle, "SECONDS", 0)
    assert small.fault(case, 0, used) is None
    assert list(used) == ["skipped, since the oracle ran out of time"]
