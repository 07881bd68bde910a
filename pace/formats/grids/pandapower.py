"""pandapower networks. The JSON names modules and classes, and none of them is looked at.

The layouts from version 1.2 on are read, and nothing that a file names is imported. If a table is
not known and has a column `bus` or `..._bus`, those buses count as injections, with a note, so that
the answer observes the grid whatever the elements are. Results, geodata and measurements are no
elements.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import combinations
from typing import Any

from pace.core.errors import InputError
from pace.core.inputs import Graph, Origin
from pace.core.notes import Flag, Note, note
from pace.formats.grids import rawx
from pace.formats.grids.buses import grid, injections
from pace.formats.options import ReadOptions
from pace.formats.text.encoding import decoded, quoted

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
    *("ward", "xward", "svc", "ssc", "vsc", "vsc_stacked", "vsc_bipolar", "b2b_vsc", "bi_vsc"),
)
_KNOWN = {*_BRANCHES, *_INJECTIONS, "bus", "dcline", "ext_grid", "measurement", "shunt", "switch"}
_DAMAGE = (ValueError, TypeError, KeyError, AttributeError, RecursionError)


def read(text: bytes, options: ReadOptions) -> Graph:
    with _blaming_damage():
        net = _unwrapped(json.loads(decoded(text)))
        if (
            "network" in net
            and "bus" not in net
            and not (options.format or options.ext_grid_injects)
        ):
            return rawx.read(text, options)  # its signature may lie beyond the start of the file
        if not net.get("bus"):
            raise InputError("this JSON is no pandapower network: it has no table of buses")
        return _graph(net, options)


def from_net(net: Any, options: ReadOptions) -> Graph:
    """A net in memory, whose tables are data frames."""
    with _blaming_damage():
        frames = {name: table for name, table in net.items() if hasattr(table, "columns")}
        graph = _graph({name: table.to_dict("split") for name, table in frames.items()}, options)
    return replace(graph, origin=Origin("a pandapower net"))


@contextmanager
def _blaming_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        cause = f"{type(error).__name__}: {str(error)[:200]}"
        raise InputError(f"damaged pandapower JSON: {cause}") from None


def _graph(net: dict[str, Any], options: ReadOptions) -> Graph:
    buses = {_bus(bus): _flag(row, "in_service") for bus, row in _table(net, "bus").items()}
    tables = (*_INJECTIONS, "ext_grid") if options.ext_grid_injects else _INJECTIONS
    rows = [row for name in tables for row in _table(net, name).values()]
    sources = [(_bus(row["bus"]), row.get("in_service") is not False) for row in rows]
    links = _table(net, "dcline").values()
    sources += [(_bus(link[end]), True) for link in links for end in ("from_bus", "to_bus")]
    sources += [(bus, True) for bus in _unknown_elements(net) if bus in buses]
    injecting = injections(buses, sources)
    _note_external_grid(net, {bus for bus in buses if buses[bus]} - injecting)
    return grid(buses, _branches(net), injecting)


def _note_external_grid(net: dict[str, Any], propagating: set[int]) -> None:
    if buses := propagating & {row.get("bus") for row in _table(net, "ext_grid").values()}:
        cause = f"the external grid at bus {min(buses)} is no injection in power domination"
        Note(cause, Flag("ext_grid_injects", True), "to make it one", concerns="grid").give()


def _branches(net: dict[str, Any]) -> Iterator[tuple[int, int]]:
    switches = _table(net, "switch").values()
    cut = {(row["et"], row["element"], row["bus"]) for row in switches if not _flag(row, "closed")}
    for row in switches:
        if row["et"] == "b" and row["closed"]:
            yield _bus(row["bus"]), _bus(row["element"])
    for name, (letter, columns) in _BRANCHES.items():
        for index, row in _table(net, name).items():
            if _flag(row, "in_service"):
                ends = [_bus(row[column]) for column in columns]
                yield from combinations([bus for bus in ends if (letter, index, bus) not in cut], 2)


def _unknown_elements(net: dict[str, Any]) -> Iterator[int]:
    """Their buses. With an injection there, an answer holds whatever the elements are."""
    for name in net:
        if name in _KNOWN or name.startswith(("res_", "_")) or name.endswith("geodata"):
            continue
        try:
            rows = _rows(net[name])[1]
        except _DAMAGE:  # no table, but a setting or a controller
            continue
        if buses := [
            int(value)
            for row in rows
            for column, value in row.items()
            if str(column).split("_")[-1] == "bus"
            and type(value) in (int, float)
            and value % 1 == 0
        ]:
            note(f"the table {quoted(name)} is not known: its buses count as injections")
            yield from buses


def _unwrapped(value: Any) -> Any:
    """An object's content. Either may be JSON inside a string."""
    wrapper = json.loads(value) if isinstance(value, str) else value
    content = wrapper.get("_object", wrapper)
    return json.loads(content) if isinstance(content, str) else content


def _table(net: dict[str, Any], name: str) -> dict[Any, dict[str, Any]]:
    if name not in net:
        return {}
    index, rows = _rows(net[name])
    table = dict(zip(index, rows, strict=True))
    if len(table) < len(rows):
        raise InputError(f"two rows of the table '{name}' have the same index")
    return table


def _rows(value: Any) -> tuple[list[Any], list[dict[str, Any]]]:
    """The index and the rows of a data frame. Early versions save it column by column."""
    frame = _unwrapped(value)
    if isinstance(frame.get("columns"), list):
        rows = [dict(zip(frame["columns"], row, strict=True)) for row in frame["data"]]
        return frame["index"], rows
    by_index: dict[str, dict[str, Any]] = {}
    for column, cells in frame.items():
        for index, cell in cells.items():
            by_index.setdefault(index, {})[column] = cell
    return [_bus(float(index)) for index in by_index], list(by_index.values())


def _flag(row: dict[str, Any], column: str) -> bool:
    if (state := row.get(column, True)) not in (True, False):
        raise ValueError(f"{column} is {state!r}")
    return bool(state)


def _bus(value: Any) -> int:
    if not isinstance(value, int | float) or value % 1 != 0:
        raise ValueError(f"{value!r} is no bus number")
    return int(value)
