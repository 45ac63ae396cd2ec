"""Each method's worst frame of a video, and how much its backlight moves from frame to frame."""

import argparse

import numpy as np

import fieldlight


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("video")
    parser.add_argument("-p", "--pipelines", default="rgbd,redim-4x4,stencil,optimal")
    arguments = parser.parse_args()
    print("| pipeline | cbu_ratio | color_error | its worst frame | the worst tail | backlight change |")
    print("|---|---|---|---|---|---|")
    for pipeline in arguments.pipelines.split(","):
        rows, changes, earlier = [], [], None
        with fieldlight.Processor(pipeline) as processor:
            for frame in fieldlight.read_frames(arguments.video):
                levels, figures = processor.process(frame).backlight, processor.measure()
                rows.append([figures[key] for key in ("cbu", "cbu_rgb", "color_error", "color_error_tail")])
                changes.append((0 if earlier is None else abs(levels - earlier).mean(), levels.mean()))
                earlier = levels
        cbu, cbu_rgb, errors, tails = np.transpose(rows)
        change = np.divide(*np.sum(changes, axis=0))
        cells = cbu.sum() / cbu_rgb.sum(), errors.mean(), errors.max(), tails.max(), change
        print("| `{}` | {:.3f} | {:.2f} | {:.2f} | {:.1f} | {:.1%} |".format(pipeline, *cells), flush=True)


if __name__ == "__main__":
    main()
