"""What a format's reader hands back."""

from dataclasses import dataclass

from fem.arrays import Floats


@dataclass(frozen=True, eq=False)
class Channel:
    """One series of accelerations, with only what the file itself says about it.

    `unit` is spelt as by `acceleration_unit`. `times`, in s, are for uneven steps. `stated_peak` is the
    header's, in the same unit as `values`, and serves as a checksum. `null` is the number that
    the header says stands for a missing sample.
    """

    name: str
    values: Floats
    unit: str | None
    time_step: float | None
    times: Floats | None = None
    stated_peak: float | None = None
    notes: tuple[str, ...] = ()
    null: float | None = None


def flag_notes(*, has_problem: bool, structure: str | None = None) -> tuple[str, ...]:
    """What to say of a header's flags: for a problem, and for the structure that held the sensor."""
    notes = []
    if has_problem:
        notes.append("the header flags a problem with this record; read the comments in the file")
    if structure:
        notes.append(f"the header places the sensor on a {structure}, so this is not a free-field motion")
    return tuple(notes)
