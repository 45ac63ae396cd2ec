"""The ways of looking at a frame's fields."""

import math

from fieldlight.arrays import Size

VIEWS = {
    "sequential": "one field a refresh, as the display shows them",
    "eye": "what a moving eye sees",
    "perceived": "what an eye at rest sees",
    "fields": "the fields side by side",
    "slow": "one field at a time, fading slowly into the next",
    "backlight": "each field's backlight, with its zones",
    "error": "a heat map of the moving eye's colour difference",
    "lc": "the grey LC codes: one a refresh for a real filterless panel, or else side by side",
    "motion": "the picture's motion, as colours and arrows",
    "original": "the picture that the fields should add up to",
}
# Those that depend on how the eye moves.
EYE_VIEWS = ("eye", "error")
# Those that need the original, and what the player shows for a recording that has lost it.
STAND_INS = {"original": "perceived", "error": "eye"}
# The pixels a cycle at the top of the motion view's scale.
FASTEST_MOTION = 24.0
# The colour difference at the top of the heat map's scale.
HOTTEST_ERROR = 20.0
# Its evenly spaced stops in sRGB: black through purple and orange to pale yellow, lighter all the way.
HEAT_COLOURS = ((0.0, 0.0, 0.0), (0.33, 0.07, 0.47), (0.76, 0.20, 0.36), (0.98, 0.56, 0.10), (1.0, 1.0, 0.70))
SLOW_SECONDS_PER_FIELD = 1.5


def tile_grid(fields: int) -> Size:
    columns = math.ceil(math.sqrt(fields))
    return Size(columns, math.ceil(fields / columns))
