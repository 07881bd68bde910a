"""Checks a proof in the subset of VeriPB 3.0 that docs/proofs.md lists, one step to a line.

Each constraint in the database holds for some optimal solution of the formula, and all for the same
one. So one that implies a lower bound on the objective proves it.

The formula's constraints have the ids 1, 2, ..., and each derived one gets the next. The steps are:

- `pol 6 8 + 2 d ;` -> ids and literals in reverse Polish: add, multiply (`K *`), divide and round
  up (`K d`), saturate (`s`), drop a variable (`x w`)
- `rup C : hints ;` -> unit propagation through the hints, in order, refutes the negation of C,
  which is `~`
- `red C : witness : subproof` to `qed ;` -> setting the witness's variables to constants mends any
  solution that breaks C, at no higher cost
- `proofgoal ID` to `qed : ID ;` -> within `red`, refutes that the witness breaks a constraint, C
  (`#1`) or the objective (`#2`)
- `deld ids ;` -> forgets derived constraints
- `conclusion BOUNDS L : ID U : literals ;` -> a constraint that gives the lower bound, and a
  solution
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from pace.verify.constraints import Constraint, Sum, normalised

_VARIABLE = re.compile(r"[a-zA-Z][a-zA-Z0-9_]+")


class Rejected(Exception):
    """The message says which line is wrong."""


def check(lines: Iterable[str], formula: list[Constraint], weights: list[int]) -> int:
    """The lower bound that the proof shows. `xI` is literal I, and weighs `weights[I - 1]`."""
    checker = _Checker(lines, formula, weights)
    try:
        return checker.run()
    except Rejected as error:
        raise Rejected(f"line {checker.line}: {error}") from None
    except (ValueError, IndexError, KeyError):
        raise Rejected(f"line {checker.line}: it is malformed, or names no constraint") from None


def _require(condition: object, cause: str = "it is malformed") -> None:
    if not condition:
        raise Rejected(cause)


class _Literals(dict[str, int]):
    def __missing__(self, name: str) -> int:
        variable = name.removeprefix("~")
        _require(_VARIABLE.fullmatch(variable), f"{name[:40]!r} is no literal")
        self[variable] = len(self) // 2 + 1
        self[f"~{variable}"] = -self[variable]
        return self[name]


class _Checker:
    def __init__(self, lines: Iterable[str], formula: list[Constraint], weights: list[int]) -> None:
        self.line, self._steps = 0, self._split(lines)
        self._formula, self._known = formula, dict(enumerate(formula, 1))
        self._clauses: dict[str, frozenset[int]] = {}  # those known that were read as clauses
        self._last, self._literals = len(formula), _Literals()
        self._objective = {
            self._literals[f"x{one}"]: weight for one, weight in enumerate(weights, 1)
        }
        self._holders: dict[int, list[int]] = defaultdict(list)  # literal -> the ids that have it
        self._listed = 0  # the last id that is entered there

    def run(self) -> int:
        _require(
            self._next() == ["pseudo-Boolean", "proof", "version", "3.0"], "expected version 3.0"
        )
        _require(self._next() == ["f", str(self._last), ";"], "it is of another formula")
        while (words := self._next()) != ["output", "NONE", ";"]:
            if words[0] == "red":
                self._redundant(words)
            elif words[0] == "deld" and words[-1] == ";":
                _require(min(map(int, words[1:-1])) > len(self._formula), "that is not derived")
                for number in map(int, words[1:-1]):
                    self._forget(number)
            else:
                self._derive(words)
        bound = self._conclude(self._next())
        _require(self._next() == ["end", "pseudo-Boolean", "proof", ";"], "expected the end")
        _require(next(self._steps, None) is None, "it goes on after its end")
        return bound

    def _split(self, lines: Iterable[str]) -> Iterator[list[str]]:
        for self.line, line in enumerate(lines, 1):
            if (words := line.split()) and not words[0].startswith("%"):
                yield words

    def _next(self) -> list[str]:
        _require(words := next(self._steps, []), "it ends too early")
        return words

    def _add(self, constraint: Constraint) -> int:
        self._last += 1
        self._known[self._last] = constraint
        return self._last

    def _forget(self, number: int) -> None:
        del self._known[number]
        self._clauses.pop(str(number), None)

    def _constraint(self, words: list[str]) -> Constraint:
        _require(words[-2] == ">=" and len(words) % 2 == 0)
        literals, factors = list(map(self._literals.__getitem__, words[1:-2:2])), words[:-2:2]
        if set(factors) <= {"1"} and len(set(map(abs, literals))) == len(literals):
            return Constraint(dict.fromkeys(literals, 1), int(words[-1]))
        return normalised(zip(literals, map(int, factors), strict=True), int(words[-1]))

    def _derive(self, words: list[str]) -> None:
        _require(words[-1] == ";" and words[0] in ("pol", "rup"), "this step is not understood")
        if words[0] == "pol":
            self._add(self._cutting_planes(words[1:-1]))
        else:
            _require(":" in words, "it has no hints")
            constraint = self._constraint(words[1 : words.index(":")])
            self._propagate(constraint, words[words.index(":") + 1 : -1])
            self._add(constraint)

    def _cutting_planes(self, words: list[str]) -> Constraint:
        stack: list[Sum] = []
        index, words = 0, [*words, "", "", ""]
        while word := words[index]:
            following, index = words[index + 1], index + 1
            if word == "+":
                other = stack.pop()
                stack[-1].add(other.constraint(), 1)
            elif word == "s":
                stack[-1].saturate()
            elif following in ("*", "d"):
                _require(int(word) > 0)
                (stack[-1].multiply if following == "*" else stack[-1].divide)(int(word))
                index += 1
            elif following == "w":
                _require(self._literals[word] > 0)
                stack[-1].weaken(self._literals[word])
                index += 1
            else:
                operand = (
                    self._known[int(word)]
                    if word.isdigit()
                    else Constraint({self._literals[word]: 1}, 0)
                )
                if following == "+":  # these two spare a copy
                    stack[-1].add(operand, 1)
                    index += 1
                elif words[index + 1 : index + 3] == ["*", "+"] and int(following) > 0:
                    stack[-1].add(operand, int(following))
                    index += 3
                else:
                    stack.append(Sum(operand))
        _require(len(stack) == 1)
        return stack[0].constraint()

    def _propagate(self, constraint: Constraint, hints: list[str]) -> None:
        """Reverse unit propagation: each hint sets the literals it forces, and the last fails."""
        false: set[int] = set()
        clauses, failed = self._clauses, False
        for hint in hints:
            _require(not failed, "a hint fails before the last")
            if (clause := clauses.get(hint)) is None:
                terms, degree = constraint.negated() if hint == "~" else self._known[int(hint)]
                if degree != 1 or hint != str(int(hint.replace("~", "0"))):
                    slack = (
                        sum(factor for one, factor in terms.items() if one not in false) - degree
                    )
                    false.update(
                        [
                            -one
                            for one, factor in terms.items()
                            if factor > slack and one not in false
                        ]
                    )
                    failed = slack < 0
                    continue
                clause = clauses[hint] = frozenset(terms)
            if len(rest := clause - false) == 1:
                (literal,) = rest
                false.add(-literal)
            failed = not rest
        _require(failed, "the hints lead to no conflict")

    def _redundant(self, words: list[str]) -> None:
        """Redundance: the witness mends a solution that breaks the constraint, at no more cost."""
        _require(words[-2:] == [":", "subproof"], "it has no subproof")
        constraint = self._constraint(words[1 : words.index(":")])
        mapping = words[words.index(":") + 1 : -2]
        _require(set(mapping[1::3]) == {"->"} and len(mapping) % 3 == 0)
        pairs = list(zip(map(self._literals.__getitem__, mapping[::3]), mapping[2::3], strict=True))
        true = {{"0": -variable, "1": variable}[value] for variable, value in pairs}
        _require(min(pairs)[0] > 0 and len(set(map(abs, true))) == len(pairs))
        goals, first = self._goals(constraint, true), self._add(negation := constraint.negated())
        while (words := self._next()) != ["qed", ";"]:
            if words[0] == "proofgoal" and len(words) == 2:
                self._refute(goals.pop(words[1]))
            else:
                self._derive(words)
        for name, goal in goals.items():
            _require(negation.implies(goal), f"the goal {name} is not shown")
        self._forget_from(first)
        self._add(constraint)

    def _goals(self, constraint: Constraint, true: set[int]) -> dict[str, Constraint]:
        for number in range(self._listed + 1, self._last + 1):
            for literal in self._known[number].terms if number in self._known else ():
                self._holders[literal].append(number)
        self._listed = self._last
        # A constraint that the witness only helps follows from itself.
        touched = {
            number for one in true for number in self._holders[-one] if number in self._known
        }
        changed = [(abs(one), self._objective.get(abs(one), 0)) for one in true]
        no_dearer = normalised(changed, sum(self._objective.get(one, 0) for one in true))
        goals = {str(number): self._known[number].given(true) for number in touched}
        return goals | {"#1": constraint.given(true), "#2": no_dearer}

    def _refute(self, goal: Constraint) -> None:
        first = self._add(goal.negated())
        while (words := self._next())[0] != "qed":
            self._derive(words)
        _require(len(words) == 4 and words[1::2] == [":", ";"])
        _require(self._known[int(words[2])].is_contradiction, "that is no contradiction")
        self._forget_from(first)

    def _forget_from(self, first: int) -> None:
        for number in range(first, self._last + 1):
            if number in self._known:
                self._forget(number)

    def _conclude(self, words: list[str]) -> int:
        _require(
            words[:2] == ["conclusion", "BOUNDS"]
            and (words[3], words[6], words[-1]) == (":", ":", ";")
        )
        lower, upper = int(words[2]), int(words[5])
        true = set(map(self._literals.__getitem__, words[7:-1]))
        claim = normalised(self._objective.items(), lower)
        _require(
            self._known[int(words[4])].implies(claim), "that constraint does not give the bound"
        )
        _require(not any(-one in true for one in true), "the solution sets a variable both ways")
        for terms, degree in self._formula:
            _require(
                sum(factor for one, factor in terms.items() if one in true) >= degree,
                "that is no solution",
            )
        cost = sum(weight for one, weight in self._objective.items() if -one not in true)
        _require(cost <= upper, "the solution costs more than that")
        return lower
