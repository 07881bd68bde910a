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

    @property
    def takes_tables(self) -> bool:
        """Whether it also takes tables that are no text."""
        return self.reader.startswith("tables.") and self.name != "gmt"

    @property
    def title(self) -> str:
        return self.name if self.takes_tables else self.description


class Foreign(NamedTuple):
    """A format that is known, but not read."""

    description: str
    remedy: str
    signature: bytes
    suffixes: tuple[str, ...] = ()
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
        ("opb",),
        "an OPB model",
        "models.opb",
        rb"\A\s*\*[ \t]*#variable="
        rb"|^[ \t]*([-+]?\d+[ \t]+~?[a-z]\w*[ \t]+)+[<>]?=[ \t]*[-+]?\d+[ \t]*;"
        rb"|\A(\s*\*.*\n)*\s*(min|max):\s*([-+]?\d+\s+~?x\d+\s*(;|[-+]?\d+\s+~?x\d)|;)",
        (".opb",),
        ("ignore_count",),
    ),
    Format(
        ("mps",),
        "an MPS model",
        "models.programs",
        rb"^ROWS\s*\n(\*.*\n)*\s*[NGLE][ \t]+\S",
        (".mps",),
    ),
    Format(
        ("lp",),
        "an LP model",
        "models.programs",
        rb"\A(\s*(\\|/\*|//).*\n)*\s*(min|max)(imi[sz]e|imum)?[\s:]"
        rb"(.*\n?.*\w \+ \w|(?s:.*?)([\w\])]\s*[<>]=\s*[-+]?\d|^subject to$)"
        rb"|\s*\w+:(\s*\+[\d.]+ \S+){2})",
        (".lp",),
    ),
    Format(
        ("wcnf",),
        "WCNF",
        "models.wcnf",
        rb"^[ \t]*p[ \t]+wcnf\b"
        rb"|\A(\s*c.*\n|\s*\d+( +-?\d+)+ +0 *\n)*\s*h([ \t]+-?[1-9]\d*)+[ \t]+0[ \t]*$"
        rb"|\A(\s*c.*\n)*(\s*\d+ +-\d+ +0 *\n){9}",
        (".wcnf",),
        ("ignore_count",),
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
    Format(("hmetis",), "an hMETIS hypergraph", "numbered.hmetis", b"", (".hmetis",), _COUNTED),
    Format(
        ("dimacs-binary",),
        "binary DIMACS",
        "numbered.dimacs_binary",
        rb"\A\d{1,9}\r?\n([cn].*\n|\n)*p[ \t]+(edges?|col)[ \t]+\d(?s:.*?)[\0\x80]",
        flags=("ignore_count",),
        binary=True,
    ),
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
_AS_POINTS = "save it as GeoJSON or CSV"
_XML = rb"\A(?=\s*<)(?s:.{0,2000}?)<"
FOREIGN = (
    Foreign("DIMACS CNF", "give it costs, as WCNF", rb"^[ \t]*p[ \t]+cnf\b", (".cnf",)),
    Foreign("WBO", "save it as OPB or WCNF", rb"^[ \t]*soft:[ \t]*\d*[ \t]*;", (".wbo",)),
    Foreign("TNTP", "save its links as CSV", rb"^<(NUMBER OF \w+|END OF METADATA)>", (".tntp",)),
    Foreign("TSPLIB", _AS_CSV, rb"^(NODE_COORD|EDGE_WEIGHT|EDGE_DATA)_SECTION\b", (".tsp", ".vrp")),
    Foreign("SteinLib's STP", _AS_GRAPHML, rb"\A\s*33D32945|^SECTION Graph\s+Nodes", (".stp",)),
    Foreign("a UAI model", _AS_GRAPHML, rb"\A\s*(MARKOV|BAYES)\s*\n\s*\d+\s", (".uai",)),
    Foreign(
        "DIMACS of another kind",
        _AS_GRAPHML,
        rb"\A(\s*c.*\n)*\s*p[ \t]+(?!wcnf)[a-z]{2,}([ \t]+\d+){2}",
    ),
    Foreign("KML", _AS_POINTS, _XML + rb"(\w+:)?kml[\s>]", (".kml", ".kmz")),
    Foreign("GPX", _AS_POINTS, _XML + rb"gpx[\s>]", (".gpx",)),
    Foreign("OpenStreetMap XML", "save it as GraphML with OSMnx", _XML + rb"osm[\s>]", (".osm",)),
    Foreign("a web page", "download the file itself", rb"\A\s*<(!DOCTYPE html|html[\s>])"),
    Foreign("TopoJSON", _AS_POINTS, rb'\A\s*\{\s*"type"\s*:\s*"Topology"'),
    Foreign("Esri JSON", _AS_POINTS, rb'\A\s*\{(?s:.*?)"geometryType"\s*:\s*"esri'),
    Foreign("a shapefile", _AS_POINTS, rb"\A\0\0\x27\x0a\0", binary=True),
    Foreign("a dBase table", _AS_POINTS, rb"\A\x03(?s:.)[\x01-\x0c][\x01-\x1f]", binary=True),
    Foreign("a GeoPackage", _AS_POINTS, rb"\ASQLite format 3\0(?s:.{52})GP", binary=True),
    Foreign("an SQLite database", _AS_CSV, rb"\ASQLite format 3\0", binary=True),
    Foreign("FlatGeobuf", _AS_POINTS, rb"\Afgb\x03", binary=True),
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
