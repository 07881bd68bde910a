"""Readers and writers of files.

A matrix with the same labels on both sides is read as one. So is a METIS, hMETIS or OR-Library file
whose counts all fit, unless it is so small that this may be chance. In these cases the run stops
with status 2 and names the flags:

- a table that may be a matrix -> `--format matrix`, or `edges` or `sets`
- rows whose further cells look like neighbours -> `--format adjlist` or `--format edges`
- a tiny or truncated OR-Library file, or METIS with `--problem hs` -> `--format orlib`, `rail` or
  `metis`, or `sets`
- lines of several lengths in a plain text file -> `--format adjlist`, `metis`, `sets` or `edges`
- pairs below `p hs`, for a problem on graphs -> `--format gr`
- bare pairs of numbers on stdin or in a `.gr` file, which may have lost their header -> `--format
  edges`
- a bipartite KONECT file, whose two sides both count from 1 -> `--format edges` merges them
- a first row that may be a header or data -> `--header` or `--no-header`
- rows like `Main Street 1,5`, whose comma may be a decimal one -> `--format csv` or `--format
  edges`
- vertex 0 in a format that counts from 1 -> `--zero-based`
- another number of lines than the header announces -> `--ignore-count`

In these cases it goes on, with a note on stderr that gives the reading and the flag:

- names that are not UTF-8 -> Windows-1252; `--encoding NAME`
- an edge list that calls itself directed, also in a Type column, or a matrix or `p sp` file that is
  not symmetric -> undirected; `--directed` or `--undirected`
- `--format edges`, `csv`, `tsv` or `sets` for a file that fits a stricter format -> as told
- three or more columns in a plain text file -> edges; `--format`
- a first row `N M` or `M N` above M rows with at most N vertices -> data; `--header` or
  `--no-header`
- a first row `0,1` above names or an index column, as pandas writes it -> a header; `--no-header`
- a header that lacks one name, above distinct integers without quotes -> row numbers if they count
  up and the last column is no unnamed attribute; else data; `--columns`
- named ends that are not the first two columns, or further columns that may be ends -> the ends;
  `--columns`
- two columns that seem to be sites and clients, with no `--problem` or with `partial` -> a graph;
  `--format pairs`
- GraphML, node-link or Matrix Market that names no direction -> undirected; `--directed`
- GML, Pajek or node-link labels that are missing, repeated, or other nodes' ids -> as `markup`
  says; `--label`
- several relations in a Pajek file -> one graph
- a DIMACS vertex without an `n` line, where others have one -> weight 1; `--weights`
- a row like `#a, b` -> a comment
- an element like `1,4` among sets that spaces separate -> one element; `--format csv`
- names such as `7` and `07`, or `Bonn` and `bonn` -> different vertices
- `NA`, `NULL` or `.` in place of a name -> a name

A directed GraphML, GML, GEXF, Pajek or node-link file is directed unless `--undirected` is given.
In a directed graph a vertex dominates its successors.
"""
