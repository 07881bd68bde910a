"""The `pace` command. It loads only what the chosen subcommand needs."""

import gc
import importlib
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from pace.cli.arguments import parser
from pace.cli.exits import guarded, note


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a command and end the process."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # or NumPy starts a thread for each core
    gc.set_threshold(200_000)  # importing Numba would run the collector hundreds of times
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    warnings.showwarning = lambda message, *_, **__: note(f"pace: note: {message}")

    def command() -> int:
        words = sys.argv[1:] if arguments is None else arguments
        options = parser(next(iter(words), None)).parse_args(words)
        return importlib.import_module(f"pace.cli.{options.command}").run(options)

    guarded(command)
