"""How a problem is to be solved."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from os import PathLike
from threading import Event
from typing import TYPE_CHECKING

from pace.core.report import Report
from pace.core.result import Number, Result

if TYPE_CHECKING:
    from concurrent.futures import Executor


@dataclass(frozen=True, eq=False, repr=False)
class Settings:
    time_limit: float | None = None  # seconds from `began`
    began: float = field(default_factory=time.monotonic)  # reading the input counts too
    seed: int = 0
    engine: str | None = None  # takes every piece that it can
    heuristic: bool = False  # a good set matters more than a proof
    start: Sequence[int] | None = None  # the vertices of a known solution
    target: Number | None = None  # in the user's units
    proof: str | PathLike[str] | None = None
    jobs: int | None = None
    executor: "Executor | None" = None
    on_progress: Callable[[Result], object] | None = None  # a true return stops the run
    progress: bool = False  # whether to show the progress line
    stop: Event | None = None  # once it is set, the best solution so far is the answer
    interruptible: bool = False  # Ctrl-C must raise in the caller, whatever step is running
    report: Report = field(default_factory=Report)

    @property
    def is_watched(self) -> bool:
        """Whether an answer may be wanted before the solver ends."""
        return self.progress or (self.time_limit, self.on_progress, self.stop) != (None, None, None)
