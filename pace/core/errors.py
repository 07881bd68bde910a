"""The errors that reach users."""


class InputError(ValueError):
    """The input or an option is malformed. The message names the cause."""


class Infeasible(Exception):
    """No solution exists. The message names a vertex or set that shows why."""


class InternalError(RuntimeError):
    """The solver caught itself out. No answer is better than a wrong one."""
