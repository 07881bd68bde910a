"""Power domination (Blasius and Goettlicher) and its weak form."""

from pace.problems.power.problem import PowerDomination

__all__ = ["PowerDomination"]
