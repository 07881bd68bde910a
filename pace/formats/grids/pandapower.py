"""pandapower networks. The JSON names modules and classes, and none of them is looked at."""

import json
from collections.abc import Iterator
from itertools import combinations
from typing import Any

from pace.core.errors import InputError
from pace.core.inputs import Graph
from pace.formats.grids.buses import grid
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import decoded

# table -> the letter by which switches refer to it, and the columns of its buses
_BRANCHES = {
    "line": ("l", ("from_bus", "to_bus")),
    "trafo": ("t", ("hv_bus", "lv_bus")),
    "trafo3w": ("t3", ("hv_bus", "mv_bus", "lv_bus")),
    "impedance": ("", ("from_bus", "to_bus")),
    "tcsc": ("", ("from_bus", "to_bus")),
}
_INJECTIONS = (
    *("load", "gen", "sgen", "motor", "storage", "asymmetric_load", "asymmetric_sgen"),
    *("ward", "xward", "svc", "ssc", "vsc"),
)


def read_pandapower(text: bytes, options: ReadOptions) -> Graph:
    try:
        document = json.loads(decoded(text))
        net = _unwrapped(document)
        if "bus" not in net:
            raise InputError("this JSON is no pandapower network: it has no table of buses")
        buses = {_bus(bus): _in_service(row) for bus, row in _table(net, "bus").items()}
        tables = (*_INJECTIONS, "ext_grid") if options.ext_grid_injects else _INJECTIONS
        injecting = {_bus(row["bus"]) for name in tables for row in _table(net, name).values()}
        links = _table(net, "dcline").values()
        injecting |= {_bus(link[end]) for link in links for end in ("from_bus", "to_bus")}
        return grid(buses, _branches(net), injecting)
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        raise InputError(
            f"damaged pandapower JSON: {type(error).__name__}: {str(error)[:200]}"
        ) from None


def _branches(net: dict[str, Any]) -> Iterator[tuple[int, int]]:
    switches = _table(net, "switch").values()
    cut = {(row["et"], row["element"], row["bus"]) for row in switches if not row["closed"]}
    for row in switches:
        if row["et"] == "b" and row["closed"]:
            yield _bus(row["bus"]), _bus(row["element"])
    for name, (letter, columns) in _BRANCHES.items():
        for index, row in _table(net, name).items():
            if _in_service(row):
                ends = [_bus(row[column]) for column in columns]
                yield from combinations([bus for bus in ends if (letter, index, bus) not in cut], 2)


def _unwrapped(value: Any) -> Any:
    """An object's content, which may be JSON inside a string."""
    content = value.get("_object", value)
    return json.loads(content) if isinstance(content, str) else content


def _table(net: dict[str, Any], name: str) -> dict[Any, dict[str, Any]]:
    if name not in net:
        return {}
    frame = _unwrapped(net[name])
    rows = [dict(zip(frame["columns"], row, strict=True)) for row in frame["data"]]
    table = dict(zip(frame["index"], rows, strict=True))
    if len(table) < len(rows):
        raise InputError(f"two rows of the table '{name}' have the same index")
    return table


def _in_service(row: dict[str, Any]) -> bool:
    if (state := row.get("in_service", True)) not in (True, False):
        raise ValueError(f"in_service is {state!r}")
    return bool(state)


def _bus(value: Any) -> int:
    if not isinstance(value, int | float) or value % 1 != 0:
        raise ValueError(f"{value!r} is no bus number")
    return int(value)
