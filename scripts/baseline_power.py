"""Runs `peers/power.py`."""

from peers import power

power.main()
