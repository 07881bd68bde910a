"""What the readers of power grids share."""

from collections.abc import Collection, Iterable

import numpy as np

from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.core.notes import Flag, Note


def injections(buses: dict[int, bool], sources: Collection[tuple[int, bool]]) -> set[int]:
    """The buses of these generators and loads, whether they are in service or not."""
    injecting = {bus for bus, _ in sources}
    idle = injecting - {bus for bus, in_service in sources if in_service}
    if idle := set(filter(buses.get, idle)):
        reason = (
            f"generators and loads out of service count as injections in power domination, as at "
            f"bus {min(idle)} (remove them from the case, or ignore all with"
            f" {Flag('all_propagating', True)})"
        )
        Note(reason, concerns="grid").give()
    return injecting


def grid(
    buses: dict[int, bool], branches: Iterable[tuple[int, int]], injecting: Collection[int]
) -> Graph:
    """The graph of the buses that are in service (`buses` says which), in order of number."""
    live = sorted(bus for bus, in_service in buses.items() if in_service)
    index = {bus: number for number, bus in enumerate(live)}
    branches = list(branches)
    for bus in (*injecting, *(end for branch in branches for end in branch)):
        if bus not in buses:
            raise InputError(f"bus {bus} is used but not in the table of buses")
    pairs = [(index[one], index[other]) for one, other in branches if buses[one] and buses[other]]
    tails, heads = np.array(pairs, np.int32).reshape(-1, 2).T
    return Graph(live, tails, heads, injecting=np.array([bus in injecting for bus in live], bool))
