import re
import warnings

import pytest
from support import parsed

from pace.core.errors import InputError
from pace.core.inputs import Graph

HEADER, SETS = {"header": True}, {"accepts": ("sets", "pairs")}


def read(content, name="a.txt", **options):
    """The rows as `1-2 2-3`, and the notes."""
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        source = parsed(content.encode(), name, **options)
    if isinstance(source, Graph):
        rows = zip(source.tails, source.heads, strict=True)
    else:
        rows = source.sets.lists()
    shown = " ".join("-".join(str(source.labels[vertex]) for vertex in row) for row in rows)
    return shown, " ".join(str(note.message) for note in notes)


@pytest.mark.parametrize(
    ("content", "options", "rows"),
    [
        ("x,y\nnode3,node4\nnode1,node2\nnode2,b\n", HEADER, "node3-node4 node1-node2 node2-b"),
        ("a,b\nb,c\nu,v\n", {}, "a-b b-c u-v"),
        ("Title\nsource,target\na,b\n", HEADER, "a-b"),
        ("My network\nsource target\n1 2\n", HEADER, "1-2"),
        ("person1,person2,start,end\nann,bob,2001,2005\n", {}, "ann-bob"),
        ("start,end\na,b\n", {}, "a-b"),
        ("start,destination\na,b\n", {}, "a-b"),
        (",target,source\n0,a,b\n", {}, "b-a"),
        ("left,right,w1,w2\na,b,1,2\n", {}, "a-b"),
        ("1\n2\n3\n1,4\n2,5\n", SETS, "1 2 3 1-4 2-5"),
        pytest.param("1\n" * 3000 + "1;4\n", SETS, "1 " * 3000 + "1-4", id="late delimiter"),
        ("a b\nc d\ne,f\n", {**SETS, "format": "csv"}, "a b c d e-f"),
        ("a b\nc d\ne,f\n", {**SETS, "name": "a.csv"}, "a b c d e-f"),
        ("a b\nc d\n", {**SETS, "name": "a.csv"}, "a-b c-d"),
        ("1 2 0,5\n3 4 1,5\n", {}, "1-2 3-4"),
        ("Links, new\n1;2;0,5\n3;4;1,5\n", {}, "1-2 3-4"),
        ("a b 0,5\nb c 1,5\n", {"format": "edges"}, "a-b b-c"),
        ("1 2 0,5\n", {"format": "csv", "header": False}, "1 2 0-5"),
        ("Links, new\n1 2 0,5\n3 4 1,5\n", {"format": "edges"}, "1-2 3-4"),
        ("1;2;0,5\n", {"format": "csv"}, "1-2"),
        ("1 2\t3 4\n", {"format": "tsv"}, "1 2-3 4"),
        ("1 2\n3 4\n", {"format": "tsv"}, "1-2 3-4"),
        ("1\t\t2\n3\t\t4\n", {}, "1-2 3-4"),
        ("1\t2\n3\t\t4\n\t5\t6\n", {}, "1-2 3-4 5-6"),
        ("0,1\n1,2\n", {}, "0-1 1-2"),
        ("0,1\na,b\n", {"header": False}, "0-1 a-b"),
        ("3 2\n1 2\n2 3\n", HEADER, "1-2 2-3"),
        ("3 2\n1 2\n2 3\n", {"header": False}, "3-2 1-2 2-3"),
        ("3 2\n1 2\n2 4\n", {}, "3-2 1-2 2-4"),
        ("% sym\n1 2 7\n2 3\n", {}, "1-2 2-3"),
        ("# the links\n1 2 # the first\n2 3\n", {}, "1-2 2-3"),
        ("#a, #b\nc, d\n", {"header": False}, "#a-#b c-d"),
        ("#a, b\nb, #a\n", {}, "#a-b b-#a"),
        ("#a\t#b\n#b\t#c\n", {}, "#a-#b #b-#c"),
        ("#made today, by me\n1,2\n", {}, "1-2"),
    ],
)
def test_tables_that_need_no_note(content, options, rows):
    assert read(content, **options) == (rows, "")


@pytest.mark.parametrize(
    ("content", "options", "rows", "note"),
    [
        ("My network\nsource target\na b\n", HEADER, "source-target a-b", "line 2 is read as an"),
        ("left,right,source,end\na,b,web,2001\n", HEADER, "a-b", "'left' and 'right'.*--columns"),
        ("7,1,2\n8,2,1\n7,1,1\n", {}, "7-1 8-2 7-1", "column 1 and column 2.*--columns"),
        ("# w from to\n7 1 2\n8 2 3\n", {}, "1-2 2-3", "'from' and 'to'"),
        ('"from" "to"\n"1" "a" "b"\n"2" "b" "c"\n"3" "c" "d"\n', {}, "a-b b-c c-d", "^$"),
        (" CHR_A SNP_A CHR_B SNP_B R2\n 1 rs1 1 rs2 0.9\n", {}, "rs1-rs2", "'SNP_A' and 'SNP_B'"),
        ("#FID1\tIID1\tFID2\tIID2\tN\nf\t1\tg\t1\t9\n", {}, "f:1-g:1", "'FID1.IID1'"),
        ("node,next\na,\"['b', 'c']\"\nb,[]\n", HEADER, "a-b a-c b-b", "--split none"),
        ("test,line\na,x\nb,y\n", HEADER, "a-x b-y", "--format pairs"),
        ("test,line\na,x\n", SETS, "test-line a-x", "--header"),
        ("source,target\na,NA\n", {}, "a-NA", "'NA' is read as a name"),
        ("source,target\nSmith, Ann,b\n", {}, "Smith-Ann", "line 2 has more cells"),
        ("id,start,end\n1,a,b\n", {}, "a-b", "'start' and 'end'"),
        ("start,end,source,target\n1,2,a,b\n", {}, "a-b", "'source' and 'target'"),
        ("id,person1,person2,from,to\n1,a,b,2,3\n", {}, "a-b", "'person1' and 'person2'"),
        ("start,end,person1,person2\n1,2,a,b\n", {}, "1-2", "'start' and 'end'"),
        ("src_id,src_name,dst_name,dst_id\n1,a,b,2\n", {}, "1-2", "'src_id' and 'dst_id'"),
        ("1 2\n3 4\n5 6\n7,8\n", SETS, "1-2 3-4 5-6 7,8", "--format csv"),
        ("0,1\nann,bob\nbob,cy\n", {}, "ann-bob bob-cy", "--no-header"),
        ("0,1,\nann,bob,\n", {}, "ann-bob", "--no-header"),
        (",0,1\n0,5,6\n1,6,7\n", {}, "5-6 6-7", "--no-header"),
        (",0,1,2\n0,a,b,c\n1,b,,\n", SETS, "a-b-c b", "--no-header"),
        ("3 2\n0 1\n0 2\n", {}, "3-2 0-1 0-2", "--header skips"),
        ("3,2\n1,2\n1,3\n", {}, "3-2 1-2 1-3", "--header skips"),
        ("3 2\n1 2 3\n1\n", SETS, "3-2 1-2-3 1", "--header skips"),
        ("# mine\n1 2 3\n4 5 6\n", {}, "1-2 4-5", "not as sets"),
        ("1\t2\t9\n3\t\t2\n", {}, "1-2 3-3", "lone vertices"),
        ("1\t2\n3\t\n\t4\n", {}, "1-2 3-3 4-4", "lone vertices"),
        pytest.param(
            "1\t2\t9\n" * 3000 + "3\t\t2\n", {}, "1-2 " * 3000 + "3-3", "lone", id="late gap"
        ),
        ("#a, b\n1, 2\n", {}, "1-2", "line 1 is skipped as a comment"),
        ("FID1\tID1\tFID2\tID2\nf\t1\tg\t1\n", {}, "f:1-g:1", "'FID1.ID1'"),
        ("from,to\n1,2,road\n2,3,rail\n3,4,road\n", {}, "1-2 2-3 3-4", "lacks a name"),
        ("von,typ,nach\n1,road,2\n", {}, "1-road", "--columns"),
        ("from,to\n1,2,0.5\n2,3,0.7\n3,4,0.1\n", {}, "1-2 2-3 3-4", "lacks a name.*--columns"),
        ("from,to\n1,5,6\n2,6,7\n3,7,8\n", {}, "5-6 6-7 7-8", "row numbers.*--columns"),
    ],
)
def test_tables_that_get_a_note(content, options, rows, note):
    found, notes = read(content, **options)
    assert found == rows
    assert re.search(note, notes)


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("# my sets\n1 2 3\n2 4\n3 4 5 6\n", "--format sets or --format edges"),
        ("1 2 3\n2 4\n3 4\n", "--format sets or --format edges"),
        ("# my sets\n1\t2\t3\n2\t4\n", "--format sets or --format edges"),
        ("a b\nb c\nc d e\n", "--format sets or --format edges"),
        ("a b 0,5\nb c 1,5\n", "--format csv.*--format edges"),
        ("source,target\na,b\nsource,target\nb,c\n", "line 3: the header again"),
        ("node1,node2\nnode3,node4\n", "--header or --no-header"),
    ],
)
def test_ambiguous_tables(content, flags):
    with pytest.raises(InputError, match=flags):
        read(content)
