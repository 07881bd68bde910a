"""The local reduction rules of power domination. Each looks at one vertex, and says if it applied.

GR1 and GR2 are from Dumollard, Le Bozec-Chiffolleau and Neto (2025), and the other named ones from
Blasius and Goettlicher (2023). For *tap* and *law*, see `network`.

All hold with weights: a vertex is excluded only in favour of one that is no heavier. All hold for
the weak problem too, by the reasons given, except where they ask which problem it is. The network
must have a solution.
"""

from pace.compiled.jit import helper, inline
from pace.problems.power.sketch import (
    Sketch,
    adjacent,
    around,
    beyond,
    bypass,
    choose,
    cut,
    delete,
    exclude,
    tap,
    touch,
)


@helper
def observed_edges(sketch: Sketch, vertex: int) -> bool:
    """ObsE. An edge between two tapped vertices never propagates anything, so it is deleted."""
    before = sketch.degree[vertex]
    for index in range(before - 1 if sketch.tapped[vertex] else -1, -1, -1):
        if sketch.tapped[around(sketch, vertex)[index]]:
            cut(sketch, vertex, index)
    return sketch.degree[vertex] < before


@helper
def propagate(sketch: Sketch, vertex: int) -> bool:
    """What Kirchhoff's law gives without any further selection may as well be tapped."""
    if not sketch.propagating[vertex] or (not sketch.tapped[vertex] and not sketch.weak):
        return False
    unknown = -1 if sketch.tapped[vertex] else vertex
    for other in around(sketch, vertex):
        if not sketch.tapped[other]:
            if unknown >= 0:
                return False
            unknown = other
    if unknown >= 0:
        tap(sketch, unknown)
    return unknown >= 0


@helper
def isolated(sketch: Sketch, vertex: int) -> bool:
    """Isol. A vertex without neighbours is selected, unless it is observed anyway."""
    if sketch.degree[vertex]:
        return False
    if sketch.tapped[vertex] or (sketch.weak and sketch.propagating[vertex]):
        delete(sketch, vertex)
    else:
        choose(sketch, vertex)
    return True


@helper
def observed_non_propagating(sketch: Sketch, vertex: int) -> bool:
    """ObsNP. An excluded, tapped vertex that does not propagate affects no other, so it goes."""
    if not sketch.tapped[vertex] or sketch.propagating[vertex] or sketch.allowed[vertex]:
        return False
    delete(sketch, vertex)
    return True


@helper
def low_degree(sketch: Sketch, vertex: int) -> bool:
    """Deg1a and Deg2a. Selecting a neighbour observes the vertex's whole neighbourhood."""
    if sketch.allowed[vertex] and sketch.degree[vertex] <= 1 + sketch.propagating[vertex]:
        for other in around(sketch, vertex):
            if sketch.allowed[other] and sketch.ranks[other] <= sketch.ranks[vertex]:
                exclude(sketch, vertex)
                return True
    return False


@helper
def excluded_leaf(sketch: Sketch, vertex: int) -> bool:
    """Deg1b, not for the weak problem. The neighbour must propagate to the leaf, or be selected."""
    if sketch.weak or not _is_passive(sketch, vertex, 1):
        return False
    other = around(sketch, vertex)[0]
    delete(sketch, vertex)
    if sketch.propagating[other]:
        sketch.propagating[other] = False
        touch(sketch, other)
    else:
        choose(sketch, other)
    return True


@helper
def triangle(sketch: Sketch, vertex: int) -> bool:
    """Tri. Two corners of degree 2 are a strong fort, and only the third can be selected."""
    for other in around(sketch, vertex):
        if not _is_passive(sketch, vertex, 2):
            break
        apex = beyond(sketch, vertex, other)
        if _is_passive(sketch, other, 2) and beyond(sketch, other, vertex) == apex:
            choose(sketch, apex)
            return True
    return False


@helper
def path(sketch: Sketch, vertex: int) -> bool:
    """Deg2b, and GR2 for the weak problem. A path of plain vertices is observed all at once.

    It may shrink to one of them, or in the weak problem, where one could observe itself, to two.
    """
    if not (_is_passive(sketch, vertex, 2) and sketch.propagating[vertex]):
        return False
    one, other = around(sketch, vertex)[0], around(sketch, vertex)[1]
    if _is_plain(sketch, one) + _is_plain(sketch, other) <= sketch.weak or adjacent(
        sketch, one, other
    ):
        return False
    bypass(sketch, vertex)
    return True


@helper
def tapped_path(sketch: Sketch, vertex: int) -> bool:
    """Deg2c, not for the weak problem. A tapped vertex between two plain ones acts as an edge."""
    passing = sketch.tapped[vertex] and sketch.propagating[vertex] and not sketch.allowed[vertex]
    if sketch.weak or not passing or sketch.degree[vertex] != 2:
        return False
    for near in around(sketch, vertex):
        far = beyond(sketch, vertex, near)
        if not (
            _is_passive(sketch, near, 2) and _is_plain(sketch, near) and _is_plain(sketch, far)
        ):
            continue
        end = beyond(sketch, near, vertex)
        if end != far and not adjacent(sketch, end, far):
            bypass(sketch, near)
            bypass(sketch, vertex)
            return True
    return False


@helper
def only_neighbour(sketch: Sketch, vertex: int) -> bool:
    """OnlyN. Propagation cannot reach the vertex, so its one allowed neighbour is selected."""
    if (
        sketch.allowed[vertex]
        or sketch.tapped[vertex]
        or (sketch.weak and sketch.propagating[vertex])
    ):
        return False
    only = -1
    for other in around(sketch, vertex):
        if sketch.propagating[other] or (sketch.allowed[other] and only >= 0):
            return False
        only = other if sketch.allowed[other] else only
    choose(sketch, only)
    return True


@helper
def twin_leaves(sketch: Sketch, vertex: int) -> bool:
    """GR1, for the weak problem alone. Propagating leaves follow their neighbour: one is enough."""
    if not (sketch.weak and sketch.degree[vertex] == 1 and _is_plain(sketch, vertex)):
        return False
    centre = around(sketch, vertex)[0]
    twin, sketch.leaf[centre] = sketch.leaf[centre], vertex
    if twin < 0 or twin == vertex or sketch.degree[twin] != 1 or not _is_plain(sketch, twin):
        return False
    if around(sketch, twin)[0] != centre:
        return False
    if sketch.allowed[twin] and not (
        sketch.allowed[vertex] and sketch.ranks[vertex] <= sketch.ranks[twin]
    ):
        sketch.leaf[centre], twin = twin, vertex
    delete(sketch, twin)
    return True


@inline
def _is_passive(sketch: Sketch, vertex: int, degree: int) -> bool:
    """Excluded, not tapped, and of this degree."""
    return sketch.degree[vertex] == degree and not (sketch.allowed[vertex] or sketch.tapped[vertex])


@inline
def _is_plain(sketch: Sketch, vertex: int) -> bool:
    """Propagating, not tapped, and of degree 2 at most."""
    return sketch.degree[vertex] <= 2 and sketch.propagating[vertex] and not sketch.tapped[vertex]
