"""Writes the table of classes into docs/engines.md: `python scripts/plan_table.py`"""

import re
from pathlib import Path

from pace.strategy.plan import CLASSES

PAGE = Path(__file__).parent.parent / "docs" / "engines.md"


def _names(engines: str) -> str:
    return ", ".join(f"`{name}`" for name in engines.split())


def updated(page: str) -> str:
    rows = "".join(
        f"| {name} | {kind.pieces} | {_names(kind.leading)} | {_names(kind.supporting)} |\n"
        for name, kind in CLASSES.items()
    )
    return re.sub(r"(?m)(^\| class .*\n.*\n)(\|.*\n)*", rf"\g<1>{rows}", page)


if __name__ == "__main__":
    PAGE.write_text(updated(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
