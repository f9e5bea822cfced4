"""The `quayfem` command: a thin shell over the Python API.

Each module of `fem.cli.commands` is one command: its function `command` is offered under the module's
name. Those modules import the rest of the package inside that function, so that `--help` is quick.
"""

import importlib
import io
import logging
import pkgutil
import sys
from typing import Annotated

import typer

from fem.cli import commands
from fem.cli.options import Verbose
from fem.errors import OUT_OF_MEMORY, AnalysisError, InputError

BAD_INPUT = 2
FAILED_ANALYSIS = 3
INTERRUPTED = 130


def build_app() -> typer.Typer:
    """Gather every command into one application."""
    app = typer.Typer(
        help="Finite elements for quay walls, breakwaters and seabeds.",
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_options)
    for module in pkgutil.iter_modules(commands.__path__):
        app.command(module.name)(importlib.import_module(f"{commands.__name__}.{module.name}").command)
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"quayfem {version('quayfem')}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
    verbose: Verbose = False,
) -> None:
    """The options that come before a command."""


def main() -> None:
    """Run the command line, and turn each kind of failure into its message and exit status."""
    for stream in (sys.stdout, sys.stderr):
        # Windows would write to a pipe or a file in its own code page, which no model file may be in.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        build_app()(prog_name="quayfem")
    except InputError as error:
        _fail(f"error: {error}", BAD_INPUT)
    except AnalysisError as error:
        _fail(f"analysis failed: {error}", FAILED_ANALYSIS)
    except OSError as error:
        _fail(f"error: {error}", FAILED_ANALYSIS)
    except MemoryError:
        _fail(f"analysis failed: {OUT_OF_MEMORY}", FAILED_ANALYSIS)
    except KeyboardInterrupt:
        _fail("interrupted", INTERRUPTED)


def _fail(message: str, status: int) -> None:
    logging.getLogger("quayfem").debug("where it happened:", exc_info=True)
    print(message, file=sys.stderr)
    sys.exit(status)
