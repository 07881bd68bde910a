"""Tree decompositions by min-fill or FlowCutter (Hamann and Strasser, 2018), from goatd.

It runs on one thread and without a clock, so that the results repeat exactly.
"""

from importlib.util import find_spec

Edges = list[tuple[int, int]]

# Vertices times edges. Under half of this, FlowCutter overruns its steps a thousandfold.
_SMALLEST_FLOW = 2500
_LARGEST_FLOW = 15_000  # vertices: it fills a bit matrix, which takes 0.3 s here
_FLOW_STEPS = 3
_LARGEST_BAG = 100  # a wider decomposition is of no use, and its scopes could fill the memory


def is_installed() -> bool:
    """Whether goatd is there. It has no wheels for Linux on ARM or for Intel Macs."""
    return find_spec("goatd") is not None


def decompose(size: int, edges: Edges, by_flow: bool) -> tuple[list[list[int]], Edges] | None:
    """The bags and the tree's edges: by FlowCutter where the graph suits it, else by min-fill."""
    try:
        import goatd

        graph = goatd.Graph(size, edges)
        if by_flow and size * len(edges) >= _SMALLEST_FLOW and size <= _LARGEST_FLOW:
            found = goatd.decompose(graph, order="flowcutter", steps=_FLOW_STEPS)
        else:
            found = goatd.decompose(graph, order="minfill")
    except KeyboardInterrupt:
        raise
    except BaseException:  # a panic of Rust is no `Exception`
        return None
    bags = found.bags
    return (bags, found.edges) if max(map(len, bags)) <= _LARGEST_BAG else None
