"""Writes the tables of classes and options into docs/engines.md: `python scripts/plan_tables.py`"""

import re
from pathlib import Path

from pace.strategy.plan import CLASSES
from pace.strategy.thresholds import TABLE

PAGE = Path(__file__).parent.parent / "docs" / "engines.md"


def _names(engines: str) -> str:
    return ", ".join(f"`{name}`" for name in engines.split())


def updated(page: str) -> str:
    """Each table is found by the first word of its header."""
    classes = [
        (name, kind.pieces, _names(kind.leading), _names(kind.supporting))
        for name, kind in CLASSES.items()
    ]
    options = [(f"`{name}={one.default:.4g}`", one.meaning) for name, one in TABLE.items()]
    for word, rows in (("class", classes), ("option", options)):
        body = "".join(f"| {' | '.join(row)} |\n" for row in rows)
        page = re.sub(rf"(?m)(^\| {word} .*\n.*\n)(\|.*\n)*", rf"\g<1>{body}", page)
    return page


if __name__ == "__main__":
    PAGE.write_text(updated(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
