"""`pace verify`."""

from argparse import Namespace

from pace.cli.exits import Status, complain, tell, write
from pace.core.errors import InputError
from pace.core.inputs import Hypergraph
from pace.core.result import Outcome
from pace.formats.solution import opened_list, parse_solution
from pace.problems.explicit import Covering, VertexCover, provable
from pace.problems.loading import load_problem
from pace.verify import formula, proof


def run(options: Namespace) -> Status:
    problem = load_problem(options.instance, options, tell=tell)
    covering = None if options.proof is None else provable(problem)
    with opened_list(options.solution) as text:
        try:
            chosen = problem.mask(parse_solution(text, problem.source.labels))
        except InputError as error:
            return complain(f"invalid solution: {error}", Status.FAILED)
    if fault := problem.fault(chosen):
        return complain(f"invalid solution: {fault}", Status.FAILED)
    value = problem.value(chosen)
    if covering is not None:
        cost = problem.complement(Outcome(chosen.nonzero()[0], value, value)).value
        if fault := proof_fault(covering, cost, options.proof):
            return complain(f"invalid proof: {fault}", Status.FAILED)
        write(f"optimal: value {problem.in_units(value)}\n")
    else:
        write(f"valid: value {problem.in_units(value)}\n")
    return Status.DONE


def proof_fault(problem: Covering, value: int, path: str) -> str | None:
    """Why the proof does not show that no solution is below this value."""
    source, terms = problem.source, problem.terms
    if isinstance(source, Hypergraph):
        demands = formula.sets_of(source)
    elif isinstance(problem, VertexCover):
        demands = formula.edges_of(source)
    else:
        demands = formula.dominators_of(source, problem.distance, problem.total)
    include, exclude = (mask.nonzero()[0].tolist() for mask in (terms.include, terms.exclude))
    times, scale = None if terms.times is None else terms.times.tolist(), terms.unit.numerator
    constraints = formula.formula(demands, problem.redundant, include, exclude, times)
    try:
        with open(path, encoding="ascii", errors="replace") as lines:
            bound = proof.check(lines, constraints, [scale * one for one in terms.weights.tolist()])
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except proof.Rejected as error:
        return str(error)
    if bound < scale * value:
        return f"it shows only a bound of {problem.in_units(max(bound, 0) // scale)}"
    return None
