"""Rule 7, contraction."""

import numpy as np

from pace.compiled.csr import row, row_size
from pace.compiled.jit import Array, inline, kernel
from pace.core.instance import Instance

_LARGEST = 24  # a longer row is not rated, which keeps the rule linear


def contract(instance: Instance) -> Instance:
    """Merge each demand that has no host into an option that hosts no demand.

    A demand's *host* is the candidate that is the same vertex. The covering problem stays the
    same, and the graph of rule 10 and of the decomposition shrinks. Where the sets are the closed
    neighbourhoods of a graph, their centres give that graph back, which is far narrower than what
    other hosts give.
    """
    if instance.hosts.min(initial=0) >= 0:
        return instance
    contracted = instance._replace(hosts=instance.hosts.copy())
    hosting = np.zeros(instance.candidates, np.bool_)
    hosting[instance.hosts[instance.hosts >= 0]] = True
    centrality = np.zeros(instance.arcs, np.int8)
    _rate_arcs(instance, hosting, np.zeros(instance.demands, np.int32), centrality)
    arcs = np.argsort(-centrality, kind="stable")
    _assign_hosts(
        instance.options.owners()[arcs], instance.options.items[arcs], contracted, hosting
    )
    return contracted


@kernel
def _rate_arcs(instance: Instance, hosting: Array, shared: Array, centrality: Array) -> None:
    """For each option of a demand, count its demands that share a second option with that one.

    All do for the centre v of N[v], and in a graph without short cycles only two for another.
    """
    for demand, host in enumerate(instance.hosts):
        options = row(instance.options, demand)
        if host >= 0 or not 2 < len(options) <= _LARGEST:
            continue
        _count_shared(instance, options, shared, 1)
        for place, option in enumerate(options):
            if not hosting[option] and row_size(instance.covers, option) <= _LARGEST:
                for other in row(instance.covers, option):
                    centrality[instance.options.starts[demand] + place] += shared[other] > 1
        _count_shared(instance, options, shared, -1)


@inline
def _count_shared(instance: Instance, options: Array, shared: Array, step: int) -> None:
    for option in options:
        if row_size(instance.covers, option) <= _LARGEST:
            for demand in row(instance.covers, option):
                shared[demand] += step


@kernel
def _assign_hosts(demands: Array, options: Array, instance: Instance, hosting: Array) -> None:
    for arc, option in enumerate(options):
        if instance.hosts[demands[arc]] < 0 and not hosting[option]:
            instance.hosts[demands[arc]], hosting[option] = option, True
