"""Python objects as input to the library.

A reading is either the only one that fits, or a warning says what was read and how to change it.
"""

from pace.formats.objects.frames import is_frame, whole_frame
from pace.formats.objects.graphs import from_graph, from_networkx, is_pandapower
from pace.formats.objects.sets import from_graph_or_sets, from_named_sets, from_sets, from_source

__all__ = [
    "from_graph",
    "from_graph_or_sets",
    "from_named_sets",
    "from_networkx",
    "from_sets",
    "from_source",
    "is_frame",
    "is_pandapower",
    "whole_frame",
]
