"""ColorVideoVDP's columns are its package's own results. It is here because PyTorch takes long to install."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from support import save, scene, write

# In a process of its own, as its users run it: from its display model's own size and distance.
OWN_RESULT = """
import numpy, pycvvdp
from PIL import Image
model = pycvvdp.cvvdp(
    display_photometry=pycvvdp.vvdp_display_photo_eotf(300),
    display_geometry=pycvvdp.vvdp_display_geometry((96, 72), distance_m=1.5, diagonal_size_inches=4),
    quiet=True,
)
original, *seen = (numpy.array(Image.open(f"{view}.png")) for view in ("original", "eye", "perceived"))
print(*(float(model.predict(each, original, dim_order="HWC")[0]) for each in seen))
"""


def test_both_scores_are_the_package_s_own_for_the_display(cli):
    write("screen.yaml", "resolution: 96x72\ndiagonal_inches: 4\nviewing_distance_m: 1.5\nluminance: 300\n")
    flags = [save(scene(3, 72, 96), "a.png"), "-p", "rgbw-max", "--display", "screen.yaml"]
    cli("compare", *flags, "--judge", "cvvdp", "--json", "r.json")
    for view in ("original", "eye", "perceived"):
        cli("export", *flags, "--view", view, "-o", f"{view}.png")
    own = subprocess.run([sys.executable, "-c", OWN_RESULT], capture_output=True, text=True, check=True).stdout
    (row,) = json.loads(Path("r.json").read_text())["results"]
    assert [row["jod"], row["jod_at_rest"]] == pytest.approx(list(map(float, own.split())), abs=1e-3)
    assert row["jod"] < row["jod_at_rest"] < 10
