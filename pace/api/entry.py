"""Imports the solver when a public function is first called, so that `import pace` is instant."""

import time
from typing import Any

from pace.core.errors import InputError
from pace.core.result import Result


def result(function: str, arguments: dict[str, Any]) -> Result:
    began = time.monotonic()
    return calls().result(function, arguments, began)


def calls() -> Any:
    from pace.core import forks  # first, so that a fork waits for the imports that follow

    forks.check_process()
    from pace.api import calls

    return calls


def arguments_of(
    caller: str, function: Any, args: tuple[Any, ...], keywords: dict[str, Any]
) -> tuple[str, dict[str, Any]]:
    """The name of a public function, and all the arguments that this call would give it."""
    import inspect

    import pace

    name = getattr(function, "__name__", "")
    if name not in calls().FUNCTIONS or function is not getattr(pace, name):
        expected = "a function such as pace.dominating_set"
        raise InputError(f"{caller}: expected {expected}, not {function!r}")
    bound = inspect.signature(function).bind(*args, **keywords)
    bound.apply_defaults()
    return name, bound.arguments
