"""Runs `peers/connected.py`."""

from peers import connected

connected.main()
