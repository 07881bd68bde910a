"""The largest inputs that are read. Ids and positions within these fit 32 bits."""

from pace.core.errors import InputError

MAX_VERTICES = 50_000_000
MAX_INCIDENCES = 500_000_000  # members of sets, or ends of edges
MAX_BUILT = 100_000_000  # incidences that a distance or redundancy may add up to
MAX_BYTES = 6 * 2**30  # 500 million eight-digit ids take 4.5 GB


def check_size(vertices: int = 0, incidences: int = 0, size: int = 0) -> None:
    for amount, limit, what in (
        (vertices, MAX_VERTICES, "vertices"),
        (incidences, MAX_INCIDENCES, "incidences"),
        (size, MAX_BYTES, "bytes"),
    ):
        if amount > limit:
            raise InputError(f"too large: the limit is {limit:,} {what}")
