"""The vertex p-center problem (Hakimi, 1964): the least radius within which k sites reach all.

Whether a radius suffices is a covering problem (Minieka, 1970), and few clients decide it. So the
radii are searched, and a client joins only when a solution misses it (Chen and Chen, 2009).
"""

from pace.problems.center.problem import Center

__all__ = ["Center"]
