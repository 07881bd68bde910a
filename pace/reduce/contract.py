"""Rule 7, contraction."""

import numpy as np

from pace.compiled.csr import row
from pace.compiled.jit import Array, kernel
from pace.core.instance import Instance


def contract(instance: Instance) -> Instance:
    """Merge each demand that has no host into an option that hosts no demand.

    A demand's *host* is the candidate that is the same vertex. The covering problem stays the
    same, and the graph of rule 10 and of the decomposition shrinks.
    """
    contracted = instance._replace(hosts=instance.hosts.copy())
    hosting = np.zeros(instance.candidates, np.bool_)
    hosting[instance.hosts[instance.hosts >= 0]] = True
    _assign_hosts(contracted, hosting)
    return contracted


@kernel
def _assign_hosts(instance: Instance, hosting: Array) -> None:
    for demand in range(len(instance.hosts)):
        for option in row(instance.options, demand):
            if instance.hosts[demand] < 0 and not hosting[option]:
                instance.hosts[demand], hosting[option] = option, True
