"""Power domination: a chosen vertex observes its neighbours, and zero forcing observes the rest.

An observed propagating vertex with one unobserved neighbour observes that one too. The rules and
the implicit hitting set method follow Blasius and Goettlicher (2023). In weak power domination
(Dumollard, Le Bozec-Chiffolleau and Neto, 2025), a propagating vertex is also observed once all
its neighbours are.
"""

from pace.problems.power.problem import PowerDomination

__all__ = ["PowerDomination"]
