"""The formats, one to a row. The help, the recognition and the errors come from this table.

It imports nothing heavy, so that `pace --help` is instant and a run loads only its own reader.
"""

from typing import NamedTuple


class Format(NamedTuple):
    names: tuple[str, ...]  # for --format
    description: str
    reader: str  # a module of this package with `read(text, options)`
    signature: bytes = b""  # a pattern that only this format has near its start
    suffixes: tuple[str, ...] = ()  # count where no signature is found
    flags: tuple[str, ...] = ()  # the fields of `ReadOptions` that apply to some formats only
    binary: bool = False

    @property
    def name(self) -> str:
        return self.names[0]


class Foreign(NamedTuple):
    """A format that is known, but not read."""

    description: str
    remedy: str
    signature: bytes
    binary: bool = False


_COUNTED = ("zero_based", "ignore_count")
_COLUMNS = ("header", "columns", "split")

# The first signature that matches wins. Those without one are told apart in `shapes`.
FORMATS = (
    Format(
        ("pace", "gr", "hgr", "dimacs"),
        "PACE or DIMACS, with a line like 'p ds N M'",
        "numbered.pace",
        rb"\A([ \t]*([c#%].*)?\n)*[ \t]*p[ \t]+(ds|hs|td|tw|edges?|col|sp)\b",
        (".gr", ".hgr", ".col", ".clq"),
        _COUNTED,
    ),
    Format(
        ("mtx",),
        "Matrix Market",
        "numbered.matrix_market",
        rb"\A\s*%+\s*MatrixMarket",
        (".mtx",),
        (*_COUNTED, "rows"),
    ),
    Format(("metis",), "a METIS graph", "numbered.metis", b"", (".metis",), _COUNTED),
    Format(("orlib",), "OR-Library set cover, by rows", "numbered.orlib"),
    Format(("rail",), "OR-Library set cover, by columns", "numbered.rail"),
    Format(
        ("edges", "edgelist", "csv", "tsv"),
        "an edge per line",
        "tables.edges",
        flags=(*_COLUMNS, "length"),
    ),
    Format(("sets",), "a set per line", "tables.sets", b"", (".sets",), ("header",)),
    Format(("pairs",), "a site and a client per line", "tables.pairs", flags=(*_COLUMNS, "radius")),
    Format(
        ("points", "geojson"),
        "id,x,y or id,lat,lon per line, or GeoJSON",
        "tables.points",
        flags=("header", "columns", "label", "radius", "sites"),
    ),
    Format(("gmt",), "GMT gene sets", "tables.gmt", b"", (".gmt",)),
    Format(
        ("adjlist",),
        "a vertex and its neighbours per line",
        "tables.adjlist",
        rb"\A#.*\n# GMT .*\n#",  # as NetworkX writes it
        (".adjlist",),
        ("header",),
    ),
    Format(
        ("matrix",),
        "an adjacency or incidence matrix",
        "tables.matrix",
        flags=("header", "zero_based", "radius", "rows", "row_names"),
    ),
    Format(
        ("gexf",),
        "GEXF",
        "markup.gexf",
        rb"\A(?=\s*<)(?s:.*?)<(\w+:)?gexf[\s>]",
        (".gexf",),
        ("label",),
    ),
    Format(
        ("graphml",),
        "GraphML",
        "markup.graphml",
        rb"\A\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml)",
        (".graphml",),
        ("label", "length"),
    ),
    Format(
        ("rawx",),
        "PSS/E .rawx",
        "grids.rawx",
        rb'\A\s*\{(?s:.*?)"network"\s*:\s*\{\s*"\w+"\s*:\s*\{\s*"(fields|data)"\s*:\s*\[',
        (".rawx",),
    ),
    Format(
        ("node-link",),
        "node-link JSON",
        "markup.node_link",
        rb'\A\s*\{(?!\s*"_module")(?s:.*?)"(nodes|links|edges)"\s*:\s*\[',
        flags=("label",),
    ),
    Format(
        ("pandapower",),
        "pandapower JSON",
        "grids.pandapower",
        rb'\A\s*\{\s*"',
        flags=("ext_grid_injects",),
    ),
    Format(
        ("gml",),
        "GML",
        "markup.gml",
        rb'^[ \t]*(\w+ +("[^"\n]*"|[\d.]+) +)*graph\s*\[',
        (".gml",),
        ("label",),
    ),
    Format(
        ("pajek",), "Pajek", "markup.pajek", rb"^[ \t]*\*vertices[ \t]+\d", (".paj",), ("label",)
    ),
    Format(
        ("graph6", "sparse6"),
        "graph6 or sparse6",
        "markup.graph6",
        rb"\A>>(graph6|sparse6|digraph6)<<",
        (".g6", ".s6", ".d6", ".graph6", ".sparse6"),
    ),
    Format(
        ("matpower",),
        "a MATPOWER case",
        "grids.matpower",
        rb"^[ \t]*(function\s+\[?\w+.*=|mpc\.\w+\s*=)",
    ),
    Format(
        ("mat",),
        "a MATPOWER case in a MATLAB .mat file",
        "grids.mat",
        rb"\AMATLAB \d\.\d MAT-file",
        binary=True,
    ),
    Format(
        ("psse",),
        "PSS/E .raw",
        "grids.psse",
        rb"\A\s*@!|^[ \t]*0[ \t]*/[ \t]*END OF (BUS|SYSTEM-WIDE) DATA"
        rb"|\A *[01][ ,]+\d+\.\d*\b.*\n.*\n.*\n *\d+([ ,]+['\"]| *, *, *\d+\.)"
        rb"|\A *0[ ,]+\d+\.\d*\b(?s:.*?)^ *0 *(/.*)?$",
        (".raw",),
    ),
)

_AS_GRAPHML, _AS_CSV = "save it as GraphML or as an edge list", "save it as CSV"
FOREIGN = (
    Foreign(
        "Graphviz DOT",
        "convert it with Graphviz's gv2gml",
        rb"""(^|\*/)[ \t]*(strict\s+)?(di)?graph(\s+("[^"\n]*"|[\w.\x80-\xff]+))?\s*\{(?!['}])""",
    ),
    Foreign("UCINET DL", _AS_GRAPHML, rb"\A\s*dl[\s,]+(n|nr|format)\s*="),
    Foreign("GDF", _AS_GRAPHML, rb"\A\s*nodedef>"),
    Foreign("Tulip TLP", _AS_GRAPHML, rb"\A\s*\(tlp\s"),
    Foreign("LEDA", _AS_GRAPHML, rb"^LEDA\.GRAPH$"),
    Foreign(
        "a JSON array",
        "save it as node-link JSON or as CSV",
        rb"\A(?![?-~]{64})\s*\[\s*[\[{]",  # graph6 of 28 vertices may start alike
    ),
    Foreign("an Excel XML workbook", _AS_CSV, rb"<\?mso-application|<Workbook\s+xmlns"),
    Foreign("a NumPy array", "save it with numpy.savetxt", rb"\A\x93NUMPY", binary=True),
    Foreign("a Python pickle", _AS_GRAPHML, rb"\A\x80[\x02-\x05]", binary=True),
    Foreign("R data", _AS_CSV, rb"\A(RDX\d\n)?X\n\0\0", binary=True),
    Foreign("HDF5", _AS_CSV, rb"\A\x89HDF", binary=True),
)

BY_NAME = {name: row for row in FORMATS for name in row.names}
