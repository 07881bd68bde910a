"""The rules for weighted vertex cover, which see demands with two options as the edges of a graph.

They are stated for the independent set, that is for the candidates which are left out.
"""

from pace.reduce.graph.driver import EDGE, STRUCTION, TRANSFER, apply_graph_rules, blow_up

__all__ = ["EDGE", "STRUCTION", "TRANSFER", "apply_graph_rules", "blow_up"]
