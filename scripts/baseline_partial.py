"""Runs `peers/partial.py`."""

from peers import partial

partial.main()
