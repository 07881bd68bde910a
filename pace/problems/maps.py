"""The file of `pace reduce --map`: a line `pace map VERSION SHA-256`, and a line of JSON.

Version 1 has the journal's entries as `reduce/journal.py` describes them, so their kinds must keep
their numbers and meanings.
"""

import hashlib
import json
import re
from typing import Any

import numpy as np

from pace.compiled import csr
from pace.core.errors import InputError
from pace.core.instance import mask_of
from pace.problems.presolved import Sets, WayBack
from pace.reduce.trail import Step

VERSION = 1
_HEADER = re.compile(rb"pace map (\d{1,9}) (\S*)\r?\n")


def format_map(way_back: WayBack) -> bytes:
    def sets(some: Sets) -> dict[str, Any]:
        return {"size": some.size, "sets": some.options.lists(), "needs": some.needs.tolist()}

    content = {
        "labels": list(map(str, way_back.labels)),
        "complement": way_back.is_complement,
        "original": sets(way_back.original),
        "reduced": sets(way_back.reduced),
        "steps": [
            {
                "candidates": int(step.candidates),
                "slots": len(step.taken),
                "kept": step.kept.tolist(),
                "taken": np.flatnonzero(step.taken).tolist(),
                "journal": step.entries.tolist(),
            }
            for step in way_back.steps
        ],
    }
    body = json.dumps(content, separators=(",", ":")).encode()
    return b"pace map %d %s\n%s\n" % (VERSION, _digest(body), body)


def parse_map(text: bytes) -> WayBack:
    if not (header := _HEADER.match(text)):
        raise InputError("this is no map of pace reduce")
    if int(header[1]) != VERSION:
        raise InputError(f"the map has version {int(header[1])}, and this pace reads {VERSION}")
    if _digest(body := text[header.end() :].rstrip()) != header[2]:
        raise InputError("the map is damaged: its checksum does not fit")
    content = json.loads(body)
    original, reduced = (
        Sets(some["size"], csr.from_lists(some["sets"]), np.array(some["needs"], np.int32))
        for some in (content["original"], content["reduced"])
    )
    steps = [
        Step(
            step["candidates"],
            np.array(step["kept"], np.int64),
            mask_of(step["taken"], step["slots"]),
            np.array(step["journal"], np.int64),
            offset=0,
        )
        for step in content["steps"]
    ]
    return WayBack(content["labels"], content["complement"], original, reduced, steps)


def _digest(body: bytes) -> bytes:
    return hashlib.sha256(body).hexdigest().encode()
