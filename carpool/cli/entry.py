"""Gathers the commands, and turns errors into messages and exit codes."""

import io
import sys
from typing import Annotated

import typer

from carpool.cli import calibrate, check, matrix, plan, serve, settle, solve
from carpool.cli.console import tell
from carpool.cli.flags import with_options
from carpool.errors import CarpoolError, InputError
from carpool.spelling import marked

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
for command in (
    plan.plan,
    plan.demo,
    serve.serve,
    check.check,
    matrix.matrix,
    settle.settle,
    calibrate.calibrate,
    solve.solve,
):
    app.command()(with_options(command))


def _show_version(wanted: bool) -> None:
    """Prints the version and exits, if `--version` was given."""
    if wanted:
        # Slow to import, and no other command needs it.
        from importlib.metadata import version

        print(f"carpool {version('carpool')}")
        raise typer.Exit


@app.callback()
def _carpool(
    _: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Plan shared truck routes for several companies on OpenStreetMap roads."""


def main(arguments: list[str] | None = None) -> None:
    """Runs the command line, and exits with the code of any error after printing it."""
    # A name that the terminal's code page lacks must not end the run.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(arguments, prog_name="carpool")
    except CarpoolError as error:
        text, count = marked(error), len(error.problems)
        tell(f"Error: {text}" if count == 1 else f"{text}\n\n{count} problems to put right.")
        sys.exit(error.exit_code)
    except MemoryError:
        tell("Error: there is not enough memory for this input. Use fewer sites or a smaller road extract.")
        sys.exit(InputError.exit_code)
