"""The finished cases of a study's folder, so that a study that was cut off carries on."""

import io
import json
from collections.abc import Iterator, Set
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from fem.errors import InputError
from fem.fingerprint import code_fingerprint
from fem.results import folder as files
from fem.results.log import log
from fem.studies.task import Summary

JOURNAL = "cases.jsonl"
_EARLIER = "earlier"
_FIRST_RELEASE = "0.1.0"  # whose lines name no code


class Journal:
    """One line for each finished task: its format, the code that ran it, its digest, case and summary."""

    def __init__(self, file: io.FileIO, finished: dict[str, Summary]) -> None:
        self._file = file
        self.finished = finished

    def add(self, digest: str, summary: Summary, case: str) -> None:
        """Store a finished task. `case` is the digest of the study's case that it is a run of."""
        origin = {"format": files.FORMAT, "code": code_fingerprint()}
        line = json.dumps(origin | {"digest": digest, "case": case, "summary": summary})
        files.append_whole(self._file, f"{line}\n".encode())
        self.finished[digest] = summary
        log(Path(str(self._file.name)).parent, f"run {len(self.finished)}: {summary.get('error', 'done')}")


@contextmanager
def open_journal(folder: Path, digests: Set[str], overwrite: bool) -> Iterator[Journal]:
    """Hold the folder for a study with these cases. It may hold some of them already, but nothing else.

    What other code found is never mixed with them, and never lost: it moves to `earlier/VERSION`.
    """
    carries_on = not overwrite and (folder / JOURNAL).is_file()
    with files.hold_folder(folder) if carries_on else files.take_folder(folder, overwrite) as lock:
        path = files.claim(folder, JOURNAL)
        content = path.read_bytes() if carries_on else b""
        whole = content[: content.rfind(b"\n") + 1]
        finished, cases, codes = _parse(path, whole)
        if other_codes := codes - {code_fingerprint()}:
            _set_aside(folder, lock, min(other_codes))
            files.claim(folder, JOURNAL)
            finished = {}
            cases = set()
            whole = b""
        if foreign := cases - digests:
            raise InputError(
                f"{folder} holds {len(foreign)} cases of another study, model or record: "
                "replace them with --overwrite, or use --out"
            )
        with io.FileIO(path, "a") as file:
            file.truncate(len(whole))
            log(folder, f"a study with quayfem {code_fingerprint()}; {len(finished)} earlier runs are kept")
            yield Journal(file, finished)


def earlier_studies(folder: Path) -> tuple[Path, ...]:
    """The folders that hold what other code found."""
    return tuple(sorted(path.parent for path in folder.glob(f"{_EARLIER}/*/{JOURNAL}")))


def _set_aside(folder: Path, lock: io.FileIO, code: str) -> None:
    """Nothing is deleted until all has been copied."""
    homes = (f"{_EARLIER}/{code}" + f"-{number}" * (number > 1) for number in count(1))
    home = next(each for each in homes if not files.path_inside(folder, each).exists())
    for name in files.listed(folder):
        path = files.path_inside(folder, name)
        if path.is_file() and not name.startswith(f"{_EARLIER}/"):
            files.write_file(folder, f"{home}/{name}", path.read_bytes())
    files.clear_folder(folder, lock, [_EARLIER])


def _parse(path: Path, content: bytes) -> tuple[dict[str, Summary], set[str], set[str]]:
    """The summaries by digest, their cases, and the code that made them."""
    try:
        entries = [json.loads(line) for line in content.splitlines()]
        finished = {entry["digest"]: entry["summary"] for entry in entries}
        cases = {str(entry.get("case", entry["digest"])) for entry in entries}
        return finished, cases, {str(entry.get("code", _FIRST_RELEASE)) for entry in entries}
    except (ValueError, LookupError, TypeError) as error:
        raise InputError(f"{path} is damaged ({error}); start again with --overwrite") from None
