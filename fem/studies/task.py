"""One case as a worker gets it, with its files inside."""

import hashlib
import json
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fem.errors import InputError
from fem.fingerprint import code_fingerprint
from fem.model import Model
from fem.model.base import plain
from meshes.readers.companions import companion_files

Summary = dict[str, Any]


@dataclass(frozen=True)
class Task:
    """A model as JSON. It names its `files` by their content, so any machine can run it."""

    text: str
    files: Mapping[str, bytes]
    code: str = field(default_factory=code_fingerprint)

    @classmethod
    def of(cls, model: Model, pack: Callable[[Path], tuple[str, Mapping[str, bytes]]]) -> "Task":
        """`pack` is `packed`, which the caller may cache."""
        data = plain(model)
        files: dict[str, bytes] = {}
        shaken = [*data.get("stages", []), data.get("site", {})]
        motions = [table.get(key, {}) for table in shaken for key in ("motion", "vertical_motion")]
        motions = [table for motion in motions for table in (motion, motion.get("vertical", {}))]
        for table in (data.get("mesh", {}), data.get("drawing", {}), *motions):
            if "file" in table:
                table["file"], contents = pack(Path(table["file"]))
                files |= contents
        return cls(json.dumps(data), files)

    @property
    def digest(self) -> str:
        """The same for tasks that must give the same result."""
        return hashlib.sha256(f"{self.code} {self.text}".encode()).hexdigest()[:32]


def packed(path: Path) -> tuple[str, Mapping[str, bytes]]:
    """A file's name within a task, and its content by that name, with that of any files that it includes."""
    paths = [Path(os.path.normpath(each.absolute())) for each in (path, *companion_files(path))]
    # They keep their places round each other, so that one still finds the next.
    root = os.path.commonpath([each.parent for each in paths if each.anchor == paths[0].anchor])
    try:
        contents = {each: each.read_bytes() for each in paths}
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be read: {error.strerror}") from None
    folder = hashlib.sha256(b"".join(contents.values())).hexdigest()[:16]
    files = {
        f"{folder}/{each.relative_to(root).as_posix()}": content
        for each, content in contents.items()
        if each.is_relative_to(root)
    }
    return next(iter(files)), files
