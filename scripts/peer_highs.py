"""Peer: the covering ILP on HiGHS. `python scripts/peer_highs.py < instance.gr`"""

from peers import common, highs

common.main(highs.solve)
