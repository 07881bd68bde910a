"""What DIMACS has beyond PACE: lines `n VERTEX WEIGHT`, which some write with `v`."""

import re
from decimal import Decimal

import numpy as np

from pace.compiled.jit import Array
from pace.core.notes import Flag, note
from pace.formats.text.encoding import fault_at, quoted

NODE_LINE = re.compile(rb"\n[ \t]*([nNvV][ \t].*)")
_WEIGHT = re.compile(rb"\+?(\d{1,400}\.?\d{0,400}|\.\d{1,400})([eE][-+]?\d{1,3})?")


def node_weights(text: bytes, labels: range) -> Array | None:
    """None if there is no such line. Otherwise a vertex without one weighs 1."""
    given: dict[int, int | Decimal] = {}
    for line in NODE_LINE.finditer(text):
        words: list[bytes] = line[1].split()
        name, number = (words[1], words[2]) if len(words) == 3 else (b"", b"")
        if not (name.isdigit() and len(name) < 19 and int(name) in labels):
            cause = f"expected 'n VERTEX WEIGHT' with a vertex of the graph, not {quoted(line[1])}"
            raise fault_at(text, line.start(1), cause)
        if not _WEIGHT.fullmatch(number):
            cause = "negative" if number.startswith(b"-") else "no number"
            raise fault_at(text, line.start(1), f"the weight {quoted(number)} is {cause}")
        weight = int(number) if number.isdigit() else Decimal(number.decode())
        if given.setdefault(int(name), weight) != weight:
            raise fault_at(text, line.start(1), f"a second, different weight for {int(name)}")
    if not given:
        return None
    if missing := len(labels) - len(given):
        cause = f"{missing} of the vertices have no line 'n VERTEX WEIGHT', and weigh 1"
        note(f"{cause} ({Flag('weights')} gives other weights)")
    small = all(isinstance(weight, int) and weight < 2**31 for weight in given.values())
    return np.array([given.get(label, 1) for label in labels], np.int32 if small else object)
