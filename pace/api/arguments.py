"""The arguments that the public functions share: their types and their documentation."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, Protocol, TypeVar

from pace.api.files import Input
from pace.core.result import Number, Result


class Executor(Protocol):
    """A `concurrent.futures.Executor`, or a Dask client."""

    def submit(self, function: Any, /, *arguments: Any) -> Any: ...


class Table(Protocol):
    """A Series or table of pandas, Polars or Arrow, or a matrix of NumPy or SciPy."""

    @property
    def shape(self) -> tuple[int, ...]: ...


Weights = Mapping[Any, Number] | Iterable[Number] | Table | None
Weight = str | Weights
Vertices = Iterable[Hashable] | Table
Start = Vertices | Result | None
OnProgress = Callable[[Result], object] | None
Sets = Iterable[Iterable[Hashable]] | Table | Input
NamedSets = Mapping[Any, Iterable[Hashable]] | Sets
Function = TypeVar("Function", bound=Callable[..., Any])


def with_arguments_of(model: Callable[..., Any]) -> Callable[[Function], Function]:
    """Completes the Args of a docstring with the model's, so that `help` shows each argument."""

    def completed(function: Function) -> Function:
        if function.__doc__ and model.__doc__:  # python -OO drops them
            before, section, after = _split(function.__doc__)
            entries = _entries(_split(model.__doc__)[1]) | _entries(section)
            code = function.__code__
            names = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
            function.__doc__ = before + "".join(entries[name] for name in names) + after
        return function

    return completed


def _split(docstring: str) -> tuple[str, str, str]:
    start = docstring.index("Args:\n") + len("Args:\n")
    end = docstring.index("\n\n", start) + 1
    return docstring[:start], docstring[start:end], docstring[end:]


def _entries(section: str) -> dict[str, str]:
    """The lines of each argument, by its name. Deeper lines continue an entry."""
    entries, name, deeper = dict[str, str](), "", section[: -len(section.lstrip())] + " "
    for line in section.splitlines(keepends=True):
        if not line.startswith(deeper):
            name = line.split(":")[0].strip()
        entries[name] = entries.get(name, "") + line
    return entries
