"""The ``siltools`` command. Each command imports what it needs when it runs, so help is quick."""

import atexit
import gc
import io
import os
import sys

import typer

import siltools
from siltools.cli import (
    assess,
    check,
    due,
    explain,
    layout,
    optimise,
    plant,
    questions,
    report,
    results,
    review,
    serve,
    start,
    status,
)
from siltools.model.errors import UnusableError
from siltools.pipeline.garbage import collect_garbage_rarely

UNUSABLE = 2

app = typer.Typer(
    help="Target SIL, achieved SIL and their uncertainty, from the registers you already keep.",
    epilog="Start with: siltools init plant --example fpso, then: siltools run plant",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    start.init,
    review.review,
    check.check,
    layout.layout,
    assess.run,
    questions.questions,
    due.due,
    serve.dashboard,
    optimise.optimise,
    explain.explain,
    status.status,
    plant.bypass,
    plant.export,
    results.query,
    results.diff,
    results.audit,
    report.report,
    serve.schedule,
):
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"siltools {siltools.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(
        False, "--version", callback=_print_version, is_eager=True, help="Show the version."
    ),
) -> None:
    pass


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # Windows writes a redirected stream in a code page that has no λ or β.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    collect_garbage_rarely(short_lived="run" in sys.argv[1:2])
    # A thread that waits on DuckDB or a worker needs Python's lock often, and only briefly.
    sys.setswitchinterval(2e-4)
    # Tracing the dependencies' objects once more would add a second to every exit.
    atexit.register(gc.freeze)
    try:
        app()
    except Exception as error:
        if os.environ.get("SILTOOLS_DEBUG"):
            raise
        from siltools.cli.terminal import complain

        if isinstance(error, UnusableError | OSError):
            complain(str(error))
        else:
            complain(
                f"siltools itself failed ({type(error).__name__}: {error}).\n"
                "Set SILTOOLS_DEBUG=1 and repeat the command to see where."
            )
        sys.exit(UNUSABLE)
