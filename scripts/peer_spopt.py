"""Runs `peers/spopt.py`."""

from peers import spopt

spopt.main()
