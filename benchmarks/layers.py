"""Break-up for an eye that follows, on a disc and a background whose different motions are known."""

import argparse
from pathlib import Path

import numpy as np
from scipy import ndimage

import fieldlight
from fieldlight.arrays import Array
from fieldlight.colorimetry import SRGB_TO_XYZ, srgb_decode

Speed = tuple[float, float]
# Of the background and of the disc: pixels a cycle, right and down.
SPEEDS: list[tuple[Speed, Speed]] = [
    ((12, 0), (-24, 0)),
    ((-24, 0), (12, 12)),
    ((0, 12), (24, -12)),
    ((7, -3), (-17, 10)),
]
CYCLES = 12


def layers(back: Array, front: Array, speeds: tuple[Speed, Speed], cycle: int) -> tuple[Array, Array]:
    """The picture, and each pixel's speed. The disc ends in the middle."""
    height, width = back.shape[:2]
    moves = np.array(speeds) * (cycle - CYCLES + 1)
    back, front = (np.roll(each, move[::-1], (0, 1)) for each, move in zip((back, front), moves, strict=True))
    y, x = np.indices((height, width))
    is_disc = (np.hypot(x - width / 2 - moves[1][0], y - height / 2 - moves[1][1]) < height / 4)[..., None]
    return np.where(is_disc, front, back), np.where(is_disc, speeds[1], speeds[0])


def followed(light: Array, speed: Array) -> Array:
    anchor = np.argmax(light.sum(axis=(1, 2)) @ SRGB_TO_XYZ[1])
    retina = np.zeros(light.shape[1:])
    for number, field in enumerate(light):
        places = np.indices(speed.shape[:2]) + np.moveaxis(speed[..., ::-1], 2, 0) * (number - anchor) / len(light)
        for channel in range(3):
            retina[..., channel] += ndimage.map_coordinates(field[..., channel], places, order=1, mode="nearest")
    return retina


def difference(light: Array, picture: Array) -> float:
    import colour

    labs = (colour.XYZ_to_Lab(each @ SRGB_TO_XYZ.T) for each in (light, srgb_decode(picture / 255)))
    return float(colour.delta_E(*labs, "CIE 2000").mean())


def errors(pipeline: str, motion: bool, back: Array, front: Array, speeds: tuple[Speed, Speed]) -> tuple[float, float]:
    """For the eye that follows and the eye at rest."""
    with fieldlight.Processor(pipeline, options={"motion": motion}) as processor:
        for cycle in range(CYCLES):
            picture, speed = layers(back, front, speeds, cycle)
            fields = processor.process(picture)
    light = fields.light()
    return difference(followed(light, speed), picture), difference(light.sum(axis=0), picture)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pictures", nargs="+", type=Path, help="taken in pairs: a background and a disc")
    parser.add_argument("-p", "--pipelines", default="rgb,stencil,optimal")
    arguments = parser.parse_args()
    pictures = [next(fieldlight.read_frames(path, size=(768, 512))).rgb() for path in arguments.pictures]
    scenes = [
        (pictures[2 * number % len(pictures)], pictures[(2 * number + 1) % len(pictures)], speeds)
        for number, speeds in enumerate(SPEEDS)
    ]
    baseline = np.array([errors("rgb", False, *scene)[0] for scene in scenes])
    print("| pipeline | `motion` | eye follows | each scene | eye at rest |\n|---|---|---|---|---|")
    for pipeline in arguments.pipelines.split(","):
        for motion in (False, True) if pipeline != "rgb" else (True,):
            following, resting = np.transpose([errors(pipeline, motion, *scene) for scene in scenes])
            each = ", ".join(f"{share:.2f}" for share in following / baseline)
            follows, rests = following.sum() / baseline.sum(), resting.sum() / baseline.sum()
            state = "on" if motion else "off"
            print(f"| `{pipeline}` | {state} | {follows:.3f} | {each} | {rests:.2f} |", flush=True)


if __name__ == "__main__":
    main()
