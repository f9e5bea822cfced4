"""Run the measured cases, and print their tables in Markdown. docs/validation.md lists the files of data."""

import argparse
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

import fem
from fem.errors import AnalysisError, InputError
from fem.model.site import SITE_STAGE
from fem.results.reading import StageResults
from validation.comparing import PERIODS, WINDOWS, Trace, motion_lines, picture, probe_line, row
from validation.ottawa import ottawa_lines
from validation.sites import CASES

_NAMES = (*CASES, "ottawa")


def main(arguments: list[str] | None = None) -> int:
    """The exit status is 1 if a case could not run. A miss of the measurement is only reported."""
    options = _options(arguments)
    names = options.cases or _NAMES
    stages = {}
    failed = False
    for name in names:
        try:
            if name == "ottawa":
                print(*ottawa_lines(options.folder), "", sep="\n")
            else:
                model = CASES[name].model(options.folder)
                stages[name] = fem.run(model, options.out / name, resume=True, report=False)[SITE_STAGE]
        except (InputError, AnalysisError, OSError) as error:
            print(f"{name}: {error}", file=sys.stderr)
            failed = True
    if stages:
        files = {name: CASES[name].measured for name in stages}
        records = {name: Trace.read(options.folder / file) for name, file in files.items() if file}
        print(*_lines(stages, records), sep="\n")
        traces = {name: (Trace.of(stage), records.get(name)) for name, stage in stages.items()}
        (options.out / "surface.png").write_bytes(picture(traces))
    return int(failed)


def _lines(stages: Mapping[str, StageResults], records: Mapping[str, Trace]) -> Iterator[str]:
    yield f"| Surface | Peak, g | {' | '.join(f'{period:g} s' for period in PERIODS)} | Arias, m/s |"
    yield "|---" * (len(PERIODS) + 3) + "|"
    shown = set()
    for name, stage in stages.items():
        if name in records and CASES[name].measured not in shown:
            shown.add(CASES[name].measured)
            yield from motion_lines(f"{name}, measured", records[name])
        yield from motion_lines(name, Trace.of(stage), records.get(name))
    yield ""
    if wildlife := [name for name in records if name.startswith("wildlife")]:
        base = Trace.of(stages[wildlife[0]], "motion.ax").band_strength()
        yield f"| Surface over base, 2 to 8 Hz | {' | '.join(f'{a} to {b} s' for a, b in WINDOWS)} |"
        yield "|---" * (len(WINDOWS) + 1) + "|"
        yield row("measured", records[wildlife[0]].band_strength() / base, "{:.2f}")
        yield from (row(name, Trace.of(stages[name]).band_strength() / base, "{:.2f}") for name in wildlife)
        yield ""
    yield from (probe_line(name, stage) for name, stage in stages.items())


def _options(arguments: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m validation", description=__doc__)
    parser.add_argument("folder", type=Path, help="the folder of data")
    parser.add_argument("cases", nargs="*", help=f"some of {', '.join(_NAMES)}; left out, all")
    parser.add_argument("--out", type=Path, default=Path("validation-results"), help="the folder of results")
    options = parser.parse_args(arguments)
    if not options.folder.is_dir():
        parser.error(f"{options.folder} is not a folder")
    if unknown := [name for name in options.cases if name not in _NAMES]:
        parser.error(f"there is no case {unknown[0]}; the cases are {', '.join(_NAMES)}")
    return options


if __name__ == "__main__":
    sys.exit(main())
