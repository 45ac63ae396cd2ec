import ast
import importlib
import re
from pathlib import Path

import pytest

import fieldlight
from fieldlight import limits
from support import save, scene

PACKAGE = Path(fieldlight.__file__).parent
KB, MB = 1024, 1024**2
# It tells whether a file is a recording's original, and bounds no input.
NOT_LIMITS = {"recording.original._MOST_JITTER"}
# Each limit's row in the manual, and its unit there.
ROWS = {
    "limits.PICTURE_SIDE": ("picture", 1),
    "limits.PICTURE_PIXELS": ("picture", 10**6),
    "limits.ZONES_PER_SIDE": ("zones", 1),
    "limits.FIELDS": ("fields", 1),
    "limits.SETTINGS_BYTES": ("YAML", KB),
    "limits.YAML_DEPTH": ("YAML", 1),
    "limits.YAML_VALUES": ("YAML", 1),
    "limits.YAML_ALIASES": ("YAML", 1),
    "limits.MEASUREMENT_BYTES": ("measurements", MB),
    "limits.PATCHES": ("measurements", 1),
    "limits.ANSWERS_BYTES": ("an experiment", MB),
    "limits.SCALED_METHODS": ("an experiment", 1),
    "limits.VIEWERS": ("an experiment", 1),
    "limits.COMBINATIONS": ("sweeps", 1),
    "display.curve._LONGEST_TABLE": ("tone curve", 1),
    "display.spread_table._LONGEST": ("table of a light spread", 1),
    "engine.from_arrays._LONGEST_NAME": ("fields", 1),
    "measure.eye._LONGEST_EXPOSURE": ("an eye's exposure", 1),
    "media.colour.png_tags._LARGEST_PROFILE": ("colour profile", MB),
    "media.readers.tiff._MOST_CHANNELS": ("TIFF", 1),
    "methods.method._LONGEST_ANCESTRY": ("pipelines", 1),
    "outputs.leds.packets.MOST_FIELDS": ("LED link", 1),
    "outputs.leds.packets.MOST_ZONES": ("LED link", 1),
    "recording.folder._LARGEST_MANIFEST": ("`recording.json`", MB),
}


def bounds_that_refuse():
    """Constants named as bounds, in the condition of a `raise` or in the range of an option."""
    for path in PACKAGE.rglob("*.py"):
        module = ".".join(path.relative_to(PACKAGE).with_suffix("").parts)
        text = path.read_text(encoding="utf-8")
        if not (own := set(re.findall(r"^_?(?:MOST|LONGEST|LARGEST)\w*(?= =)", text, re.MULTILINE))):
            continue
        for node in ast.walk(ast.parse(text)):
            raises = isinstance(node, ast.If) and isinstance(node.body[-1], ast.Raise)
            if raises or (isinstance(node, ast.Call) and ast.unparse(node.func).startswith("options.")):
                names = {each.id for each in ast.walk(node.test if raises else node) if isinstance(each, ast.Name)}
                yield from (f"{module}.{name}" for name in names & own)


def test_the_manual_has_every_limit():
    found = {*bounds_that_refuse(), *(f"limits.{name}" for name in vars(limits) if name.isupper())}
    assert "methods.method._LONGEST_ANCESTRY" in found
    assert sorted(found - ROWS.keys() - NOT_LIMITS) == [], (
        "add these to the table of limits in docs/inputs.md, and to ROWS"
    )
    page = (Path(__file__).parents[1] / "docs/inputs.md").read_text(encoding="utf-8")
    table = page.partition("## Limits")[2].splitlines()
    for dotted, (heading, unit) in ROWS.items():
        module, _, name = dotted.rpartition(".")
        value = getattr(importlib.import_module(f"fieldlight.{module}"), name) / unit
        (row,) = (line for line in table if line.startswith(f"| {heading}"))
        assert f"{value:g}" in re.findall(r"\d+", row.replace(",", "")), dotted


def values(count):
    return ",".join(map(str, range(1, count + 1)))


@pytest.mark.parametrize(
    "sweeps",
    [
        ["--eye-speed", values(5000)],
        ["--set", f"luminance={values(1001)}"],
        ["--eye-speed", values(11), "--set", f"luminance={values(10)}", "--set", f"seed={values(10)}"],
        [f"--set={key}={values(900)}" for key in ("seed", "threshold", "levels", "zones")],
    ],
)
def test_long_sweeps_and_their_product_are_refused(cli, sweeps):
    cli("compare", save(scene(0, 8, 8), "a.png"), "-p", "rgb", *sweeps, fails=True).refused("limit of 1000")


def test_python_s_sweeps_are_bounded_too():
    with pytest.raises(fieldlight.FieldlightError, match="5000 of eye speed"):
        fieldlight.compare(scene(0, 8, 8), ["rgb"], sweep={"eye_speed": range(5000)})
