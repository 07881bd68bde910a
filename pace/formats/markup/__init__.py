"""Formats of graph tools and libraries.

The vertices are named:
- GraphML, GEXF -> their ids
- GML, Pajek -> their labels if each has its own, else their ids or numbers
- node-link -> `id`, else `name` if the names are distinct, else their positions from 0
- graph6, sparse6 -> numbers from 0

`--label ATTRIBUTE` names them by an attribute instead, and `--label label` also finds yEd's labels.

Among arcs, an undirected edge is an arc each way. Nested nodes in GraphML and GEXF are vertices,
and times in GEXF and Pajek are ignored, each with a note. Several graphs in a file, a graph inside
a GML graph, and hyperedges are errors. In a Pajek list, a negative number names the vertex of its
absolute value.
"""
