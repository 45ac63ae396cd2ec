"""Runs every shipped method, figure and view on the driver that the environment picks.

    python driver_workload.py FOLDER methods|methods-buffered|player

FOLDER gets results.npz, driver.txt, and in shaders/ the text of every program that was compiled.
"""

import hashlib
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

import fieldlight
from fieldlight import resources
from fieldlight.cli.main import main
from fieldlight.display.profile import load_display
from fieldlight.engine.gpu_fields import GpuFields
from fieldlight.gpu import program
from fieldlight.gpu.headless import headless_gpu
from fieldlight.gpu.source import srgb_codes, upload_picture
from fieldlight.measure.eye import Eye
from fieldlight.measure.figures import Meter
from fieldlight.measure.following import PictureMotion, following
from fieldlight.media.colour.coding import Coding
from fieldlight.media.picture import Picture, paired
from fieldlight.outputs.packed.frame import Packer
from fieldlight.outputs.packed.packings import PACKINGS
from fieldlight.outputs.patch import Patch
from fieldlight.views.catalogue import VIEWS
from fieldlight.views.pixel import read_pixel
from fieldlight.views.shot import Shot
from support import scene

# One zone, blocks, overlapping zones and colour filters. The views don't depend on the method beyond that.
VIEWED = ("rgbd", "dfsc-4x4", "stencil", "hdr-max")
# Neither side divides evenly into spans or zones.
PICTURE = scene(5, 54, 98)


def keep_shaders(folder):
    link = program._linked

    def keeping(gl, vertex, fragment):
        for shader, suffix in ((vertex, "vert"), (fragment, "frag")):
            name = hashlib.sha256(shader.code.encode()).hexdigest()[:16]
            (folder / f"{name}.{suffix}").write_text(shader.code)
            (folder / f"{name}.files").write_text("\n".join(map(str, shader.files)))
        return link(gl, vertex, fragment)

    folder.mkdir(parents=True, exist_ok=True)
    program._linked = keeping


def run(method, display="ideal", with_views=False, **options):
    results = {}
    with fieldlight.Processor(method, display, options) as processor:
        for _ in range(2):
            fields = processor.process(PICTURE)
        results["backlight"], results["light"] = fields.backlight, fields.light()
        results |= {f"figure {key}": value for key, value in processor.measure().items()}
        if with_views:
            results["view retina"] = np.round(255 * fields.retina().clip(0, 1)).astype(np.uint8)
            results["figure smeared"] = processor.measure(direction=30, smear=True)["cbu"]
            results["figure error map"] = fields.error(PICTURE).mean()
        for view in VIEWS if with_views else []:
            results[f"view {view}"] = Shot(view).render(headless_gpu(), processor._last)
        if with_views:
            results["pixel/light"] = read_pixel(headless_gpu(), processor._last, 9, 5, Eye(), 0).light
    return {f"{method}{''.join(options)}/{display}/{key}": value for key, value in results.items()}


def run_moving(method):
    """Compensated, and seen by an eye that follows."""
    gpu, results = headless_gpu(), {}
    with fieldlight.Processor(method, options={"motion": True}) as processor:
        processor.process(PICTURE)
        results["light"] = processor.process(np.roll(PICTURE, 6, axis=1)).light()
        fields = processor._last
        motion = PictureMotion(fields.motion)
        figures = Meter(gpu, fields.layout.display).measure(fields, Eye(), motion)
        results |= {f"figure {key}": figures[key] for key in ("cbu", "cbu_following")}
        for view in ("eye", "motion"):
            results[f"view {view}"] = Shot(view, eye=following(Eye()), motion=motion).render(gpu, fields)
    return {f"{method}/moving/{key}": value for key, value in results.items()}


def run_own_controller():
    """Colours that peeling alone can't solve."""
    levels = np.array([[0, 0.9, 0.1], [0.1, 0, 0.9], [0.5, 0.5, 0.5], [0.9, 0.1, 0]])[:, None, None]
    with fieldlight.Processor("rgbw", controller=lambda picture: levels) as processor:
        return {"own/ideal/light": processor.process(PICTURE).light().sum(axis=0)}


def packed_frames(gpu):
    """From given codes, so that no driver's rounding in the solve can change a high bit of a byte."""
    results = {}
    for name, packing in PACKINGS.items():
        codes = np.random.default_rng(0).integers(0, 1 << packing.bits, (packing.slots, 54, 98), np.uint8)
        levels = np.eye(4, 3)[: packing.slots, None, None]
        fields = fieldlight.Fields.from_arrays(codes, levels, display={"tone_curve": "linear", "lc_bits": packing.bits})
        with gpu:
            download = Packer(packing, Patch(8)).download(gpu, GpuFields.upload(gpu, fields), 0)
        results[f"packed/{name}/view frame"] = download.result()
    return results


def decoded_pictures(gpu):
    """The target of 10-bit YCbCr, under each kind of transfer function."""
    random = np.random.default_rng(0)
    luma, chroma = random.integers(64, 940, (16, 24, 1), np.uint16), random.integers(400, 600, (2, 8, 12), np.uint16)
    results = {}
    for transfer in ("srgb", "bt1886", "pq", "hlg"):
        coding = Coding(matrix="bt2020", full_range=False, transfer=transfer, primaries="bt2020", bits=10)
        picture = Picture(luma, replace(coding, chroma_step=(2, 2)), paired(*chroma))
        with gpu:
            results[f"source/{transfer}/view target"] = srgb_codes(gpu, upload_picture(gpu, picture))
    return results


def run_methods(folder, is_buffered):
    gpu = headless_gpu()
    gpu.is_software = not is_buffered
    (folder / "driver.txt").write_text(f"{gpu.renderer}\n{gpu.version}")
    results = decoded_pictures(gpu) | packed_frames(gpu)
    for method in fieldlight.pipelines():
        results |= run(method, with_views=method in VIEWED)
    results |= run_moving("cfa4") | run_moving("stencil")
    results |= run("optimal", spread_tolerance=0.15) | run_own_controller()
    for display in resources.shipped_names(resources.DISPLAYS):
        results |= run("lcd" if load_display(display).profile["filters"] == "fitted" else "rgb", display)
    np.savez(folder / "results.npz", **results)


def run_player():
    return main(
        [
            "play",
            "pattern:bars",
            "--size",
            "320x180",
            "--view",
            "sequential",
            "--refresh",
            "240",
            "--frames",
            "30",
            "--patch",
        ]
    )


if __name__ == "__main__":
    folder, job = Path(sys.argv[1]), sys.argv[2]
    keep_shaders(folder / "shaders")
    sys.exit(run_player() if job == "player" else run_methods(folder, job == "methods-buffered"))
