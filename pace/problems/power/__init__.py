"""Power domination: a chosen vertex observes its neighbours, and zero forcing observes the rest.

An observed propagating vertex with one unobserved neighbour observes that one too. The rules and
the implicit hitting set method follow Bläsius and Göttlicher (2023). In weak power domination
(Dumollard, Le Bozec-Chiffolleau and Neto, 2025), a propagating vertex is also observed once all
its neighbours are.

The rules have their names from those two papers. An *excluded* vertex may not be selected, and
*observed* means by the vertices selected so far. With weights, a vertex is excluded only for one
that is no heavier. The last word says for which problem a rule holds.

- Deg1a, Deg2a -> excludes a leaf, or a propagating vertex of degree 2, if a neighbour may be
  selected instead; both
- Deg1b -> deletes an excluded, unobserved leaf. Its neighbour stops propagating, or is selected if
  it did not propagate; power
- Deg2b -> shortens an unobserved path of propagating vertices of degree 2 by an excluded one, down
  to one vertex; power
- Deg2c -> bridges an observed, excluded, propagating vertex between two such paths, which makes
  them one; power
- Tri -> selects the third corner of a triangle whose other two are excluded, unobserved and of
  degree 2; both
- OnlyN -> selects the only allowed neighbour of an excluded, unobserved vertex that no propagation
  can reach; both
- Isol -> selects a vertex without neighbours, or deletes it if it is observed anyway; both
- ObsE -> deletes an edge between two observed vertices; both
- ObsNP -> deletes an observed, excluded vertex that does not propagate; both
- Dom -> excludes v if selecting one other vertex observes v and all its neighbours; both
- NecN -> selects v if all the other allowed vertices together do not observe everything; both
- GR1 -> keeps one of several propagating leaves at the same vertex; weak
- GR2 -> shortens a path as Deg2b does, down to two vertices; weak
- ST -> forbids selecting all of a set if another, no heavier, observes as much. For single vertices
  that is Dom. For larger sets it gives constraints that are no sets to hit, and is not used; weak
"""

from pace.problems.power.problem import PowerDomination

__all__ = ["PowerDomination"]
