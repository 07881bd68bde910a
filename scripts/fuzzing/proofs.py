"""Writes a proof, checks it, and damages it. No damage may lead to a bound above the optimum."""

import random
import re
from collections import Counter
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from pace.cli.verify import proof_fault
from pace.core.errors import Infeasible
from pace.core.run import Run
from pace.problems.base import Problem
from pace.problems.explicit import Covering
from pace.solving.settings import Settings
from pace.solving.solve import solve

_DAMAGES = 6
LOWERED: dict[str, object] = {
    "pace.proofs.methods._FIRST_LOOK": 0,
    "pace.proofs.methods._LONG_TREE": 0,
    "pace.proofs.methods._SLOWDOWN": 0,
    "pace.proofs.cover.MOST_VERTICES": 0,
    "pace.proofs.piece.Piece.by_packing": lambda piece: None,
    "pace.proofs.rules.Reduction._replace": lambda reduction, candidate, other: None,
    "pace.engines.cores.totalizers._LARGEST_MERGE": 3,
    "pace.engines.cores.oll._SLICE_CONFLICTS": 2,
}


def damaged(text: str, rng: random.Random) -> str:
    """With a hint, a coefficient, a witness or a step changed, and a higher bound."""
    lines = [line.split() for line in text.splitlines()]
    for _ in range(rng.choice([0, 1, 1, 3])):
        words = rng.choice(lines[2:-1])
        place = rng.randrange(len(words))
        word = words[place]
        if word.isdigit():
            words[place] = str(rng.choice([int(word) + 1, int(word) - 1, 2 * int(word), 0, -1]))
        elif re.fullmatch(r"~?[xy]\d+", word):
            words[place] = rng.choice([f"~{word}".removeprefix("~~"), "x1", ""])
        else:
            words[place] = rng.choice(["", "+", "s", "d", "~", ";"])
    conclusion = lines[-2]
    for place in (2, 5):
        conclusion[place] = re.sub(r"\d+", lambda value: str(int(value[0]) + 1), conclusion[place])
    return "".join(" ".join(words) + "\n" for words in lines)


def fault(problem: Covering, other: Problem, seed: int, used: Counter[str]) -> str | None:
    """The proof is also tried on the formula of the other problem."""
    rng = random.Random(seed)
    with TemporaryDirectory() as folder, ExitStack() as settings, suppress(Infeasible):
        for name in rng.sample(sorted(LOWERED), rng.randint(0, len(LOWERED))):
            settings.enter_context(patch(name, LOWERED[name]))
        path = Path(folder, "case.pbp")
        value, text = (
            solve(problem, Settings(seed=seed, proof=path)).outcome.value,
            path.read_text(),
        )
        if cause := proof_fault(problem, value, str(path)):
            return f"the proof is rejected: {cause}"
        used["proof"] += 1
        assert isinstance(other, Covering)
        if not proof_fault(other, other.solve(Run()).value + 1, str(path)):
            return "the proof is accepted for a formula with a lower optimum"
        for _ in range(_DAMAGES):
            path.write_text(damaged(text, rng))
            if not proof_fault(problem, value + 1, str(path)):
                return "a damaged proof of a false bound is accepted"
    return None
