"""How the eye moves, and where that puts each field on the retina."""

import math
from dataclasses import dataclass

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.display.profile import Display
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.errors import FieldlightError, unknown_name
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.inputs import Inputs
from fieldlight.measure.exposure import exposure_inputs
from fieldlight.settings import options
from fieldlight.settings.document import node_from

USUAL_SPEED = 24.0
# Cycles in the 1/20 s of C.-H. Chen's photographs.
USUAL_EXPOSURE = 3
_LONGEST_EXPOSURE = 240
DIRECTIONS = {"right": 0.0, "up": 90.0, "left": 180.0, "down": 270.0}
MOVEMENTS = {"pursuit": 90.0, "saccade": 200.0}
FOLLOW = "follow"


@dataclass(frozen=True)
class Eye:
    speed: float = USUAL_SPEED  # pixels a frame, or degrees a second if `in_degrees`
    direction: float = 0.0  # in which later fields land: degrees anticlockwise from right
    in_degrees: bool = False
    distance_m: float | None = None  # the display's own by default
    exposure: int = USUAL_EXPOSURE  # cycles that it sums, which matters where their order changes
    smear: bool = False  # whether it goes on moving while a field is lit; otherwise each is an instant flash

    @classmethod
    def parse(
        cls,
        speed: float | str = USUAL_SPEED,
        direction: float | str = 0,
        distance_m: float | None = None,
        exposure: int | str | None = None,
        smear: bool = False,
    ) -> "Eye":
        """Speed as 24, "30deg/s", "pursuit" or "saccade"; direction as degrees or "up" and the like."""
        speed_text, direction_text = str(speed).strip().casefold(), str(direction).strip().casefold()
        bare = speed_text.removesuffix("/s").removesuffix("deg").removesuffix("°")
        if speed_text == FOLLOW:
            raise FieldlightError(
                f"the eye speed '{FOLLOW}' is for the views of play and export. Give a speed: "
                "compare adds cbu_following for whatever moves"
            )
        if direction_text.isalpha() and direction_text not in DIRECTIONS:
            raise FieldlightError(f"{unknown_name('direction', direction_text, DIRECTIONS)}, or an angle")
        if distance_m is not None and not 0 < distance_m < math.inf:
            raise FieldlightError(f"the viewing distance must be above 0 metres, not {distance_m}")
        if exposure is None:
            # In a saccade each cycle lands somewhere else, so nothing cancels.
            exposure = 1 if bare == "saccade" else USUAL_EXPOSURE
        return cls(
            options.number(-10_000, 10_000)(node_from(MOVEMENTS.get(bare, bare.removesuffix("px")), "eye speed")),
            options.number(-360, 360)(node_from(DIRECTIONS.get(direction_text, direction_text), "eye direction")),
            bare != speed_text or bare in MOVEMENTS,
            distance_m,
            options.integer(1, _LONGEST_EXPOSURE)(node_from(exposure, "exposure")),
            options.switch(node_from(smear, "smear")),
        )

    def pixels_per_frame(self, display: Display, picture: Size) -> float:
        if not self.in_degrees:
            return self.speed
        return self.speed * display.pixels_per_degree(picture, self.distance_m) / display.timing.frame_rate

    def retina_inputs(self, gpu: Gpu, fields: GpuFields, anchor: float) -> Inputs:
        """For retina.glsl."""
        angle = math.radians(self.direction)
        length = self.pixels_per_frame(fields.layout.display, fields.size) / fields.layout.count
        step = (length * np.array([math.cos(angle), -math.sin(angle)])).round(6)
        between = (step != step.round()) | (step * (anchor % 1) != 0) | ((step != 0) & self.smear)
        return self._collecting_inputs(gpu, fields) | Inputs(
            {"eye_step": step, "anchor": anchor},
            {"FOLLOWS": 0, "BETWEEN_COLUMNS": int(between[0]), "BETWEEN_ROWS": int(between[1])},
        )

    def _collecting_inputs(self, gpu: Gpu, fields: GpuFields) -> Inputs:
        """Those that don't depend on where it moves."""
        duty = fields.layout.display.timing.duty(fields.layout.count)
        return exposure_inputs(gpu, fields, self.exposure) | Inputs({"duty": duty}, {"SMEARS": self.smear})

    def _collecting_text(self) -> str:
        exposure = "" if self.exposure == USUAL_EXPOSURE else f", exposure {self.exposure}"
        return f"{exposure}, with smear" if self.smear else exposure

    def __str__(self) -> str:
        way = next(
            (name for name, angle in DIRECTIONS.items() if angle == self.direction % 360), f"at {self.direction:g}°"
        )
        return f"{self.speed:g}{'°/s' if self.in_degrees else ' px/frame'} {way}{self._collecting_text()}"


def brightest_field(luminances: Array) -> int:
    """The anchor of the retinal image: the first field within 0.1% of the brightest."""
    return int((luminances >= 0.999 * luminances.max()).argmax())
