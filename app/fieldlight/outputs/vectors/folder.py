"""A folder of vectors with its manifest. It appears whole or not at all."""

import json
import re
import tempfile
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from fieldlight.arrays import Array, Size
from fieldlight.engine.fields import Fields
from fieldlight.errors import FieldlightError
from fieldlight.files import check_is_named, check_takes_files, writing_to
from fieldlight.outputs.vectors.tables import (
    WHITE,
    Table,
    cycle_tables,
    levels_at_pixels,
    misses,
    tolerance,
    tone_tables,
)
from fieldlight.outputs.vectors.word_file import FORMATS, WordFile, words_of

MANIFEST, PARAMETERS = "manifest.json", "parameters.vh"
FORMAT_VERSION = 1
_DRAFT = ".vectors-"
_VECTORS = re.compile(rf"(input|(lc|spread)_\d+|leds|packets|decode|(inverse_)?tone)\.({'|'.join(FORMATS)})")


def own_files(folder: Path) -> list[Path]:
    return [path for path in folder.glob("*") if path.name in (MANIFEST, PARAMETERS) or _VECTORS.fullmatch(path.name)]


def check_folder(folder: Path, force: bool) -> None:
    check_is_named(folder)
    if folder.exists() and not folder.is_dir():
        raise FieldlightError(f"{folder} is a file. Give a new or empty folder")
    if folder.is_dir() and any(folder.iterdir()) and not force:
        raise FieldlightError(f"{folder} is not empty. Choose another folder, or pass --force to replace its vectors")
    check_takes_files(_nearest_existing(folder), folder)


def _nearest_existing(folder: Path) -> Path:
    return next(each for each in (folder.absolute(), *folder.absolute().parents) if each.is_dir())


def write_vectors(
    folder: Path, suffix: str, cycles: Iterable[tuple[Array, Fields]], about: Mapping[str, Any]
) -> dict[str, Any]:
    """Each cycle is 8-bit input pixels and their fields. `about` has the pipeline, and goes into the manifest."""
    with writing_to(folder, _DRAFT), tempfile.TemporaryDirectory(prefix=_DRAFT, dir=_nearest_existing(folder)) as name:
        draft = Path(name)
        manifest = _write_tables(draft, suffix, cycles, about["pipeline"]["dither"]) | dict(about)
        (draft / MANIFEST).write_text(json.dumps(manifest, indent=2) + "\n", encoding="utf-8")
        (draft / PARAMETERS).write_text(_parameters(manifest), encoding="ascii")
        folder.mkdir(parents=True, exist_ok=True)
        for path in own_files(folder):
            path.unlink()
        for path in draft.iterdir():
            path.rename(folder / path.name)
    return manifest


def _write_tables(
    folder: Path, suffix: str, cycles: Iterable[tuple[Array, Fields]], is_dithered: bool
) -> dict[str, Any]:
    files: dict[str, tuple[WordFile, Table]] = {}
    names: list[tuple[str, ...]] = []
    allowed, missed = 0, Counter[int]()
    with ExitStack() as closing:
        for pixels, fields in cycles:
            layout, spread = fields._layout, levels_at_pixels(fields)
            for key, table in (cycle_tables(pixels, fields, spread) | ({} if names else tone_tables(layout))).items():
                if key not in files:
                    file = WordFile(folder / f"{key}.{suffix}", table.bits, f"{table.meaning}; by {table.order}")
                    files[key] = file, table
                    closing.callback(file.close)
                files[key][0].add(words_of(table.values, table.part_bits))
            names.append(fields.names)
            _, tone = files["tone"]
            allowed = max(allowed, tolerance(fields, tone, is_dithered))
            sizes, counts = np.unique(misses(pixels, fields, tone, spread), return_counts=True)
            missed.update(dict(zip(sizes.tolist(), counts.tolist(), strict=True)))
    beyond = sum(count for size, count in missed.items() if size > allowed)
    return {
        "format_version": FORMAT_VERSION,
        "format": suffix,
        **Size.of(pixels)._asdict(),
        "frames": len(names),
        "fields": names,
        "is_filtered": layout.is_filtered,
        "zones": dict(zip(("columns", "rows"), Size.of(fields.backlight[0]), strict=True)),
        "scan_order": "rows from the top, and each from the left",
        "byte_order": "big-endian: in raw files a word fills whole bytes, the most significant first",
        "white": WHITE,
        "tolerance": {"lc_codes": 1, "light": allowed, "pixels_beyond": beyond, "largest_miss": max(missed)},
        "files": {key: _described(*pair) for key, pair in files.items()},
    }


def _described(file: WordFile, table: Table) -> dict[str, Any]:
    sizes = {"bits": file.bits, "bytes": (file.bits + 7) // 8, "words": file.words, "pieces": file.pieces}
    return {"file": file.name, **sizes, "order": table.order, "word": table.meaning}


def _parameters(manifest: Mapping[str, Any]) -> str:
    """The manifest's numbers for Verilog, which reads no JSON."""
    files, allowed = manifest["files"], manifest["tolerance"]
    values = {
        **{key: manifest[key] for key in ("width", "height", "frames")},
        "fields": len(manifest["fields"][0]),
        "filtered": manifest["is_filtered"],
        **{f"zone_{key}": count for key, count in manifest["zones"].items()},
        "has_spread": "spread_0" in files,
        "lc_bits": files["lc_0"]["bits"],
        "led_bits": files["leds"]["bits"],
        "tolerance": allowed["light"],
        "pixels_beyond": allowed["pixels_beyond"],
    }
    return "".join(f"localparam {key.upper()} = {int(value)};\n" for key, value in values.items())
