"""Peer: CP-SAT in core mode (extra `peers`). `python scripts/peer_cpsat.py < instance.gr`"""

from peers import common, cpsat

common.main(cpsat.solve)
