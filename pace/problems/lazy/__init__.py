"""Covering problems whose demands join the implicit hitting set loop only when they are missed.

Where demands overlap much, a few of them decide, and the rules shrink those far further than the
whole. A round adds missed demands that share no option, those with fewest options first.
"""
