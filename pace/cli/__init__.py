"""The `pace` command. It loads only what the chosen subcommand needs."""

import gc
import importlib
import os
import signal
from collections.abc import Sequence
from typing import NoReturn

from pace.cli.arguments import parser
from pace.cli.exits import Status, complain, leave
from pace.core.errors import Infeasible, InputError


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a command and end the process."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # or NumPy starts a thread for each core
    gc.set_threshold(200_000)  # importing Numba would run the collector hundreds of times
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    try:
        options = parser().parse_args(arguments)
        leave(importlib.import_module(f"pace.cli.{options.command}").run(options))
    except InputError as error:
        leave(complain(str(error), Status.BAD_INPUT))
    except Infeasible as error:
        leave(complain(f"no solution exists: {error}", Status.INFEASIBLE))
    except BrokenPipeError:
        os._exit(128 + signal.SIGPIPE)
    except MemoryError:
        leave(complain("out of memory", Status.FAILED))
    except OSError as error:
        leave(complain(str(error), Status.FAILED))
    except Exception as error:
        if os.environ.get("PACE_DEBUG"):
            raise
        leave(complain(f"internal error: {error!r} (PACE_DEBUG=1 shows where)", Status.FAILED))
