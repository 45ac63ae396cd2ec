"""Tells whether two runs, or two machines, have the same code."""

import hashlib
from functools import cache

from fieldlight import resources


@cache
def code_fingerprint() -> str:
    """Any change to the package or its shaders may change a figure. The platform of the checkout does not."""
    digest = hashlib.sha256()
    for folder, patterns in ((resources.PACKAGE, ["*.py"]), (resources.SHADERS, ["*.glsl", "*.frag", "*.vert"])):
        # Sorted as text, because Windows sorts paths without regard to case.
        names = sorted(path.relative_to(folder).as_posix() for pattern in patterns for path in folder.rglob(pattern))
        for name in names:
            digest.update(name.encode() + b"\0" + (folder / name).read_bytes().replace(b"\r\n", b"\n") + b"\0")
    return digest.hexdigest()
