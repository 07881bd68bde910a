"""Formats that count their vertices first, and then call them by number."""
