"""The other files that a mesh file draws on: Abaqus's includes, and XDMF's arrays."""

import contextlib
import re
from pathlib import Path

from meshes.mesh import MeshError
from meshes.readers.abaqus_keywords import is_abaqus, read_blocks
from meshes.readers.listing import decoded, file_bytes


def companion_files(path: Path) -> list[Path]:
    """Those that exist. What is wrong with a mesh is left for its reader to say."""
    found: list[Path] = []
    with contextlib.suppress(MeshError):
        data = file_bytes(path)
        if b"<Xdmf" in data[:65536]:
            names = re.findall(rb'Format="(?:HDF|Binary)"[^>]*>\s*([^<]+?)(?::/[^<]*)?\s*<', data)
            found += [path.parent / decoded(name) for name in names]
        elif is_abaqus(data) and re.search(rb"(?i)input\s*=", data):
            read_blocks(data, path.parent, found.append)
    return [each for each in dict.fromkeys(found) if each.is_file()]
