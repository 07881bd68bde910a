"""Peer: CP-SAT, by cores and by the LP (extra `peers`)."""

from peers import common, cpsat

common.main(cpsat.solve)
