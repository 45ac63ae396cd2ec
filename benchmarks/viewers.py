"""How `cbu` ranks Leicht's ratings of break-up (Perception of Color Break-Up, TU Ilmenau, 2022).

His 30 viewers followed a bar and rated it from 1 to 5. That it was white, 2° wide, and shown in R G B with a duty
of 0.3 is inferred from his model's code.
"""

import numpy as np
from scipy.stats import spearmanr

import fieldlight
from fieldlight.arrays import Array, Size
from fieldlight.display.profile import load_display

CYCLE_RATES = (30, 60, 90, 120, 150, 180, 210, 240, 300, 360, 420)
# The mean at each of those rates, by the eye's degrees a second.
RATINGS = {
    18: (3.39, 2.24, 1.73, 1.50, 1.28, 1.23, 1.13, 1.13, 1.12, 1.09, 1.08),
    36: (3.85, 2.88, 2.41, 1.98, 1.74, 1.54, 1.42, 1.35, 1.26, 1.19, 1.19),
    54: (4.12, 3.32, 2.75, 2.33, 1.99, 1.83, 1.60, 1.52, 1.32, 1.31, 1.22),
}
BAR_DEGREES, DUTY = 2, 0.3
# The eye moves along the rows, so a strip of the screen serves.
STRIP = Size(1920, 2)


def white_bar() -> Array:
    width = round(BAR_DEGREES * load_display("ideal").pixels_per_degree(STRIP))
    picture, left = np.zeros((STRIP.height, STRIP.width, 3), np.uint8), (STRIP.width - width) // 2
    picture[:, left : left + width] = 255
    return picture


def predictions(rate: int) -> dict[str, list[float]]:
    """At each of the speeds."""
    display = {"timing": {"frame_rate": rate, "flash_ms": DUTY * 1000 / (3 * rate)}}
    with fieldlight.Processor("rgb", display) as processor:
        processor.process(white_bar())
        smeared, instant = ([processor.measure(f"{v}deg/s", smear=smear) for v in RATINGS] for smear in (True, False))
    return {
        "`cbu` with smear": [figures["cbu"] for figures in smeared],
        "`cbu` without smear": [figures["cbu"] for figures in instant],
        "speed over rate": [speed / rate for speed in RATINGS],
    }


def correlations() -> dict[str, float]:
    by_rate, ratings = [predictions(rate) for rate in CYCLE_RATES], np.transpose(list(RATINGS.values())).ravel()
    # Rounded, so that conditions with the same travel in a cycle tie, and are not ranked by their last bits.
    predicted = {name: np.round([each[name] for each in by_rate], 4).ravel() for name in by_rate[0]}
    return {name: float(spearmanr(values, ratings).statistic) for name, values in predicted.items()}


def main() -> None:
    print("| predictor | Spearman's correlation with the 33 ratings |\n|---|---|")
    for name, correlation in correlations().items():
        print(f"| {name} | {correlation:.3f} |")
    print("\nAll ratings are of one method, so this checks the model of the eye, and not the ranking of methods.")


if __name__ == "__main__":
    main()
