"""Which files of a results folder are ours, and safe ways to write them.

Every file is listed in the manifest before it is made. Only listed files are ever replaced or deleted,
and no path may leave the folder, whether by its name or by a link.
"""

import contextlib
import io
import logging
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path, PurePosixPath, PureWindowsPath

from fem.errors import InputError
from fem.results.held_files import FileHeld, copied, moved, require_free

FORMAT = 1
MANIFEST = "quayfem-files.txt"
SUMMARY = "summary.json"
STAGES = "stages"
MESHES = "meshes"
HISTORY = "history.csv"
FIELD_FRAMES = "fields.vtkhdf"
JOINT_FRAMES = "joints.vtkhdf"
FINAL_FIELDS = "final.vtu"
FINAL_JOINTS = "joints.vtu"
PLATE_FRAMES = "plates.vtkhdf"
FINAL_PLATES = "plates.vtu"
PLATE_TABLE = "plates.csv"


def coarser_folder(number: int) -> str:
    """Where the run on a coarser mesh has a results folder of its own. The coarsest is number 1."""
    return f"{MESHES}/{number}"


def claim(folder: Path, relative_name: str) -> Path:
    """List a file as part of the results, make its parent folders, and return its path.

    Raises:
        InputError: the name leads outside the folder, or to a file that quayfem did not write.
    """
    path = path_inside(folder, relative_name)
    manifest = path_inside(folder, MANIFEST)
    if not manifest.is_file():
        raise InputError(f"{folder} is not a results folder: it has no {MANIFEST}")
    if relative_name not in listed(folder):
        if path.exists():
            raise InputError(f"{path} was not written by quayfem, and is in the way: move or rename it")
        with manifest.open("ab", buffering=0) as file:
            append_whole(file, f"{relative_name}\n".encode())
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def path_inside(folder: Path, relative_name: str) -> Path:
    """The path of a name with forward slashes, if it stays inside the folder."""
    path = folder
    for part in relative_name.split("/"):
        check_file_name(part, relative_name)
        path /= part
        if path.is_symlink():
            raise InputError(f"{path} is a link, which could lead outside the results folder: remove it")
    return path


def check_file_name(name: str, whole: str) -> None:
    """Refuse what is not a single file's name on every system; `whole` is the text to complain of."""
    has_bad_character = any(character in "/\\" or character < " " for character in name)
    if has_bad_character or not name.strip(". ") or PureWindowsPath(name).drive:
        raise InputError(
            f"{whole!r} cannot name a file in the results folder: use a name that is more than dots, "
            "without slashes, a drive letter or control characters"
        )


@contextlib.contextmanager
def replacing(folder: Path, relative_name: str) -> Iterator[io.FileIO]:
    """An unbuffered file that takes its name only once it is whole.

    Raises:
        FileHeld: another program has locked the old file. The new one is kept as NAME.new.SUFFIX.
    """
    path = claim(folder, relative_name)
    draft = claim(folder, f"{relative_name}.part")
    try:
        with io.FileIO(draft, "w") as file:
            yield file
        if not (moved(draft, path) or copied(draft, path)):
            spare = claim(folder, spare_name(relative_name))
            kept = f"; meanwhile its new content is in {spare.name}" if copied(draft, spare) else ""
            raise FileHeld(f"{path} is open in another program: close it, and run again{kept}")
        if spare_name(relative_name) in listed(folder):
            path_inside(folder, spare_name(relative_name)).unlink(missing_ok=True)
    finally:
        with contextlib.suppress(PermissionError):  # a virus scanner may be reading it
            draft.unlink(missing_ok=True)


def spare_name(relative_name: str) -> str:
    """Where a file's content goes while another program has it locked."""
    name = PurePosixPath(relative_name)
    return str(name.with_suffix(f".new{name.suffix}"))


def write_file(folder: Path, relative_name: str, content: bytes) -> None:
    """Write a file of the results, wholly or not at all."""
    with replacing(folder, relative_name) as file:
        write_all(file, content)


def write_all(file: io.FileIO, content: bytes | memoryview) -> None:
    """A raw write may stop short on a full disk; only the next one raises OSError."""
    remaining = memoryview(content).cast("B")
    while remaining:
        remaining = remaining[file.write(remaining) :]


def append_whole(file: io.FileIO, content: bytes) -> None:
    """Add to the end of a file, and take a partial addition back."""
    end = file.seek(0, io.SEEK_END)
    try:
        write_all(file, content)
    except BaseException:
        file.truncate(end)
        raise


def hold_folder(folder: Path) -> io.FileIO:
    """Keep other runs out of a new folder, or one of ours, until the returned file is closed."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file: give a folder for the results")
    folder.mkdir(parents=True, exist_ok=True)
    manifest = path_inside(folder, MANIFEST)
    if not manifest.exists() and any(folder.iterdir()):
        raise InputError(f"{folder} holds other files and is not a results folder: give a new or empty one")
    lock = io.FileIO(manifest, "a")
    if not _try_lock(lock):
        lock.close()
        raise InputError(f"another run is writing to {folder}: wait for it, or give another folder")
    return lock


def take_folder(folder: Path, overwrite: bool, keep: Callable[[], Sequence[str]] | None = None) -> io.FileIO:
    """Hold the folder, and make it ready for a new run.

    Args:
        keep: called once the folder is held. It names the files and folders of earlier results that stay,
            or refuses before anything is deleted.
    """
    with contextlib.ExitStack() as on_failure:
        lock = on_failure.enter_context(hold_folder(folder))
        if listed(folder) and not (overwrite or keep):
            raise InputError(f"{folder} holds earlier results: replace them with --overwrite, or use --out")
        clear_folder(folder, lock, keep() if keep else ())
        on_failure.pop_all()
    return lock


def clear_folder(folder: Path, lock: io.FileIO, kept: Sequence[str]) -> None:
    """Delete our files from a folder that is held, but for the `kept` files and folders."""
    earlier = listed(folder)
    staying = [name for name in earlier if any(f"{name}/".startswith(f"{each}/") for each in kept)]
    _delete(folder, [name for name in earlier if name not in staying])
    lock.truncate(0)
    append_whole(lock, "".join(f"{name}\n" for name in staying).encode())


def listed(folder: Path) -> list[str]:
    """The names of our files in a results folder."""
    text = (folder / MANIFEST).read_text(encoding="utf-8", errors="replace")
    return [name for name in text.split("\n") if name]


def _delete(folder: Path, names: list[str]) -> None:
    paths = list(dict.fromkeys(_our_paths(folder, names)))
    require_free(path for path in paths if path.is_file())
    for path in paths:
        if path.is_file():
            path.unlink()
        for parent in path.relative_to(folder).parents[:-1]:
            with contextlib.suppress(OSError):  # it still holds files
                (folder / parent).rmdir()


def _our_paths(folder: Path, names: list[str]) -> Iterator[Path]:
    """The summary comes first, so that half-deleted results never look complete."""
    for name in sorted(names, key=lambda name: name != SUMMARY):
        try:
            path = path_inside(folder, name)
        except InputError:
            continue  # `claim` never lists such a name, so the file is not ours
        if name.endswith(f"/{MANIFEST}") and path.is_file():
            yield from _our_paths(path.parent, listed(path.parent))  # a results folder within this one
        if name != MANIFEST:
            yield path


def _try_lock(file: io.FileIO) -> bool:
    """The system drops this lock when the process dies, so a killed run leaves none behind."""
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(2**30)  # a lock on Windows bars readers, so keep it clear of the text
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError as error:  # as on some network drives
        message = "warning: %s cannot be locked (%s), so see that no other run writes to it"
        logging.getLogger("quayfem").warning(message, Path(str(file.name)).parent, error.strerror)
    return True
