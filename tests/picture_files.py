"""Making picture files with other people's programs, and reading them back."""

import shutil
import subprocess
from pathlib import Path

import imagecodecs
import numpy as np
from PIL import ImageCms

import fieldlight
from fieldlight.media.readers.decoded import Animation
from fieldlight.media.readers.dispatch import read_file
from support import scene, write

MAGICK = shutil.which("magick") or shutil.which("convert-im6") or "convert"
PICTURE = scene(0, 22, 34, (1, 0.7, 0.4))
# With alpha, and with detail in the low bits.
DEEP = np.dstack([PICTURE, scene(1, 22, 34)[..., 0]]).astype(np.uint16) * 256
DEEP += np.random.default_rng(0).integers(0, 256, DEEP.shape, np.uint16)

_SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
RED_FOR_BLUE = _SRGB.replace(b"rXYZ", b"....").replace(b"bXYZ", b"rXYZ").replace(b"....", b"bXYZ")


def run(*command):
    result = subprocess.run(list(map(str, command)), capture_output=True)
    assert result.returncode == 0, (result.stdout + result.stderr).decode(errors="replace")
    return result.stdout


def png(samples, name="source.png"):
    return write(name, imagecodecs.png_encode(samples.squeeze().copy()))


def decoded(path):
    content = read_file(Path(path), str(path))
    return next(content.frames_from(0)) if isinstance(content, Animation) else content


def levels(samples):
    return samples / (1 if samples.dtype.kind == "f" else np.iinfo(samples.dtype).max)


def stored(path):
    return levels(decoded(path).samples)


def seen(path):
    (frame,) = fieldlight.read_frames(path)
    return frame.rgb().astype(int)
