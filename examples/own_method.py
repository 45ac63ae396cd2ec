"""Write a method, rank it beside the shipped ones, and plot the result.

python own_method.py [PICTURE]
"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import fieldlight


def mean_colour(picture):
    """From linear light to LED levels: a field of the picture's mean colour, then red, green and blue."""
    mean = picture.mean(axis=(0, 1))
    levels = np.vstack([mean / max(mean.max(), 1e-6), np.eye(3)])
    return levels[:, None, None]  # (fields, rows, columns, LEDs), with one zone


frame = next(fieldlight.read_frames(sys.argv[1] if sys.argv[1:] else "pattern:demo", size="480x"))

rows = fieldlight.compare([frame], ["rgb", "rgbw", "rgbd", mean_colour])
for row in rows:
    print(f"{row['pipeline']:12} break-up {row['cbu_ratio']:.2f} of RGB's, power {row['power']:.2f}")

with fieldlight.Processor("rgbd", controller=mean_colour) as processor:
    fields = processor.process(frame)

figure, (ranks, errors) = plt.subplots(1, 2, figsize=(10, 3), width_ratios=(2, 3), layout="constrained")
ranks.barh([row["pipeline"] for row in rows], [row["cbu_ratio"] for row in rows])
ranks.set(xlabel="break-up (rgb = 1)")
errors.set(title="mean_colour, to a moving eye", xticks=[], yticks=[])
figure.colorbar(errors.imshow(fields.error(frame), cmap="inferno", vmin=0, vmax=20), label="ΔE00", extend="max")
figure.savefig("own_method.png")
