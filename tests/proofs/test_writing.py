import errno
import random
from collections import Counter
from pathlib import Path
from unittest.mock import patch

import networkx as nx
import pytest
import support
from fuzzing import oracles, small
from fuzzing.random_cases import random_case

import pace
from pace.backends.sat import TracedOracle
from pace.cli.verify import proof_fault
from pace.proofs import cores, cover, tree
from pace.proofs.writer import Writer
from pace.solving.settings import Settings
from pace.solving.solve import solve


def by_cores(piece, run):
    proof = cores.CoreProof(piece, run)
    run.budget.spend_on(proof.search())
    return proof.write()


METHODS = {
    "cores": (by_cores, "ds"),
    "tree": (lambda piece, run: tree.prove(piece), "ds"),
    "cover": (lambda piece, run: cover.prove(piece), "vc"),
}


@pytest.mark.parametrize("name", METHODS)
def test_each_method_alone_proves_the_optimum(name, tmp_path):
    (method, kind), path, rng = METHODS[name], tmp_path / "p.pbp", random.Random(1)
    with patch("pace.proofs.certificate.prove_piece", side_effect=method) as spy:
        for size in [*[10, 12] * 15, *range(30, 70, 2)]:
            graph = nx.gnm_random_graph(size, size * rng.choice([2, 3]), rng.randrange(10**6))
            weights = {one + 1: rng.randint(1, 9) for one in graph} if name == "tree" else {}
            lines = tuple((tail + 1, head + 1) for tail, head in graph.edges)
            case = oracles.Case(kind, size, lines, weights=weights)
            problem = small.problem_of(case)
            value = solve(problem, Settings(proof=path)).outcome.value
            assert size > 12 or problem.in_units(value) == oracles.optimum(case)
            assert proof_fault(problem, value, path) is None
            assert "only a bound" in proof_fault(problem, value + 1, path)
    assert spy.call_count >= 20


@pytest.mark.parametrize("excess", [1, 2, 3, 9])
def test_totalizers_that_hand_on_several_outputs_are_proven(excess, tmp_path):
    path, in_order = tmp_path / "p.pbp", cores.CoreProof._in_order
    with (
        patch("pace.engines.cores.oll._EXCESS", excess),
        patch("pace.proofs.certificate.prove_piece", by_cores),
        patch.object(cores.CoreProof, "_in_order", autospec=True, side_effect=in_order) as spy,
    ):
        for seed in range(4):
            lines = tuple((a + 1, b + 1) for a, b in nx.random_regular_graph(4, 56, seed).edges)
            problem = small.problem_of(oracles.Case("ds", 56, lines))
            value = solve(problem, Settings(proof=path)).outcome.value
            assert proof_fault(problem, value, path) is None
    assert spy.called == (excess > 1)


@pytest.mark.parametrize("kind", ["ds", "hs", "vc", "set-cover"])
def test_proofs_of_all_variants_hold_and_damaged_ones_do_not(kind):
    used = Counter()
    for seed in range(60):
        case = random_case(random.Random(seed), kind, 12 if seed % 3 else 40)
        assert small.proof_fault(case, seed, used) is None, seed
    assert used["proof"] >= 20


FREE_MIDDLE = oracles.Case("ds", 4, ((1, 2), (2, 3), (3, 4)), weights={2: 0, 3: 0})


@pytest.mark.parametrize(
    "case",
    [
        FREE_MIDDLE,
        oracles.Case("ds", 2, ((1, 2),), weights={1: 0, 2: 0}),
        oracles.Case("ds", 2, ((1, 2),), weights={1: 0}, include=(1,)),
        oracles.Case("vc", 2, (), exclude=(1,)),
        oracles.Case("vc", 2, ()),
        oracles.Case("hs", 0, ()),
    ],
)
def test_a_bound_of_zero_rests_on_the_step_that_cakepb_accepts(case, tmp_path):
    path, problem = tmp_path / "p.pbp", small.problem_of(case)
    assert solve(problem, Settings(proof=path)).outcome.value == 0
    _, count, step, _, conclusion, _ = path.read_text().splitlines()
    assert step == "rup >= 0 : ~ ;"
    assert conclusion.startswith(f"conclusion BOUNDS 0 : {int(count.split()[1]) + 1} 0 : ")
    assert proof_fault(problem, 0, path) is None


def test_a_bound_of_zero_as_version_0_1_0_wrote_it_is_accepted():
    path = Path(__file__).with_name("samples") / "zero-0.1.0.pbp"
    assert "pol 1 ;" in path.read_text()
    assert proof_fault(small.problem_of(FREE_MIDDLE), 0, path) is None


def test_the_command_writes_what_verify_accepts(tmp_path):
    proof, graph = tmp_path / "p.pbp", "instances/mesh.gr"
    answer = support.pace("solve", graph, "--proof", proof, status=0).stdout
    done = support.pace("verify", graph, "-", "--proof", proof, stdin=answer)
    assert (done.returncode, done.stdout) == (0, "optimal: value 90\n")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["p.opb", "p.pbp"]
    chosen = answer.split()[1:]
    extra = next(str(one) for one in range(1, 99) if str(one) not in chosen)
    larger = "\n".join(["91", extra, *chosen, ""])
    done = support.pace("verify", graph, "-", "--proof", proof, stdin=larger)
    assert (done.returncode, done.stderr) == (
        1,
        "pace: invalid proof: it shows only a bound of 90\n",
    )


@pytest.mark.parametrize(
    ("name", "flags", "cause"),
    [
        ("p.pbp", ["--problem", "power"], "applies only to"),
        ("p.pbp", ["--heuristic"], "does not apply"),
        ("p.opb", [], "must end in .pbp"),
        ("missing/p.pbp", [], "No such file"),
    ],
)
def test_bad_usage_gets_one_line(name, flags, cause, tmp_path):
    done = support.pace("solve", "instances/small.gr", "--proof", tmp_path / name, *flags)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert cause in done.stderr


def test_a_time_limit_leaves_the_set_and_no_file(hard_graph, tmp_path):
    (tmp_path / "p.pbp").write_text("an older proof")
    done = support.pace("solve", hard_graph, "--proof", tmp_path / "p.pbp", "--time-limit", 1)
    assert done.returncode == 3
    assert "no proof is written" in done.stderr
    assert support.pace("verify", hard_graph, "-", stdin=done.stdout).returncode == 0
    assert not list(tmp_path.iterdir())


def test_the_size_limit_leaves_the_set_and_no_file(tmp_path):
    with patch("pace.proofs.writer.MAX_BYTES", 60), pytest.warns(UserWarning, match="the limit"):
        assert pace.dominating_set(nx.petersen_graph(), proof=tmp_path / "p.pbp").value == 3
    assert not list(tmp_path.iterdir())


def test_a_full_disk_is_named(tmp_path):
    full = OSError(errno.ENOSPC, "No space left on device")
    with patch.object(Writer, "write", side_effect=full), pytest.raises(OSError, match="No space"):
        pace.dominating_set(nx.petersen_graph(), proof=tmp_path / "p.pbp")
    assert not list(tmp_path.iterdir())


def test_labels_stay_in_their_comments(tmp_path):
    pace.hitting_set([["a\n1 x1 >= 1 ;", "\u2028ö\r"]], proof=tmp_path / "p.pbp")
    lines = (tmp_path / "p.opb").read_text().splitlines()
    assert [line for line in lines if line[0] != "*"] == ["min: 1 x1 1 x2 ;", "1 x1 1 x2 >= 1 ;"]


def test_an_unread_trace_does_not_reach_the_next():
    clauses = [[1, 2], [1, -2], [-1, 2], [-1, -2, 3]]
    with TracedOracle(clauses) as first:
        assert first.solve([-3]) is False
    with TracedOracle([]) as second:
        assert not len(second.trace())


def test_a_huge_negative_bound_is_rejected(tmp_path):
    path, case = tmp_path / "p.pbp", oracles.Case("vc", 2, ((1, 2),))
    solve(problem := small.problem_of(case), Settings(proof=path))
    path.write_text(path.read_text().replace("BOUNDS 1", f"BOUNDS -{'9' * 4000}"))
    assert proof_fault(problem, 1, path) == "it shows only a bound of 0"


def test_equal_weights_beyond_64_bits_reach_the_kernels_as_ones(monkeypatch, tmp_path):
    monkeypatch.setattr("pace.proofs.methods._FIRST_LOOK", 0)
    monkeypatch.setattr("pace.proofs.cover.MOST_VERTICES", 0)
    monkeypatch.setattr("pace.proofs.piece.Piece.by_packing", lambda piece: None)
    edges = tuple((one + 1, other + 1) for one, other in nx.petersen_graph().edges)
    weights = dict.fromkeys(range(1, 11), 2 * 10**25 + 2) | {11: 3}
    problem, path = (
        small.problem_of(oracles.Case("vc", 11, edges, weights=weights)),
        tmp_path / "a.pbp",
    )
    value = solve(problem, Settings(proof=path)).outcome.value
    assert value == 6 * weights[1]
    assert proof_fault(problem, value, str(path)) is None
