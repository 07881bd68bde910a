"""Branch and bound on the Lagrangian relaxation of set covering, for any weights.

Give each demand d a Lagrange multiplier u_d >= 0. Candidate c then has the *reduced
cost* r_c = weight_c - (the multipliers of its demands), and no solution costs less than

    L(u) = sum of u_d + sum of min(r_c, 0).

Reduced-cost fixing bans c if L + r_c reaches the cut-off, and takes c if L - r_c does. All that
holds for any multipliers, so floating point only chooses them, and the bound is added up in
integers. For the relaxation, see Caprara, Fischetti and Toth (1999).

A cut is a demand that needs several picks, and its multiplier counts that often. A problem may also
add rows that hold only below a node, and so does Ryan-Foster branching.
"""

from pace.engines.lagrange.proof import branching, reoptimise, search
from pace.engines.lagrange.root import Root

__all__ = ["Root", "branching", "reoptimise", "search"]
