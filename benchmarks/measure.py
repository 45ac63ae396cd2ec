"""measure() against the same figures in colour-science, from the fields' light."""

import argparse
import statistics
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np

import fieldlight
from fieldlight.arrays import Array

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    import colour

_EYE_SPEED = 24


def retina(light: Array) -> Array:
    luminances = light.sum(axis=(1, 2)) @ [0.2126, 0.7152, 0.0722]
    anchor, columns = int(luminances.argmax()), np.arange(light.shape[2])
    shifts = (round(_EYE_SPEED * (index - anchor) / len(light)) for index in range(len(light)))
    return np.sum(
        [f[:, (columns - shift).clip(0, columns[-1])] for f, shift in zip(light, shifts, strict=True)], axis=0
    )


def with_colour_science(codes: Array, light: Array) -> dict[str, float]:
    """It is given the light, and is spared `cbu_chroma`, `clipped` and `boundary`."""
    target = colour.cctf_decoding(codes / 255)
    pictures = target, light.sum(axis=0), retina(light), retina(target * np.eye(3)[:, None, None])
    xyz = [colour.sRGB_to_XYZ(picture, apply_cctf_decoding=False) for picture in pictures]
    wanted, *seen = map(colour.XYZ_to_Lab, xyz)
    keys = "color_error", "cbu", "cbu_rgb"
    errors = {key: colour.delta_E(wanted, lab) for key, lab in zip(keys, seen, strict=True)}
    figures = {key: each.mean() for key, each in errors.items()}
    figures["color_error_tail"] = np.percentile(errors["color_error"], 99.9)
    offsets = np.nan_to_num(colour.XYZ_to_Luv(xyz[0])) - np.nan_to_num(colour.XYZ_to_Luv(xyz[2]))
    return figures | {"cbu_luv": np.linalg.norm(offsets, axis=-1).mean()}


def seconds_of(function: Callable[[], object]) -> float:
    began = time.perf_counter()
    function()
    return time.perf_counter() - began


def report(pipeline: str, frame: fieldlight.Frame) -> None:
    with fieldlight.Processor(pipeline) as processor:
        codes, light = frame.rgb(), processor.process(frame).light().astype(float)
        ours, theirs = processor.measure(_EYE_SPEED), with_colour_science(codes, light)
        runs = [
            (seconds_of(processor.measure), seconds_of(lambda: with_colour_science(codes, light))) for _ in range(5)
        ]
    quick, slow = map(statistics.median, zip(*runs, strict=True))
    apart = max(abs(ours[key] - value) for key, value in theirs.items())
    print(f"{pipeline:10}{1000 * quick:5.0f} ms against {1000 * slow:5.0f}: {slow / quick:.1f}×, within {apart:.4f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", type=Path)
    frame = next(fieldlight.read_frames(parser.parse_args().picture))
    for pipeline in ("rgbd", "stencil"):
        report(pipeline, frame)


if __name__ == "__main__":
    main()
