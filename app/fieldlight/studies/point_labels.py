"""Labels for a chart's points that cover neither each other nor a point."""

import math
from collections.abc import Sequence
from itertools import product
from typing import Any

from matplotlib.transforms import Bbox

# In printer's points. Past the first distance, a line leads from the label to its point.
_DISTANCES = (6, 16, 28, 42, 60, 80, 110, 150)
_MARKER_RADIUS = 4.5
_ANGLES = tuple(map(math.radians, (0, 180, 40, -40, 140, -140, 90, -90, 20, -20, 160, -160, 65, -65, 115, -115)))


def label_points(axes: Any, points: Sequence[tuple[float, float]], labels: Sequence[str]) -> None:
    """Call it last, when the axes have their limits. It fixes the layout."""
    figure = axes.get_figure()
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    scale, centres = figure.dpi / 72, axes.transData.transform(points)
    taken = [Bbox([centre, centre]).padded(_MARKER_RADIUS * scale) for centre in centres]
    for point, centre, label in zip(points, centres, labels, strict=True):
        measured = axes.text(0, 0, label, fontsize=9)
        half = measured.get_window_extent().size / 2 + scale
        measured.remove()
        for distance, angle in product(_DISTANCES, _ANGLES):
            way = math.cos(angle), math.sin(angle)
            # The label's nearest edge or corner lies at that distance.
            middle = centre + [(distance * scale * w + h * round(w * 1.4)) for w, h in zip(way, half, strict=True)]
            box = Bbox([middle - half, middle + half])
            if all(axes.bbox.contains(*corner) for corner in box.corners()) and not box.count_overlaps(taken):
                break
        taken.append(box)
        line = {"arrowstyle": "-", "color": "grey", "linewidth": 0.5, "shrinkA": 0, "shrinkB": _MARKER_RADIUS}
        axes.annotate(
            label,
            point,
            xytext=(middle - centre) / scale,
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=9,
            arrowprops=line if distance > _DISTANCES[0] else None,
        )
