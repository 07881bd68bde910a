"""Peer: PySAT's stock RC2. `python scripts/peer_rc2.py < instance.gr`"""

from peers import common, rc2

common.main(rc2.solve)
