"""One case as a worker gets it, with its files inside."""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fem.errors import InputError
from fem.fingerprint import code_fingerprint
from fem.model import Model
from fem.model.base import plain

Summary = dict[str, Any]


@dataclass(frozen=True)
class Task:
    """A model as JSON. It names its `files` by their content, so any machine can run it."""

    text: str
    files: Mapping[str, bytes]
    code: str = field(default_factory=code_fingerprint)

    @classmethod
    def of(cls, model: Model, pack: Callable[[Path], tuple[str, bytes]]) -> "Task":
        """`pack` is `packed`, which the caller may cache."""
        data = plain(model)
        files = {}
        motions = [
            stage.get(key, {}) for stage in data.get("stages", []) for key in ("motion", "vertical_motion")
        ]
        motions = [table for motion in motions for table in (motion, motion.get("vertical", {}))]
        for table in (data.get("mesh", {}), data.get("drawing", {}), *motions):
            if "file" in table:
                table["file"], content = pack(Path(table["file"]))
                files[table["file"]] = content
        return cls(json.dumps(data), files)

    @property
    def digest(self) -> str:
        """The same for tasks that must give the same result."""
        return hashlib.sha256(f"{self.code} {self.text}".encode()).hexdigest()[:32]


def packed(path: Path) -> tuple[str, bytes]:
    """A file's name within a task, and its content."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    return f"{hashlib.sha256(content).hexdigest()[:16]}/{path.name}", content
