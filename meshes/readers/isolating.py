"""Run a library's reader in a process of its own.

On a damaged file, VTK and HDF5 can crash, and some of meshio's readers loop for ever or exit.
"""

import pickle
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from meshes.mesh import MeshError
from meshes.readers.listing import Listing

Reader = Callable[[Path], Listing]

_START_SECONDS = 30
_SLOWEST_BYTES_A_SECOND = 200_000
_PROGRAM = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import serve; serve(sys.argv[1])"


def read_isolated(reader: Reader, path: Path) -> Listing:
    """What `reader(path)` gives. Warnings that the library prints join the listing's."""
    seconds = _START_SECONDS + path.stat().st_size / _SLOWEST_BYTES_A_SECOND
    with tempfile.TemporaryDirectory(prefix="quayfem-") as folder:
        answer = Path(folder) / "answer"
        command = [sys.executable, "-X", "utf8", "-c", _PROGRAM, str(answer), *sys.path]
        try:
            child = subprocess.run(
                command, input=pickle.dumps((reader, path)), capture_output=True, timeout=seconds, check=False
            )
        except subprocess.TimeoutExpired:
            raise MeshError("its reader never finished, so it is damaged or cut short") from None
        printed = " ".join(child.stderr.decode(errors="replace").split())
        if not answer.exists():
            cause = printed[-150:] or f"status {child.returncode}"
            raise MeshError(f"its reader stopped ({cause}); it may be damaged or cut short")
        result: Listing | MeshError = pickle.loads(answer.read_bytes())
    if isinstance(result, MeshError):
        raise result
    result.warnings += [f"meshio: {text.strip()}" for text in re.split(r"(?:^| )Warning: ", printed)[1:]]
    return result


def serve(answer: str) -> None:
    """The other process's part."""
    reader, path = pickle.load(sys.stdin.buffer)
    try:
        result = reader(path)
    except MeshError as error:
        result = error
    Path(answer).write_bytes(pickle.dumps(result))
