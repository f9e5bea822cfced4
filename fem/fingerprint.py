"""Which code made a result. A version number alone would not tell two checkouts apart."""

import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path

_PACKAGES = ("fem", "materials", "meshes")


@cache
def code_fingerprint() -> str:
    """The version and a checksum of the source, such as `1.2.0+0a1b2c3d4e5f`, on any system."""
    root = Path(__file__).parent.parent
    names = (
        path.relative_to(root).as_posix() for package in _PACKAGES for path in (root / package).rglob("*.py")
    )
    checksum = hashlib.sha256()
    for name in sorted(names):
        checksum.update(name.encode() + (root / name).read_bytes().replace(b"\r\n", b"\n"))
    return f"{version('quayfem')}+{checksum.hexdigest()[:12]}"
