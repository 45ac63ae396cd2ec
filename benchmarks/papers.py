"""Our figures beside the papers', on a folder of stills. Prints the table of docs/results.md."""

import argparse
from collections.abc import Sequence
from pathlib import Path

import numpy as np

import fieldlight
from fieldlight.arrays import Array
from fieldlight.measure.figures import Figures, mean_figures

SETTLING_FRAMES = 8


def measured(pictures: Sequence[Array], pipeline: str, display: str = "ideal", **options: str) -> Figures:
    rows = []
    with fieldlight.Processor(pipeline, display, options) as processor:
        for picture in pictures:
            processor.reset()
            for _ in range(SETTLING_FRAMES):
                processor.process(picture)
            rows.append(processor.measure())
    return mean_figures(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stills", type=Path)
    stills = [next(fieldlight.read_frames(path)).rgb() for path in sorted(parser.parse_args().stills.iterdir())]
    white = measured([np.full((16, 16, 3), 255, np.uint8)], "redim", "linear", pattern="Y")
    rgb, rgbd, three = (measured(stills, name) for name in ("rgb", "rgbd", "stencil-180"))
    filterless = [measured(stills, n, "rgbw-15.4")["color_error"] for n in ("rgbw-opt", "rgbd-opt", "rgbww", "rgbdw")]
    filtered = [measured(stills, "hdr-dca", "hdr-37", compensation=c)["color_error"] for c in ("colour", "intensity")]
    lamp = [measured(stills, name, "ccfl-6.4")["lamp_watts"] for name in ("lcd", "transmittance-scaling")]
    rows = [
        ("`pseudo-0d`: duty saved", "12.5%", f"{1 - measured(stills, 'pseudo-0d')['power_duty']:.2%}"),
        ("`redim`: duty on a white picture", "66.25%", f"{white['power_duty']:.2%}"),
        ("`redim-4x4`: duty", "52.61%", f"{measured(stills, 'redim-4x4')['power_duty']:.2%}"),
        ("`rgbd`: break-up against RGB, in CIELUV", "about 70%", f"{rgbd['cbu_luv'] / rgb['cbu_luv']:.1%}"),
        ("`stencil-180`: break-up; ΔE00", "59%; under 1", f"{three['cbu_ratio']:.1%}; {three['color_error']:.2f}"),
        ("`two-field`: ΔE00", "under 3", f"{measured(stills, 'two-field')['color_error']:.2f}"),
        ("colour model on `rgbw-15.4`: ΔE00", "0.3 to 0.6", f"{min(filterless):.2f} to {max(filterless):.2f}"),
        ("plain `rgbw` there: ΔE00", "", f"{measured(stills, 'rgbw', 'rgbw-15.4')['color_error']:.2f}"),
        ("`hdr-dca` on `hdr-37`, colour; intensity: ΔE00", "under 2.5; over 11", "{:.2f}; {:.2f}".format(*filtered)),
        ("`transmittance-scaling`: lamp power saved", "about 2.4× in its table", f"{lamp[0] / lamp[1]:.1f}×"),
    ]
    for row in [("figure", "published", "ours"), ("---",) * 3, *rows]:
        print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
