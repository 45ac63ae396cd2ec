"""matplotlib figures in one style, with no window and no global state."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from fieldlight.files import atomic_path

LED_COLOURS = ("#d62728", "#2ca02c", "#1f77b4", "#999999")
_STYLE: Any = {
    "text.parse_math": False,  # A $ in a user's name is only a $.
    "svg.fonttype": "none",
    "svg.hashsalt": "fieldlight",
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.alpha": 0.25,
    "legend.frameon": False,
}


@contextmanager
def chart(width: float, height: float) -> Iterator[Figure]:
    """In inches. Draw and save inside the block."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|constrained_layout")
        yield Figure((width, height), layout="constrained")


def as_svg(figure: Figure) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    return file.getvalue()


def save_chart(figure: Figure, path: Path) -> None:
    with atomic_path(path) as temporary:
        figure.savefig(temporary, dpi=110)
