import bz2
import contextlib
import gzip
import io
import json
import lzma
import random
import tarfile
import zipfile
from decimal import Decimal

import networkx as nx
import pytest
from support import ROOT, parsed

from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.formats.options import ANYTHING
from pace.formats.solution import parse_solution, parse_vertices
from pace.formats.tables.weights import WeightOptions, parse_weights
from pace.formats.text import unpack
from pace.formats.text.encoding import normalised

PATH = "p ds 3 2\n1 2\n2 3\n"
NAMED = nx.Graph([("Bad Ems", "Köln"), ("Köln", "c")])
SHAPED = (".csv", ".txt", ".graph", ".adjlist", ".mtx", ".col", ".gr")
FEEDER = (ROOT / "instances/feeder.m").read_text()


def read(content, name="-", **options):
    content = unpack.unpacked(content.encode() if isinstance(content, str) else content)
    return parsed(normalised(content, options.get("encoding")), name, **options)


def edges(graph):
    pairs = zip(graph.tails, graph.heads, strict=True)
    return sorted({tuple(sorted((graph.labels[tail], graph.labels[head]))) for tail, head in pairs})


def zipped(*names):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in names:
            archive.writestr(name, PATH)
    return buffer.getvalue()


def tarred():
    buffer, entry = io.BytesIO(), tarfile.TarInfo("a.gr")
    entry.size = len(PATH)
    with tarfile.open(fileobj=buffer, mode="w:xz") as archive:
        archive.addfile(entry, io.BytesIO(PATH.encode()))
    return buffer.getvalue()


SAVED = [
    *(
        f"c é\n{PATH}".encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp850")
    ),
    *(PATH.replace("\n", ending) for ending in ("\r\n", "\r", " \t\n\n  ")),
    *(pack(PATH.encode()) for pack in (gzip.compress, bz2.compress, lzma.compress)),
    zipped("a.gr", "__MACOSX/._a.gr", "readme.html"),
    tarred(),
    PATH.upper().strip(),
    PATH.replace("ds", "tw"),
    "p edge 3 2\ne 1 2\nE 2 3\n",
    "p ds 3 2\n1 2\n2 1\n2 3\n3 2\n",
    "p ds 3 4\n1 2\n2 1\n2 3\n3 2\n",
    "# SNAP\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n",
    "% sym weighted\n% 2 3 3\n1 2 0.5 1999\n2 3 7 2000\n",
    "1,2\n2,3",
    'Links, 2026\n;;\n"Source";"Target";km\n1;2;0,5\n\n"2";3;1\n',
    "id,target,source\n7,1,2\n8,2,3\n",
    "My network,,\n,left,right\n,1,2\n,2,3\n",
    "%%MatrixMarket matrix coordinate real symmetric\n% x\n3 3 2\n2 1 .5\n3 2 -1e3\n",
    "\n".join(nx.generate_graphml(nx.path_graph([1, 2, 3]))),
    "\n".join(nx.generate_gml(nx.path_graph([1, 2, 3]))),
]


@pytest.mark.filterwarnings("ignore:the columns")
@pytest.mark.parametrize("content", SAVED, ids=range(len(SAVED)))
def test_one_graph_however_it_was_saved(content):
    assert edges(read(content)) == [(1, 2), (2, 3)]


@pytest.mark.parametrize(
    "content",
    [
        "Bad Ems,Köln\nKöln,c\n",
        "from\tto\nBad Ems\tKöln\nKöln\tc\n".encode("utf-16"),
        '# towns\n"Bad Ems" Köln\nKöln c\n',
        "\n".join(nx.generate_graphml(NAMED)),
        "\n".join(nx.generate_gml(NAMED)),
    ],
)
def test_names(content):
    assert edges(read(content)) == [("Bad Ems", "Köln"), ("Köln", "c")]


def test_a_code_page_is_never_guessed_in_silence():
    content = "Plzeň,Brno\nBrno,Cheb\n".encode("cp1250")
    with pytest.warns(UserWarning, match="--encoding"):
        read(content)
    assert "Plzeň" in read(content, encoding="cp1250").labels


def test_large_ids_do_not_wrap():
    assert read(f"#\n1 {2**32 + 1}\n1 {2**64 + 1}\n").labels == [1, 2**32 + 1, 2**64 + 1]


def test_sets_and_valid_oddities():
    assert read("a b\n\nb c d\n", accepts=("sets", "pairs")).sets.lists() == [[0, 1], [1, 2, 3]]
    assert read("p hs 3 2\n1 1 2\nc\n3\n").sets.lists() == [[0, 0, 1], [2]]
    assert len(read("p ds 0 0").labels) == 0
    assert edges(read("p ds 4 3\n1 1\n1 2\n1 2")) == [(1, 1), (1, 2)]


@pytest.mark.parametrize(
    ("content", "cause", "remedy"),
    [
        ("", "line 1: the input is empty", None),
        ("1 2\n2 3\n", "line 1: expected the header.*--format edges", {"format": "edges"}),
        ("p ds 3\n", "line 1: expected the header", None),
        ("c\np ds 3 1\n1 -2\n", "line 3: '-2' is not a vertex number", None),
        ("p ds 3 1\n1 2.0\n", "line 2: '2.0' is not", None),
        ("p ds 3 1\n1 4\n", "line 2: vertex '4' is out of range", None),
        (f"p ds 3 1\n1 {2**64 + 2}\n", "line 2: .*out of range", None),
        ("p ds 3 1\n0 1\n", "line 2: vertex 0.*--zero-based", {"zero_based": True}),
        ("p ds 3 1\n1 2 3\n", "line 2: expected the two vertices", None),
        ("p ds 3 1\n1\n", "line 2: expected the two vertices", None),
        (
            "p ds 3 2\n1 2\n",
            "line 2: .*ends after 1 of the 2.*--ignore-count",
            {"ignore_count": True},
        ),
        ("p hs 3 1\n1 2\n3\n", "line 3: more lines.*--ignore-count", {"ignore_count": True}),
        ("p ds 50000001 0\n", "line 1: too large", None),
        ("p ds 5 250000001\n", "line 1: too large", None),
        ("left,right\na,b\nb,c\n", "line 1: .*--header or --no-header", {"header": True}),
        ('a,b\n"b,c\n', "unbalanced quotes", None),
        ("# x\n1 2\n3\n", "line 3: an edge needs two", None),
        ("% bip unweighted\n1 1\n", "bipartite", {"format": "edges"}),
        ("%%MatrixMarket matrix coordinate real general\n2 3 0\n", "not square", None),
        (gzip.compress(PATH.encode())[:-9], "gzip data is damaged", None),
        (tarred()[:-30], "xz data is damaged", None),
        (zipped("a.gr", "b.gr"), "holds 2 files", None),
        ('<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><graphml/>', "entities", None),
        (FEEDER[:-20], "mpc.branch", None),
        (FEEDER.replace("\t30\t40\t", "\t30\t45\t"), "bus 45", None),
        (FEEDER.replace("\t12\t4", "\tevil()\t4"), "line 9: mpc.bus", None),
        ('{"towns": []}', "no pandapower network", None),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "",
)
def test_bad_input_names_its_cause_and_its_remedy(content, cause, remedy):
    with pytest.raises(InputError, match=cause):
        read(content)
    if remedy:
        assert len(read(content, **remedy).labels)


def test_a_bomb_is_refused(monkeypatch):
    monkeypatch.setattr(unpack, "_TRUSTED", 1000)
    with pytest.raises(InputError, match="too large"):
        read(gzip.compress(b"1 2\n" * 10**6))
    assert (
        len(read(gzip.compress(b"#\n" + b"".join(b"%d 0\n" % n for n in range(999)))).labels) == 999
    )


@pytest.mark.parametrize("pack", [bz2.compress, lzma.compress])
def test_every_packed_stream_counts(pack):
    first, second = pack(b"1,2\n"), pack(b"2,3\n")
    for padding in (b"", bytes(4), bytes(2**17)):
        assert edges(read(first + padding + second + padding)) == [(1, 2), (2, 3)]
    for damaged in (second[:2], second[:-5], b"?" + second[1:], second[:12] + b"??" + second[14:]):
        with pytest.raises(InputError, match="damaged or cut short"):
            read(first + damaged)


def test_a_packed_stream_of_many_blocks():
    content = random.Random(0).randbytes(2**18) + bytes(2**23)
    assert unpack.unpacked(bz2.compress(content) * 2) == content * 2


def test_matpower_rows_have_one_length():
    case = "mpc.bus = [1 1 0 0; 2 1 0 0];\nmpc.gen = [1 0];\nmpc.branch = [\n{}\n{}\n]{};\n"
    whole, short = "1 2 0 0 0 0 0 0 0 0 1 -360 360", "1 2 0 0 0 0 0 0 0 0 -360 360"
    assert edges(read(case.format(whole, whole, ""))) == [(1, 2)]
    with pytest.raises(InputError, match=r"line 4: mpc.branch: .*12 cells, but others have 13"):
        read(case.format(short, whole, ""))
    with pytest.raises(InputError, match=r"line 6: mpc.branch: code after"):
        read(case.format(whole, whole, "(1, :)"))


@pytest.mark.parametrize(
    "code",
    [
        "mpc.branch = mpc.branch(1:1, :);",
        "mpc.branch(mpc.branch(:, 1) == 10, :) = [];",
        "mpc.bus(1, ...\n 3) = 0;",
        "mpc = scale_load(0, mpc);",
    ],
)
def test_matpower_code_gets_a_note(code):
    with pytest.warns(UserWarning, match="with code"):
        assert edges(read(FEEDER + code)) == edges(read(FEEDER))


@pytest.mark.filterwarnings("error")
def test_matpower():
    grid = read(FEEDER)
    assert edges(grid) == [(10, 20), (20, 30), (20, 50), (20, 60), (30, 40)]
    assert dict(zip(grid.labels, grid.injecting, strict=True)) == {
        bus: bus != 30 for bus in range(10, 70, 10)
    }


def pandapower():
    def table(columns, *rows):
        frame = {"columns": columns.split(), "index": list(range(len(rows))), "data": rows}
        return {
            "_module": "must.not.be.imported",
            "_class": "DataFrame",
            "_object": json.dumps(frame),
        }

    net = {
        "bus": table("in_service", *[[True]] * 8, [False]),
        "line": table(
            "from_bus to_bus in_service", [0, 1, True], [0, 2, False], [0, 3, True], [0, 8, True]
        ),
        "trafo3w": table("hv_bus mv_bus lv_bus in_service", [1, 2, 3, True], [4, 5, 6, True]),
        "switch": table(
            "bus element et closed",
            [3, 2, "l", False],
            [6, 1, "t3", False],
            [6, 7, "b", True],
            [0, 7, "b", False],
        ),
        "load": table("bus in_service", [2, False]),
        "ext_grid": table("bus", [0]),
    }
    return json.dumps({"_module": "pandapower.auxiliary", "_object": net})


def test_pandapower():
    grid = read(pandapower())
    assert edges(grid) == [(0, 1), (1, 2), (1, 3), (2, 3), (4, 5), (6, 7)]
    assert grid.injecting.nonzero()[0].tolist() == [2]
    assert read(pandapower(), ext_grid_injects=True).injecting.nonzero()[0].tolist() == [0, 2]


@pytest.mark.parametrize(
    ("content", "options", "flag"),
    [
        (FEEDER, {"directed": True}, "--directed"),
        (FEEDER, {"zero_based": True}, "--zero-based"),
        (FEEDER, {"ext_grid_injects": True}, "--ext-grid-injects"),
        (pandapower(), {"directed": True}, "--directed"),
        ("\n".join(nx.generate_graphml(NAMED)), {"directed": True}, "--directed"),
        ("\n".join(nx.generate_gml(NAMED)), {"directed": True}, "--directed"),
        (
            "%%MatrixMarket matrix coordinate real symmetric\n1 1 0",
            {"directed": True},
            "--directed",
        ),
        ("p hs 1 1\n1\n", {"directed": False}, "--undirected"),
        ("1,2\n", {"ignore_count": True}, "--ignore-count"),
        (PATH, {"header": True}, "--header"),
    ],
    ids=range(10),
)
def test_flags_that_do_not_apply(content, options, flag):
    with pytest.raises(InputError, match=f"{flag} does not apply"):
        read(content, **options)


def test_directions_that_apply():
    arcs = "\n".join(nx.generate_gml(nx.DiGraph(NAMED)))
    assert read(arcs, directed=True).directed
    assert read(PATH, directed=True).directed
    assert not read(arcs, directed=False).directed
    assert not read(FEEDER, directed=False).directed


def test_files_about_vertices():
    labels = ["Bad Ems", "c", "cat"]
    assert parse_solution(b"c a remark\n2\ncat\nc another\nc\n", labels).tolist() == [2, 1]
    assert parse_vertices(b"# list\nBad Ems\nc\n", labels) == [0, 1]
    weights = parse_weights(
        b"town,cost\nBad Ems 2\nc;0.25\nc see above\n", labels, WeightOptions()
    )[0]
    assert weights == {0: 2, 1: Decimal("0.25")}
    for line, cause in (
        (b"cat -1", "negative"),
        (b"cat inf", "not finite"),
        (b"cow 1", "no vertex"),
        (b"cat 1,5x", "'1,5x' is no weight"),
    ):
        with pytest.raises(InputError, match=cause):
            parse_weights(line, labels, WeightOptions())


@pytest.mark.filterwarnings("ignore")
def test_damaged_files_are_read_or_refused_but_never_crash():
    cases = sorted((ROOT / "tests/formats/cases").iterdir())
    tables = [path.read_bytes() for path in cases if path.suffix in SHAPED]
    rng, samples = random.Random(0), [*SAVED, FEEDER, pandapower(), "p hs 3 2\n1 2\n3\n", *tables]
    tokens = [
        b"",
        b"\n",
        b" ",
        b"0",
        b"-",
        b'"',
        b",",
        b"\t",
        b"9" * 30,
        b"\xff",
        b"e",
        b"[",
        b"nan",
        b"null",
    ]
    accepted = 0
    for _ in range(12_000):
        sample = rng.choice(samples)
        content = bytearray(sample.encode() if isinstance(sample, str) else sample)
        for _ in range(rng.randint(1, 4)):
            place = rng.randrange(len(content) + 1)
            content[place : place + rng.choice([0, 1, 1, 3, 99])] = rng.choice(tokens)
        with contextlib.suppress(InputError):
            source = read(
                bytes(content),
                rng.choice(["-", "a.txt", "a.csv"]),
                accepts=("sets", "pairs") if rng.random() < 0.2 else ANYTHING,
                format=rng.choice(
                    [None, None, None, None, "matrix", "adjlist", "metis", "orlib", "rail"]
                ),
            )
            ends = (
                [source.tails, source.heads] if isinstance(source, Graph) else [source.sets.items]
            )
            assert all(((ids >= 0) & (ids < len(source.labels))).all() for ids in ends)
            accepted += 1
    assert 1000 < accepted < 11_000


@pytest.mark.parametrize(
    "names", ["1 1.0", "7 07", "Bonn bonn", "K\u00f6ln Ko\u0308ln", "1 2 3 4 5 #N/A"]
)
def test_names_that_look_like_slips_get_a_note(names):
    with pytest.warns(UserWarning, match="read as"):
        read("from,to\n" + "".join(f"0,{name}\n" for name in names.split()))
