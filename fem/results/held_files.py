"""Files that another program holds open, which Windows will neither delete nor replace."""

import contextlib
import os
import shutil
import time
from collections.abc import Iterable
from pathlib import Path

from fem.errors import InputError

# Seconds before each try. A virus scanner or a reader of the summary lets go within these.
_PAUSES = (0, 0.02, 0.1, 0.3, 0.6)


class FileHeld(PermissionError):
    """A file could not be replaced. Its new content is in the file that the message names."""


def require_free(paths: Iterable[Path]) -> None:
    """Refuse, before anything is deleted, if one of these files could not be."""
    for path in paths:
        if not os.access(path.parent, os.W_OK):
            raise InputError(f"{path.parent} is read-only: give another folder. Nothing has been deleted")
        # Giving a file its own name changes nothing, and Windows refuses it just as it would a deletion.
        if not moved(path, path):
            raise InputError(
                f"{path} is open in another program: close it, and run again. Nothing has been deleted"
            )


def moved(source: Path, target: Path) -> bool:
    """Rename a file, waiting a second for whoever holds either to let go."""
    for pause in _PAUSES:
        time.sleep(pause)
        with contextlib.suppress(PermissionError):
            source.replace(target)
            return True
    return False


def copied(source: Path, target: Path) -> bool:
    """Write into a file where it stands. Most readers allow that, though they bar a replacement."""
    try:
        shutil.copyfile(source, target)
    except PermissionError:
        return False
    return True
