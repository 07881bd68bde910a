"""What a run did: the source of `-v`, of `stats` and of the progress display."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from pace.compiled import mode


@dataclass
class Report:
    log: Callable[[str], None] = lambda line: None
    rules: dict[str, dict[str, Any]] = field(default_factory=dict)
    engines: dict[str, dict[str, Any]] = field(default_factory=dict)
    seconds: dict[str, float] = field(default_factory=dict)
    effort: float = 0.0  # of the searches
    activity: str = "start"
    pieces: list[Any] = field(default_factory=list)  # the bounds of each
    has_answer: bool = False
    bounds: str = ""  # of the whole problem, as the progress line shows them

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Time a phase of the run."""
        self.activity, began = name, time.perf_counter()
        yield
        self.seconds[name] = self.seconds.get(name, 0.0) + time.perf_counter() - began

    def add_rule(self, name: str, candidates: int, demands: int, seconds: float) -> None:
        """Count what a rule removed."""
        _add(self.rules, name, candidates=candidates, demands=demands, seconds=seconds)

    def add_engine(self, name: str, pieces: int, seconds: float) -> None:
        """Count the pieces that an engine finished, and all its time."""
        _add(self.engines, name, pieces=pieces, seconds=seconds)

    def summary(self) -> Iterator[str]:
        """The lines that end the output of `-v`."""
        if remark := mode.remark():
            yield remark
        for name in sorted(self.rules, key=lambda name: int(name.split()[0])):
            rule = self.rules[name]
            yield (
                f"rule {name:<24}{rule['candidates']:>9} candidates{rule['demands']:>9} demands"
                f"{rule['seconds']:9.3f} s"
            )
        for name, engine in self.engines.copy().items():
            yield f"engine {name:<22}{engine['pieces']:>9} pieces{engine['seconds']:30.3f} s"
        for piece in self.pieces:
            if getattr(piece, "searched", 0) > 0 and not piece.closed:
                yield f"open: {piece.lower} to {piece.upper}, {piece.searched:.2%} of its tree"
        for name, seconds in self.seconds.copy().items():
            yield f"phase {name:<23}{seconds:46.3f} s"

    def stats(self) -> dict[str, Any]:
        return {"rules": self.rules, "engines": self.engines, "seconds": self.seconds}


def _add(table: dict[str, dict[str, Any]], name: str, **amounts: float) -> None:
    entry = table.setdefault(name, dict.fromkeys(amounts, 0))
    for key, amount in amounts.items():
        entry[key] += amount
