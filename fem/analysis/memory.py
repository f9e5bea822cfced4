"""How much memory a run needs, and how much this machine can give it."""

import contextlib
import math
import sys
from pathlib import Path

import psutil

from fem.errors import InputError
from fem.mechanics.section import Section

# Fitted to the peaks of whole runs. The factor, and so the memory, grows as n log n.
_IDLE_BYTES = 300e6
_BYTES_AN_UNKNOWN_AND_DECADE = 1300
_PLAIN_TO_FULL = 1.5  # quadrilaterals, pore water and yielding soil, over dry elastic triangles
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def count_unknowns(section: Section) -> int:
    """About how many unknowns a section has, before supports are taken out."""
    porous = section.by_cell(lambda material: material.is_porous)
    # One node in four is a corner, and only corners carry a pore pressure.
    return 2 * len(section.mesh.points) + int(section.nodes_of(porous > 0).sum()) // 4


def memory_needed(unknowns: float, *, is_plain: bool = False) -> int:
    """The peak memory of a run, in bytes, roughly.

    Args:
        unknowns: as `count_unknowns` gives them.
        is_plain: the section has only dry, elastic triangles.
    """
    each = _BYTES_AN_UNKNOWN_AND_DECADE * math.log10(max(unknowns, 10))
    return int(_IDLE_BYTES + unknowns * each * (1 if is_plain else _PLAIN_TO_FULL))


def section_memory(section: Section) -> int:
    """The peak memory of a run on this section, in bytes, roughly."""
    is_soil = section.by_cell(lambda material: material.is_porous or material.yields)
    is_plain = not (is_soil.any() or section.mesh.is_quadrilateral.any())
    return memory_needed(count_unknowns(section), is_plain=is_plain)


def memory_limit() -> int:
    """The most that this process could get, in bytes: the machine's memory, or a limit set on it."""
    limits = [psutil.virtual_memory().total]
    for name in _CONTAINER_LIMITS:
        with contextlib.suppress(OSError, ValueError):  # no container, or one whose limit is "max"
            limits.append(int(Path(name).read_text(encoding="ascii")))
    if sys.platform != "win32":
        import resource

        address_space, _ = resource.getrlimit(resource.RLIMIT_AS)
        if address_space != resource.RLIM_INFINITY:
            limits.append(address_space)
    return int(min(limits))


def require_memory(needed: int, cause: str, cure: str) -> None:
    """Refuse work that this machine cannot hold, before the system kills it without a word.

    Args:
        needed: bytes.
        cause: what needs them, such as "the mesh of 900,000 unknowns".
        cure: what the user can change.
    """
    limit = memory_limit()
    if needed > limit:
        raise InputError(
            f"{cause} needs about {needed / 1e9:.1f} GB of memory, and this machine gives "
            f"{limit / 1e9:.1f} GB; {cure}"
        )
