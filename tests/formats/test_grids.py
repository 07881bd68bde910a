"""MATPOWER as text and as MAT-files, PSS/E as RAW and RAWX, and pandapower."""

import contextlib
import io
import json
import random
import warnings

import numpy as np
import pytest
from scipy.io import savemat

from pace.core.errors import InputError
from pace.formats.files import heard_by, parse_instance
from pace.formats.grids import mat, matpower, pandapower, psse, rawx
from pace.formats.options import ReadOptions

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
POWER = ("graph", "grid")


def shown(reader, content, accepts=("graph",), **options):
    """Like '1* 2: 1-2', with a star for an injection."""
    with heard_by(accepts):
        text = content.encode() if isinstance(content, str) else content
        grid = reader.read(text, ReadOptions(**options))
    buses = (
        f"{bus}{'*' * int(mark)}" for bus, mark in zip(grid.labels, grid.injecting, strict=True)
    )
    ends = sorted({tuple(sorted(pair)) for pair in zip(grid.tails, grid.heads, strict=True)})
    edges = (f"{grid.labels[one]}-{grid.labels[other]}" for one, other in ends)
    return f"{' '.join(buses)}: {' '.join(edges)}"


TABLES = {
    "bus": [[1, 3, 0, 0], [2, 1, 0, 0], [3, 1, 0, 5], [4, 4, 0, 0]],
    "gen": [[1, 0]],
    "branch": [[*ends, *[np.nan] * 8, on] for *ends, on in ([1, 2, 1], [2, 3, 1], [1, 3, 0])],
}
CASE = "".join(
    f"mpc.{name} = [{'; '.join(' '.join(map(str, row)) for row in rows)}];\n"
    for name, rows in TABLES.items()
)
PATH = "1* 2 3*: 1-2 2-3"


@pytest.mark.parametrize(
    "code",
    [
        "mpc.bus3p = [];",
        "mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;",
        "k = 1.5;\nmpc.bus(:, 3:4) = mpc.bus(:, 3:4) .* k;",
        "mpc.branch(:, [BR_R BR_X]) = ...\n mpc.branch(:, [BR_R BR_X]) / (Vbase^2 / Sbase);",
        "mpc.gen(1, PMAX) = 0;",
    ],
)
def test_matpower_code_that_leaves_the_grid_alone(code):
    assert shown(matpower, CASE + code) == PATH


@pytest.mark.parametrize(
    "code",
    [
        "mpc.bus(:, 3) = mpc.bus(:, 3) * 0;",
        "k = 0;\nmpc.bus(:, 3) = mpc.bus(:, 3) * k;",
        "mpc.bus(:, 3) = mpc.bus(:, 3) * 2 + 1;",
        "mpc.bus(:, 3) = mpc.bus(:, 4) * 2;",
        "mpc.bus(:, 1) = mpc.bus(:, 1) * 2;",
        "mpc.branch(:, 3) = [];",
        "mpc.branch(:, 3:11) = 0;",
        "mpc.branch(:, column) = 0;",
        "mpc.gen(1, PMAX) = 0; mpc.branch(1, BR_STATUS) = 0;",
        "mpc.storage = [2 0 0];",
    ],
)
def test_matpower_code_that_may_change_the_grid(code):
    with pytest.warns(UserWarning, match="with code|storage is left out"):
        assert shown(matpower, CASE + code) == PATH


def test_three_phase_tables_are_refused():
    with pytest.raises(InputError, match=r"three-phase.*mpc\.bus3p"):
        shown(matpower, CASE + "mpc.bus3p = [\n1 3 11];")


def saved(variables, **options):
    stream = io.BytesIO()
    savemat(stream, variables, **options)
    return stream.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        saved({"mpc": TABLES}),
        saved({"case4": TABLES | {"version": "2", "dcline": []}, "x": 1}, do_compression=True),
        saved(TABLES),
        saved(TABLES, format="4"),
        saved(TABLES | {"branch": np.array(TABLES["branch"], complex)}),
    ],
    ids=["mpc", "any name", "loose", "version 4", "complex"],
)
def test_mat(content):
    assert shown(mat, content) == PATH


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"MATLAB 7.3 MAT-file" + bytes(600), "7.3 are not read"),
        (saved({"a": TABLES, "b": TABLES}), "2 cases, 'a, b'"),
        (saved({"Problem": {"A": 1}}), "no MATPOWER case.*'Problem'"),
        (saved(TABLES | {"gen": "text"}), "no full matrix"),
        (saved(TABLES | {"gen": [[1.5]]}), "whole number"),
        (saved(TABLES | {"gen": [[np.nan]]}), "row 1 holds NaN"),
        (saved(TABLES | {"branch": [[1, 2]]}), "11 or more columns"),
        (saved(TABLES | {"bus3p": [[1]]}), "three-phase"),
        (saved(TABLES)[:-9], "not a valid MAT-file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_mat_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        shown(mat, content)


@pytest.mark.parametrize("options", [{}, {"do_compression": True}])
def test_a_damaged_mat_file_is_read_or_refused(options):
    content, refused = saved({"mpc": TABLES | {"version": "2"}}, **options), 0
    for place in range(len(content)):
        for byte in (b"\0", b"\x0e", b"\xff"):
            try:
                shown(mat, content[:place] + byte + content[place + 1 :])
            except InputError:
                refused += 1
    assert refused > 300


def raw(revision, **sections):
    """Buses 1 to 5, of which the last is isolated, and the sections that are given."""
    order = (
        f"{'system' * (revision > 33)} bus load {'shunt' * (revision > 30)} generator branch "
        f"{'switch' * (revision > 33)} transformer area dc vsc {'switched' * (revision < 31)} "
        "correction multi sections zone transfer owner facts "
        f"{'switched gne' * (revision > 30)} {'machine' * (revision > 32)}"
    )
    sections["bus"] = "1,'A/B, C',110,3\n2 'O'HARE' 110 1\n3,\"D\",,2 / 'x\n@! y\n4\n5,'',110,4\n"
    sections["system"] = 'GENERAL, THRSHZ=0.0001\nRATING, 1, "RATE1"\n'
    body = "".join(f"{sections.get(name, '')}0 / end\n" for name in order.split())
    return f"0, 100.0, {revision} / header\nit's a title\n\n{body}Q\n"


@pytest.mark.parametrize("revision", range(29, 36))
def test_psse_revisions(revision):
    gap = "," * (12 if revision < 34 else 22)
    text = raw(
        revision,
        load="2,'1',1,1,1,0.0,0.0\n3,'1',0,1,1,0,0,1.5D0\n",
        shunt="2,'1',1,0,5\n",
        generator="1\n",
        branch=f"1,-2\n2,3{gap}1\n1,3{gap}0\n4,5\n",
        transformer="3,4,0,'1'\n0,0.1\n\n0\n1,4,0,'1',,,,,,,'T',0\n0\n1\n1\n",
    )
    assert shown(psse, text) == "1* 2 3* 4: 1-2 2-3 3-4"


@pytest.mark.parametrize(
    ("status", "edges"),
    [(1, "1-11 2-11 3-11"), (2, "1-11 3-11"), (3, "1-11 2-11"), (4, "2-11 3-11")],
)
def test_psse_star_buses(status, edges):
    windings = "1,2,3,'1',,,,,,,'T',{}\n0\n1\n1\n1\n"
    with pytest.warns(UserWarning, match="from 11 on are the star points"):
        text = raw(33, transformer=windings.format(status) + windings.format(0))
        assert shown(psse, text) == f"1 2 3 4 11: {edges}"


EQUIPMENT = [
    (30, {"dc": "1,1\n1,2\n3,2\n"}, "1* 2 3* 4: "),
    (33, {"vsc": "'0',1\n2,1\n4,1\n"}, "1 2* 3 4*: "),
    (33, {"multi": "'M',2,2,1\n1,4\n2,4\n3,1\n4,2\n3,4\n"}, "1* 2* 3 4: "),
    (30, {"facts": "1,2,0\n2,3,4\n", "switched": "1,1\n"}, "1 2* 3* 4*: "),
    (33, {"gne": "'G','M',1,2,11,1,0\n0\n0\n0\n0\n", "machine": "4,'1'\n"}, "1 2* 3 4*: "),
    (35, {"switch": f"1,2\n2,3{',' * 15}0\n3,4{',' * 15}2\n"}, "1 2 3 4: 1-2 3-4"),
]


@pytest.mark.parametrize(("revision", "sections", "expected"), EQUIPMENT)
def test_psse_equipment(revision, sections, expected):
    assert shown(psse, raw(revision, **sections)) == expected


def test_psse_revision_in_a_comment():
    text = raw(30, generator="2\n").replace(", 30 / header", " / PSS/E-30.3")
    assert shown(psse, text) == "1 2* 3 4: "


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (raw(36), "revision 36 is not read"),
        (raw(33).replace(", 33", ""), "revision is missing"),
        ("1" + raw(33, branch="1,9\n")[1:], "changes to another .*lacks buses"),
        ("2" + raw(33)[1:], "0 or 1 in field 1"),
        (raw(33, branch="1,2\n").partition("1,2\n")[0], "ends inside the branch data"),
        (raw(33, shunt="O / end\n"), "expected a number in field 1"),
        (raw(33, branch="1,9\n"), "bus 9"),
        (raw(33, branch="1,'B'\n"), "expected a number in field 2"),
        (raw(33, branch="1,2,'1\n"), "quote is not closed"),
        (raw(33, branch=f"1,2{',' * 12}50\n"), "0 to 1 in field 14"),
        (raw(33, shunt="1\n0 / END OF GENERATOR DATA\n"), "fixed shunt data here"),
    ],
    ids=lambda value: value[:30],
)
def test_psse_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        shown(psse, text)


def test_psse_a_whole_case_that_calls_itself_a_change():
    with pytest.warns(UserWarning, match="read as a whole grid"):
        assert shown(psse, "1" + raw(33, branch="1,2\n")[1:]) == "1 2 3 4: 1-2"


@pytest.mark.parametrize("name", ["A'' B", "A'', B", "3'' X''", "A' B", "A'", "O'H", "''", "A''/B"])
def test_psse_apostrophes_shift_no_field(name):
    record = f"1,2,0,'1',,,,,,,'{name}',{{}},1,' '\n0\n1\n1\n"
    assert shown(psse, raw(33, transformer=record.format(1))) == "1 2 3 4: 1-2"
    assert shown(psse, raw(33, transformer=record.format(0))) == "1 2 3 4: "


def table(fields, *rows):
    return {"fields": fields.split(), "data": list(rows)}


def in_rawx(**tables):
    """The buses of `raw`."""
    buses = table("name ibus ide", ["a", 1, 3], ["b", 2, 1], [None, 3, None], ["d", 4], ["e", 5, 4])
    return json.dumps({"network": {"caseid": table("ic rev", 0, 35), "bus": buses, **tables}})


RAWX = [
    ({"load": table("ibus pl yq dgenp", [1, 0.0], [2, None, 1e-7], [3, 0, 0, 2])}, "1 2* 3* 4: "),
    ({"generator": table("IBUS", 1), "indmach": table("ibus stat", [4, 0])}, "1* 2 3 4*: "),
    ({"acline": table("jbus ibus stat", [1, -2], [2, 3, 0], [3, 4, None])}, "1 2 3 4: 1-2 3-4"),
    ({"sysswd": table("ibus jbus stat", [1, 2, 2], [2, 3, 0], [4, 5, 1])}, "1 2 3 4: 1-2"),
    ({"transformer": table("ibus jbus kbus stat", [1, 2, None], [2, 3, 0, 0])}, "1 2 3 4: 1-2"),
    ({"twotermdc": table("name ipr ipi", ["x", 1, 3])}, "1* 2 3* 4: "),
    ({"vscdc": table("ibus1 ibus2", [2, 4]), "ntermdcconv": table("ib", [1])}, "1* 2* 3 4*: "),
    ({"facts": table("ibus jbus", [2, 0], [3, 4])}, "1 2* 3* 4*: "),
    ({"gne": table("bus1 bus2", [2, None]), "fixshunt": table("ibus", [1])}, "1 2* 3 4: "),
    ({"load": None, "acline": table("ibus"), "facts": {}, "sub": table("isub", [])}, "1 2 3 4: "),
]


@pytest.mark.parametrize(("tables", "expected"), RAWX)
def test_rawx_equipment(tables, expected):
    assert shown(rawx, in_rawx(**tables)) == expected


@pytest.mark.parametrize("seed", range(20))
def test_rawx_is_read_as_raw_is(seed):
    warnings.simplefilter("ignore")
    rng = random.Random(seed)
    lines = [[*rng.sample(range(1, 6), 2), rng.randrange(2)] for _ in range(3)]
    stars = [[*rng.sample(range(1, 6), 3), rng.randrange(5)] for _ in range(2)]
    loads = [[rng.randint(1, 5), rng.randrange(2)] for _ in range(2)]
    text = raw(
        35,
        branch="".join(f"{one},{other}{',' * 22}{on}\n" for one, other, on in lines),
        transformer="".join("{},{},{},,,,,,,,,{}\n0\n1\n1\n1\n".format(*star) for star in stars),
        load="".join(f"{bus},,,,,,{power}\n" for bus, power in loads),
    )
    twin = in_rawx(
        acline=table("ibus jbus stat", *lines),
        transformer=table("ibus jbus kbus stat", *stars),
        load=table("ibus ql", *loads),
    )
    assert shown(rawx, twin) == shown(psse, text)


@pytest.mark.parametrize("padding", [0, 200_000])
@pytest.mark.parametrize("ordered", [False, True])
def test_rawx_is_recognised_whatever_comes_first(padding, ordered):
    document = {"general": "x" * padding} | json.loads(in_rawx(acline=table("ibus jbus", [1, 2])))
    text = json.dumps(document, sort_keys=ordered, indent=1).encode()
    grid = parse_instance(text, "-", ReadOptions())
    assert (grid.labels, len(grid.tails)) == ([1, 2, 3, 4], 1)


@pytest.mark.parametrize(
    ("tables", "note"),
    [({"sub": table("isub", [1])}, "substations"), ({"x": table("ibus", [1])}, "'x' is not known")],
)
def test_rawx_notes(tables, note):
    with pytest.warns(UserWarning, match=note):
        assert shown(rawx, in_rawx(**tables)) == f"1{'*' * ('x' in tables)} 2 3 4: "


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (in_rawx(acline=table("ibus", [1])), "row 1 of 'acline': .*the field 'jbus'"),
        (in_rawx(acline=table("ibus jbus", [1, 2, 1])), "at most 2 values"),
        (in_rawx(acline=table("ibus jbus stat", [1, 2, "off"])), "the field 'stat'"),
        (in_rawx(acline=table("ibus jbus", [1, 9])), "bus 9"),
        (in_rawx(acline=table("ibus ibus", [1, 2])), "'ibus' twice"),
        (in_rawx(acline={"data": [[1, 2]]}), "needs a list of 'fields'"),
        (in_rawx(BUS=table("ibus", [1])), "occurs twice"),
        (in_rawx()[:-9], "not valid JSON"),
        ('{"network": {}}', "no RAWX case"),
    ],
    ids=lambda value: value[-30:],
)
def test_rawx_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        shown(rawx, text)


def by_column(table):
    return {column: dict(enumerate(cells)) for column, cells in table.items()}


def split(table):
    rows = list(zip(*table.values(), strict=True))
    return {"columns": list(table), "index": list(range(len(rows))), "data": rows}


def network(layout=split, **more):
    tables = {
        "bus": {"in_service": [True, True, True, False]},
        "line": {"from_bus": [0, 1, 0], "to_bus": [1, 2, 2]},
        "switch": {"bus": [2], "element": [2], "et": ["l"], "closed": [False]},
        "load": {"bus": [2]},
        **more,
    }
    return json.dumps({name: layout(table) for name, table in tables.items()} | {"version": 1.5})


@pytest.mark.parametrize(
    "layout",
    [
        by_column,
        split,
        lambda table: json.dumps(by_column(table)),
        lambda table: {"_object": json.dumps(by_column(table)), "orient": "columns"},
        lambda table: {"_object": json.dumps(split(table)), "orient": "split"},
    ],
)
def test_pandapower_layouts(layout):
    assert shown(pandapower, network(layout)) == "0 1 2*: 0-1 1-2"


@pytest.mark.parametrize("name", ["vsc_stacked", "vsc_bipolar", "b2b_vsc", "bi_vsc"])
def test_pandapower_converters_inject(name):
    assert shown(pandapower, network(**{name: {"bus": [1]}})) == "0 1* 2*: 0-1 1-2"


@pytest.mark.parametrize("name", ["res_x", "x_geodata", "measurement", "shunt", "ext_grid"])
def test_pandapower_tables_that_do_not_inject(name):
    assert shown(pandapower, network(**{name: {"bus": [1]}})) == "0 1 2*: 0-1 1-2"


@pytest.mark.parametrize("column", ["bus", "from_bus"])
def test_pandapower_unknown_tables(column):
    with pytest.warns(UserWarning, match="'heat_pump' is not known"):
        assert shown(pandapower, network(heat_pump={column: [1]})) == "0 1* 2*: 0-1 1-2"


def test_pandapower_names_the_flag_for_the_external_grid():
    text = network(ext_grid={"bus": [1]})
    with pytest.warns(UserWarning, match="bus 1 is no injection.*--ext-grid-injects"):
        assert shown(pandapower, text, POWER) == "0 1 2*: 0-1 1-2"
    assert shown(pandapower, text, POWER, ext_grid_injects=True) == "0 1* 2*: 0-1 1-2"


def in_mat(tables):
    savemat(file := io.BytesIO(), tables)
    return file.getvalue()


@pytest.mark.parametrize(
    ("reader", "write"),
    [
        (matpower, lambda on: CASE.replace("[1 0]", f"[1 0 0 0 0 0 0 {on}]")),
        (mat, lambda on: in_mat(TABLES | {"gen": [[1, *[0] * 6, on]]})),
        (psse, lambda on: raw(33, generator=f"1{',' * 14}{on}\n")),
        (psse, lambda on: raw(35, load=f"1,'1',{on},1,1,5\n")),
        (rawx, lambda on: in_rawx(generator=table("ibus stat", [1, on]))),
        (pandapower, lambda on: network(gen={"bus": [1], "in_service": [bool(on)]})),
    ],
)
def test_an_injection_out_of_service_counts_with_a_note(reader, write):
    expected = shown(reader, write(1), POWER)
    with pytest.warns(UserWarning, match="out of service .* bus 1 "):
        assert shown(reader, write(0), POWER) == expected


def test_damaged_grids_are_read_or_refused():
    warnings.simplefilter("ignore")
    samples = [(psse, raw(revision, **sections)) for revision, sections, _ in EQUIPMENT]
    samples += [(pandapower, network(by_column, x={"bus": [1]})), (pandapower, network())]
    samples += [(rawx, in_rawx(**tables)) for tables, _ in RAWX]
    samples += [(matpower, CASE + "k = 2; mpc.bus(:, 3:4) = mpc.bus(:, 3:4) / k;")]
    rng, tokens = random.Random(0), ["", *"\n 0-',/Q:", "9" * 400, "1e99", "null", "[]"]
    for _ in range(10_000):
        reader, text = rng.choice(samples)
        place = rng.randrange(len(text))
        text = text[:place] + rng.choice(tokens) + text[place + rng.choice([0, 1, 3, 99]) :]
        with contextlib.suppress(InputError):
            grid = reader.read(text.encode(), ReadOptions())
            assert all(0 <= end < len(grid.labels) for end in (*grid.tails, *grid.heads))
