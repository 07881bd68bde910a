"""What all pictures share."""

import warnings
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

CHOSEN, OTHER, EDGE, MISSED = "#d55e00", "#0072b2", "#b8b8b8", "#222222"


def save(figure: Figure, path: Path) -> None:
    with (
        warnings.catch_warnings(),
        matplotlib.rc_context({"svg.fonttype": "none", "text.usetex": False}),
    ):
        warnings.filterwarnings("ignore", "Glyph")  # a missing letter shows as a box
        figure.savefig(path, dpi=130, bbox_inches="tight")
