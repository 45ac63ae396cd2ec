"""Our figures beside the papers', on a folder of stills. docs/results.md sums them up."""

import argparse
from collections.abc import Sequence
from pathlib import Path

import colour
import numpy as np

import fieldlight
from fieldlight.arrays import Array
from fieldlight.measure.figures import Figures, mean_figures

SETTLING_FRAMES = 8
EYE_SPEED = 24
CHEN_METHODS = ("rgbw-opt", "rgbd-opt", "rgbww", "rgbdw")
ROW_STRIDE = 8  # The eye moves along the rows, so a sample of them serves.


def measured(pictures: Sequence[Array], pipeline: str, display: str = "ideal", **options: str) -> Figures:
    rows = []
    with fieldlight.Processor(pipeline, display, options) as processor:
        for picture in pictures:
            processor.reset()
            for _ in range(SETTLING_FRAMES):
                processor.process(picture)
            rows.append(processor.measure())
    return mean_figures(rows)


def lab(light: Array) -> Array:
    return np.asarray(colour.XYZ_to_Lab(colour.sRGB_to_XYZ(light, apply_cctf_decoding=False)))


def breakup_by_alignment(light: Array, picture: Array) -> list[float]:
    """Mean ΔE00 with the target laid on the brightest field, on the middle of the cycle, and on the first field."""
    count, columns = len(light), np.arange(light.shape[2])
    target = lab(colour.cctf_decoding(picture / 255))
    brightest = (light.sum(axis=(1, 2)) @ [0.2126, 0.7152, 0.0722]).argmax()
    errors = []
    for anchor in (brightest, (count - 1) / 2, 0):
        shifts = [round((index - anchor) * EYE_SPEED / count) for index in range(count)]
        retina = sum(field.take(columns - shift, 1, mode="clip") for field, shift in zip(light, shifts, strict=True))
        errors.append(float(colour.delta_E(lab(np.asarray(retina)), target).mean()))
    return errors


def breakup_and_power(pictures: Sequence[Array], pipeline: str) -> Array:
    """On Y.-L. Chen's panel: the mean break-up under each alignment, then the mean power."""
    rows = []
    with fieldlight.Processor(pipeline, "rgbw-15.4") as processor:
        for picture in pictures:
            processor.reset()
            fields = [processor.process(picture) for _ in range(SETTLING_FRAMES)][-1]
            errors = breakup_by_alignment(fields.light(), picture)
            rows.append([*errors, processor.measure()["power"]])
    return np.asarray(np.mean(rows, axis=0))


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    for row in [header, ("---",) * len(header), *rows]:
        print(f"| {' | '.join(row)} |")
    print()


def print_gap_to_chen(stills: Sequence[Array]) -> None:
    by_brightness = sorted((np.ascontiguousarray(still[::ROW_STRIDE]) for still in stills), key=np.mean)
    half = max(len(stills) // 2, 1)
    halves = by_brightness[:half], by_brightness[-half:]
    rgb = np.array([breakup_and_power(pictures, "rgb") for pictures in halves])
    rows = []
    for name in CHEN_METHODS:
        ours = np.array([breakup_and_power(pictures, name) for pictures in halves])
        *aligned, power = ours.sum(axis=0) / rgb.sum(axis=0)
        darker, brighter = ours / rgb
        # With every LED at one current, a field of four gives three quarters of the light of a field of three.
        shares = *aligned, darker[0], brighter[0], power, 0.75 * power, darker[3], brighter[3]
        rows.append([f"`{name}`", *(f"{share:.0%}" for share in shares)])
    breakup = "brightest field", "mid-cycle", "first field", "darker half", "brighter half"
    print_table(["break-up", *breakup], [row[:6] for row in rows])
    powers = "equal white", "equal current", "darker half", "brighter half"
    print_table(["power", *powers], [row[:1] + row[6:] for row in rows])


def print_dfsc_rules(stills: Sequence[Array]) -> None:
    rows = []
    for rule, margin, share in ("ours", "0.5", "0.5"), ("Chu's", "0", "0.5"), ("Chu's, never W", "0", "0"):
        ratio = measured(stills, "dfsc", margin=margin, share=share)["cbu_ratio"]
        rows.append([rule, margin, share, f"{ratio:.3f}"])
    print_table(["`dfsc`'s rule", "`margin`", "`share`", "`cbu_ratio`"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stills", type=Path)
    stills = [next(fieldlight.read_frames(path)).rgb() for path in sorted(parser.parse_args().stills.iterdir())]
    white = measured([np.full((16, 16, 3), 255, np.uint8)], "redim", "linear", pattern="Y")
    rgb, rgbd, three = (measured(stills, name) for name in ("rgb", "rgbd", "stencil-180"))
    filterless = [measured(stills, n, "rgbw-15.4")["color_error"] for n in CHEN_METHODS]
    filtered = [measured(stills, "hdr-dca", "hdr-37", compensation=c)["color_error"] for c in ("colour", "intensity")]
    lamp = [measured(stills, name, "ccfl-6.4")["lamp_watts"] for name in ("lcd", "transmittance-scaling")]
    rows = [
        ("`pseudo-0d`: duty saved", "12.5%", f"{1 - measured(stills, 'pseudo-0d')['power_duty']:.2%}"),
        ("`redim`: duty on a white picture", "66.25%", f"{white['power_duty']:.2%}"),
        ("`redim-4x4`: duty", "52.61%", f"{measured(stills, 'redim-4x4')['power_duty']:.2%}"),
        ("`rgbd`: break-up (ours in CIELUV)", "about 70%", f"{rgbd['cbu_luv'] / rgb['cbu_luv']:.1%}"),
        ("`stencil-180`: ΔE00", "under 1", f"{three['color_error']:.2f}"),
        ("`two-field`: ΔE00", "under 3", f"{measured(stills, 'two-field')['color_error']:.2f}"),
        ("colour model on `rgbw-15.4`: ΔE00", "0.3 to 0.6", f"{min(filterless):.2f} to {max(filterless):.2f}"),
        ("plain `rgbw` there: ΔE00", "", f"{measured(stills, 'rgbw', 'rgbw-15.4')['color_error']:.2f}"),
        ("`hdr-dca` on `hdr-37`, colour; intensity: ΔE00", "under 2.5; over 11", "{:.2f}; {:.2f}".format(*filtered)),
        ("`transmittance-scaling`: lamp power saved", "about 2.4× in its table", f"{lamp[0] / lamp[1]:.1f}×"),
    ]
    print_table(("figure", "published", "ours"), rows)
    print_dfsc_rules(stills)
    print_gap_to_chen(stills)


if __name__ == "__main__":
    main()
