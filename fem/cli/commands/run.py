"""`quayfem run`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from fem.cli import FAILED_ANALYSIS
from fem.cli.options import AccuracyOption, ModelFile, Settings, Verbose, load_with_settings


def command(
    model: ModelFile,
    out: Annotated[Path | None, typer.Option(help="The results folder.  [default: NAME-results]")] = None,
    record: Annotated[Path | None, typer.Option(help="A record that replaces the whole motion.")] = None,
    peak: Annotated[str | None, typer.Option(help='Scale the motion to this peak, such as "0.4 g".')] = None,
    stage: Annotated[
        str | None, typer.Option(help="The stage for --record and --peak, where several are shaken.")
    ] = None,
    component: Annotated[str | None, typer.Option(help="Which component of --record.")] = None,
    unit: Annotated[str | None, typer.Option(help="The unit of --record, if its file states none.")] = None,
    time_step: Annotated[
        str | None, typer.Option(help="The step of --record, if its file states none.")
    ] = None,
    vertical: Annotated[
        bool, typer.Option("--vertical", help="Add the vertical component of --record, scaled with it.")
    ] = False,
    vertical_component: Annotated[
        str | None, typer.Option(help="Which component is vertical, if its name does not say.")
    ] = None,
    vertical_file: Annotated[
        Path | None, typer.Option(help="The vertical component of --record, if it has a file of its own.")
    ] = None,
    accuracy: AccuracyOption = None,
    settings: Settings = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an earlier run's results.")] = False,
    resume: Annotated[
        bool, typer.Option("--resume", help="Keep its finished stages whose input is the same.")
    ] = False,
    report: Annotated[bool, typer.Option(help="Write report.html and the figures.")] = True,
    threads: Annotated[int | None, typer.Option(min=1, help="The most cores to use.  [default: 2]")] = None,
    verbose: Verbose = False,
) -> None:
    """Analyse a model, and write its results folder."""
    from fem.errors import AnalysisError, InputError
    from fem.model import parse_setting

    stated = {"peak": peak, "unit": unit, "time_step": time_step}
    keys: dict[str, Any] = {
        key: parse_setting(f"{key}={text}")[1] for key, text in stated.items() if text is not None
    }
    keys |= {} if component is None else {"component": component}
    if vertical or vertical_component or vertical_file:
        keys["vertical"] = {"component": vertical_component, "file": vertical_file}
    loaded = load_with_settings(model, settings, accuracy)
    if record:
        loaded = loaded.with_record(record, stage=stage, **keys)
    elif set(keys) - {"peak"}:
        raise InputError("--component, --unit, --time-step and --vertical describe a --record; give one")
    elif peak:
        loaded = loaded.with_peak(keys["peak"], stage)
    elif stage:
        raise InputError("--stage says where a --record or a --peak goes; give one")

    from fem.analysis.running import run
    from fem.cli.display import print_results, progress_bars
    from fem.results.reading import open_results

    folder = out or Path(f"{model.stem}-results")
    try:
        with progress_bars() as progress:
            run(
                loaded,
                folder,
                overwrite=overwrite,
                resume=resume,
                report=report,
                progress=progress,
                threads=threads,
            )
    except AnalysisError as error:
        if not _tells_of(folder, error):
            raise
        print_results(open_results(folder))
        raise typer.Exit(FAILED_ANALYSIS) from None
    print_results(open_results(folder))


def _tells_of(folder: Path, error: Exception) -> bool:
    """Whether the folder holds the run that ended in this error, and not an earlier run or none."""
    from fem.errors import InputError
    from fem.results.summary import read_summary

    try:
        return read_summary(folder).get("error") == str(error)
    except InputError:
        return False
