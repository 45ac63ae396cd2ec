"""An eye that follows each pixel's own motion."""

from dataclasses import dataclass

import numpy as np

from fieldlight.arrays import Array
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.download import Download
from fieldlight.gpu.inputs import Inputs
from fieldlight.measure.eye import Eye


@dataclass(frozen=True, eq=False)
class PictureMotion:
    vectors: Array  # (rows, columns, 2) over the picture: pixels a cycle, right and down

    def inputs(self, gpu: Gpu) -> Inputs:
        return Inputs({"picture_motion": gpu.images.upload(self.vectors.astype(np.float32, copy=False), smooth=True)})


@dataclass(frozen=True)
class FollowingEye(Eye):
    """Its speed and direction are not used. Without a motion it is at rest."""

    motion: PictureMotion | None = None

    def retina_inputs(self, gpu: Gpu, fields: GpuFields, anchor: float) -> Inputs:
        own = Inputs({"anchor": anchor}, {"FOLLOWS": 1, "BETWEEN_COLUMNS": 1, "BETWEEN_ROWS": 1})
        return self._collecting_inputs(gpu, fields) | own | (self.motion.inputs(gpu) if self.motion else Inputs())

    def __str__(self) -> str:
        return f"following the picture{self._collecting_text()}"


def following(eye: Eye, motion: PictureMotion | None = None) -> FollowingEye:
    return FollowingEye(eye.speed, eye.direction, eye.in_degrees, eye.distance_m, eye.exposure, eye.smear, motion)


def not_following(eye: Eye) -> Eye:
    return Eye(eye.speed, eye.direction, eye.in_degrees, eye.distance_m, eye.exposure, eye.smear)


def given_motion(eye: Eye, motion: PictureMotion | None) -> Eye:
    """Only an eye that follows takes it."""
    return following(eye, motion) if isinstance(eye, FollowingEye) else eye


def unmoved_field(gpu: Gpu, fields: GpuFields) -> int | None:
    """The one that motion compensation left in place: the brightest, or near a tie the one that was."""
    if fields.anchor is None:
        return None
    return Download(gpu, fields.anchor, lambda texel: round(float(texel[0, 0, 0]))).result()
