"""The `coldbridge` command, and how its failures become exit statuses."""

import atexit
import gc
import io
import os
import sys
from typing import Annotated

import typer

from ..support.errors import ColdbridgeError, InputError
from . import drawings, models, series, validate, variants
from .terminal import complain

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    variants.variants,
    models.solve,
    models.check,
    series.steps,
    series.cylinder,
    validate.validate,
):
    app.command()(command)
app.command("import")(drawings.import_drawing)
app.command()(drawings.export)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print("coldbridge", version("coldbridge"))
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Print the version."
        ),
    ] = False,
) -> None:
    """Steady 2-D heat conduction in building details, with the error stated.

    Exit status: 0 computed, 1 could not compute, 2 bad input, 3 a failed check under --strict.
    """


def main() -> None:
    # Our own threads use the cores; BLAS's would only slow the start and fight them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Searching the imported libraries for garbage, on the way in and out, takes a third of a run.
    gc.set_threshold(200_000, 5)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A pipe on Windows has a legacy code page, which holds neither ψ nor λ.
            stream.reconfigure(
                encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace"
            )
    try:
        app(prog_name="coldbridge")
    except ColdbridgeError as error:
        complain(error.message)
        sys.exit(2 if isinstance(error, InputError) else 1)
