"""Vertex cover, for pieces whose demands all have two options.

The complement of a cover is an independent set, and a maximum one is found by branch and bound on
bitsets, as MoMC (Li, Jiang and Manya, 2017) finds a maximum clique. With weights, the bound
splits them over the cliques.
"""

from pace.engines.vertex_cover.branching import Tree

__all__ = ["Tree"]
