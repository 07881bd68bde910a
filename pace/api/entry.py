"""Imports the solver when a public function is first called, so that `import pace` is instant."""

import time
from typing import Any

from pace.core.result import Result


def result(function: str, arguments: dict[str, Any]) -> Result:
    began = time.monotonic()
    return calls().result(function, arguments, began)


def calls() -> Any:
    from pace.core import forks  # first, so that a fork waits for the imports that follow

    forks.check_process()
    from pace.api import calls

    return calls
