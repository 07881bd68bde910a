"""The search for a maximum independent set as a proof, for equal weights and demands of two.

Every constraint says that some vertices hold no independent set above a certain size, and every
step is a sum that is divided and rounded.
"""

from pace.proofs.cover.branching import MOST_VERTICES, prove

__all__ = ["MOST_VERTICES", "prove"]
