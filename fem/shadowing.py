"""Python looks beside a script first, so a user's `materials.py` or `meshes.py` can hide our packages."""

from importlib.util import find_spec
from pathlib import Path

_NEIGHBOURS = ("materials", "meshes")


def refuse_shadows() -> None:
    """Raise an ImportError that names the file to rename."""
    for name in _NEIGHBOURS:
        ours = Path(__file__).parent.parent / name / "__init__.py"
        found = find_spec(name)
        if found and found.origin and Path(found.origin).resolve() != ours.resolve():
            raise ImportError(
                f"{found.origin} hides quayfem's own package `{name}`: rename yours, for example to my_{name}"
            ) from None
