"""Formats of graph tools and libraries."""
