"""Fields as users hold them: made from arrays, seen by a moving eye, and scored."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from fieldlight import colorimetry
from fieldlight.api import pictures
from fieldlight.api.frames import Frame, picture_of
from fieldlight.arrays import Array, Size
from fieldlight.display.profile import GivenDisplay, load_display
from fieldlight.engine.fields import Fields as PlainFields
from fieldlight.engine.from_arrays import GivenSpread, fields_from_arrays
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.errors import FieldlightError
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.headless import headless_gpu
from fieldlight.gpu.source import upload_picture
from fieldlight.measure.eye import USUAL_SPEED, Eye
from fieldlight.measure.figures import Meter
from fieldlight.measure.retinal_image import retinal_image
from fieldlight.views.catalogue import tile_grid
from fieldlight.views.labels import named_tiles


class Fields(PlainFields):
    __doc__ = PlainFields.__doc__

    @classmethod
    def from_arrays(
        cls,
        lc: ArrayLike,
        backlight: ArrayLike,
        *,
        display: GivenDisplay = "ideal",
        spread: GivenSpread | None = None,
        names: Sequence[str] | None = None,
    ) -> "Fields":
        """Fields that you have made yourself. The arrays are copied.

        lc: (n, h, w) integer codes of the display, or (1, h, w, 3) behind filters.
        backlight: (n, rows, columns, 3 or 4) levels in 0..1, or (n, 3 or 4) for one zone. They are rounded to the
            display's `led_bits`.
        spread: such as "gaussian" or {"spread": "gaussian", "spread_width": 1.3}; the display's, or else "block".
        names: labels for the fields; by default from the LEDs that each lights.
        """
        return public(fields_from_arrays(lc, backlight, load_display(display), spread, names))

    def retina(
        self,
        eye_speed: float | str = USUAL_SPEED,
        *,
        direction: float | str = "right",
        viewing_distance: float | None = None,
        exposure: int | None = None,
        smear: bool = False,
    ) -> Array:
        """What a moving eye sees: (h, w, 3) float32 linear sRGB. The arguments are those of `Processor.measure`."""
        eye = Eye.parse(eye_speed, direction, viewing_distance, exposure, smear)
        with headless_gpu() as gpu:
            return retinal_image(gpu, _uploaded(gpu, self), eye)[0]

    def error(
        self,
        picture: Frame | Array,
        eye_speed: float | str = USUAL_SPEED,
        *,
        direction: float | str = "right",
        viewing_distance: float | None = None,
        exposure: int | None = None,
        smear: bool = False,
    ) -> Array:
        """The retinal image's ΔE00 from the original: (h, w) float32, whose mean is `cbu`."""
        eye = Eye.parse(eye_speed, direction, viewing_distance, exposure, smear)
        with headless_gpu() as gpu:
            return retinal_image(gpu, _against(gpu, self, picture), eye)[1]

    def __repr__(self) -> str:
        display = self._layout.display.name
        size, zones = Size.of(self.lc[0]), Size.of(self.backlight[0])
        return f"<Fields {' '.join(self.names)}: {size}, {zones} zones, on {display}, {self.time:g} s>"

    def _repr_png_(self) -> bytes:
        """Each field's light under its name. Like `light`, it needs no OpenGL."""
        side = pictures.WIDTH // tile_grid(len(self.names)).width
        codes = (np.round(255 * colorimetry.srgb_encode(light.clip(0, 1))).astype(np.uint8) for light in self.light())
        return pictures.as_png(named_tiles([pictures.reduced(each, side) for each in codes], self.names))


def public(fields: PlainFields) -> Fields:
    """The layers below know only the data."""
    return Fields(**vars(fields))


def score(
    fields: Fields,
    picture: Frame | Array,
    eye_speed: float | str = USUAL_SPEED,
    *,
    direction: float | str = "right",
    viewing_distance: float | None = None,
    exposure: int | None = None,
    smear: bool = False,
) -> dict[str, float]:
    """The figures of any fields against their original, with the arguments and keys of `Processor.measure`."""
    if not isinstance(fields, PlainFields):
        raise FieldlightError(
            f"score takes Fields first, not {type(fields).__name__}. Use Fields.from_arrays, or a recording's frame"
        )
    eye = Eye.parse(eye_speed, direction, viewing_distance, exposure, smear)
    with headless_gpu() as gpu:
        return Meter(gpu, fields._layout.display).measure(_against(gpu, fields, picture), eye)


def _uploaded(gpu: Gpu, fields: Fields) -> GpuFields:
    gpu.check_fits(Size.of(fields.lc[0]))
    return GpuFields.upload(gpu, fields)


def _against(gpu: Gpu, fields: Fields, picture: Frame | Array) -> GpuFields:
    original, size = picture_of(picture), Size.of(fields.lc[0])
    if original.size != size:
        raise FieldlightError(f"the picture is {original.size} and the fields are {size}. Give their own original")
    return replace(_uploaded(gpu, fields), target=upload_picture(gpu, original))
