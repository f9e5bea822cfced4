"""The log of a run or a study: what was done, when, and what went wrong."""

import contextlib
import logging
from datetime import datetime
from pathlib import Path

from fem.errors import InputError
from fem.results.folder import claim

LOG = "log.txt"


def log(folder: Path, text: str) -> None:
    """Add a line to a folder's log, and give it to the logger `quayfem`, which `--verbose` prints."""
    logging.getLogger("quayfem").info("%s", text)
    now = datetime.now().astimezone().isoformat(sep=" ", timespec="seconds")
    # A log that cannot be written must not cost a result.
    with contextlib.suppress(OSError, InputError), claim(folder, LOG).open("ab") as file:
        file.write(f"{now}  {text}\n".encode(errors="replace"))
