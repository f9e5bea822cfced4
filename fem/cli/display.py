"""Progress and results in the terminal."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskID, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Table

from fem.results.design_tables import TextTable, design_tables
from fem.results.headlines import headlines
from fem.results.reading import Results
from fem.results.verdict import Verdict, reported_stages


@contextmanager
def progress_bars() -> Iterator[Callable[[str, int, int], None]]:
    """One bar for each named piece of work, on standard error."""
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
    )
    tasks: dict[str, TaskID] = {}
    with Progress(*columns, console=Console(stderr=True), refresh_per_second=4) as bars:

        def show(name: str, done: int, total: int) -> None:
            if name not in tasks:
                tasks[name] = bars.add_task(name)
            bars.update(tasks[name], completed=done, total=total)

        yield show


def print_results(results: Results) -> None:
    """The whole run's verdict, each stage after construction, the warnings, and the answer in one line."""
    verdict = Verdict(results.summary)
    stages = {name: results.summary["stages"][name] for name in reported_stages(results.summary)}
    if "kept" in results.summary:
        print(f"Stages kept from the earlier run: {', '.join(results.summary['kept']) or 'none'}.")
    print(f"Verdict: {verdict.words}.")
    print_table([f"movement {verdict.period}", "value", ""], verdict.movements)
    print_table(["limit on", "worst value", "limit", "", "in stage", ""], verdict.limits)
    for table in design_tables(results.summary):
        if table.is_verdict:
            print_text_table(table)
    rows = [
        ("" if number else name, *line)
        for name, stage in stages.items()
        for number, line in enumerate(headlines(stage))
    ]
    print_table(["stage", "result of that stage alone", "value", ""], rows)
    for name, stage in stages.items():
        if reason := stage.get("rigid", {}).get("reason"):
            print(f"Stage {name} has no rigid-body answer. {reason}")
    for note in verdict.notes:
        print(note)
    # Flushed, so that the lines keep their order where both streams go to one file.
    sys.stdout.flush()
    for warning in results.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    if "error" in results.summary:
        print(f"analysis failed: {results.summary['error']}", file=sys.stderr)
    report = results.folder / "report.html"
    print(f"Report: {report}" if report.exists() else f"Results: {results.folder}")
    print(verdict.sentence)


def print_text_table(table: TextTable) -> None:
    """With its title and its notes."""
    print(table.title)
    print_table(table.headings, table.rows)
    for note in table.notes:
        print(note)


def print_table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Nothing, if there are no rows."""
    if not rows:
        return
    table = Table(box=box.SIMPLE_HEAD)
    for heading in headings:
        is_number = heading in ("value", "worst value", "in A", "in B", "B - A", "limit")
        table.add_column(
            heading, justify="right" if is_number else "left", overflow="fold", no_wrap=is_number
        )
    for row in rows:
        table.add_row(*row)
    Console(markup=False, highlight=False, emoji=False).print(table)
