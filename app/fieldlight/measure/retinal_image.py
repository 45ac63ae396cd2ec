"""What `cbu` averages, pixel by pixel."""

from fieldlight.arrays import Array
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.gpu.context import Gpu
from fieldlight.gpu.download import Download
from fieldlight.gpu.inputs import Inputs
from fieldlight.measure.exposure import slot_luminances
from fieldlight.measure.eye import Eye, brightest_field


def retinal_image(gpu: Gpu, fields: GpuFields, eye: Eye) -> tuple[Array, Array]:
    """(h, w, 3) linear sRGB, and its (h, w) ΔE00 from the fields' target: zeros if they have none."""
    anchor = brightest_field(slot_luminances(gpu, fields, eye.exposure)[1])
    inputs = fields.light_inputs(gpu) | eye.retina_inputs(gpu, fields, anchor)
    inputs |= fields.target.inputs if fields.target else Inputs()
    inputs |= Inputs({}, {"HAS_TARGET": fields.target is not None})
    image = gpu.draw("measure/retinal_image", inputs, gpu.images.target(fields.size))
    return Download(gpu, image, lambda pixels: (pixels[..., :3].copy(), pixels[..., 3].copy())).result()
