"""Where the shipped shaders, pipelines and configuration are, and where the user's own live."""

import importlib.util
import os
from pathlib import Path

from fieldlight.errors import FieldlightError, unknown_name

PACKAGE = Path(__file__).resolve().parent
# A wheel carries the folders inside the package; a checkout keeps them at its top.
_ROOT = PACKAGE / "data" if (PACKAGE / "data").is_dir() else PACKAGE.parents[1]

SHADERS = _ROOT / "shaders"
PIPELINES = _ROOT / "pipelines"
CONFIG = _ROOT / "config"
DISPLAYS = CONFIG / "displays"
ASSETS = _ROOT / "assets"


def usual_font() -> Path:
    """matplotlib's DejaVu, found without importing matplotlib. Unlike Pillow's font, it has Δ and most alphabets."""
    package = importlib.util.find_spec("matplotlib")
    return Path(package.origin or "" if package else "").parent / "mpl-data/fonts/ttf/DejaVuSans.ttf"


def user_config() -> Path:
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config") / "fieldlight"


def user_cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "fieldlight"


def shipped_names(folder: Path) -> list[str]:
    return sorted(path.stem for path in folder.glob("*.yaml"))


def find_yaml(kind: str, name: str | os.PathLike[str], shipped: Path, beside: Path = Path()) -> Path:
    """The shipped file of that name, or else the user's file at that path."""
    text = os.fspath(name)
    if text.casefold() in shipped_names(shipped):
        return shipped / f"{text.casefold()}.yaml"
    path = beside / text
    if path.is_file():
        return path
    if path.suffix.casefold() in (".yaml", ".yml") or os.sep in text:
        raise FieldlightError(f"{path}: no such {kind} file. Check the path, or run 'fieldlight list'")
    raise FieldlightError(unknown_name(kind, text, shipped_names(shipped)))
