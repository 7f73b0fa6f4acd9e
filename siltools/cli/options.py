"""Arguments that several commands share."""

import shlex
import subprocess
import sys
from pathlib import Path
from typing import Annotated

import typer

Project = Annotated[
    Path,
    typer.Argument(
        metavar="PROJECT", help="A folder of tables, a workbook, one table or an Open-PHA study."
    ),
]
NewResults = Annotated[
    Path | None,
    typer.Option(
        "--db", metavar="FILE", help="The results database. Default: in the project's folder."
    ),
]
Results = Annotated[
    Path | None,
    typer.Option(
        "--db",
        metavar="FILE",
        help="The results database, or its folder. Default: results.duckdb here or just below.",
    ),
]
Draws = Annotated[int | None, typer.Option(metavar="N", help="Draws of each uncertain input.")]
Seed = Annotated[int | None, typer.Option(metavar="N", help="Seed of the draws.")]
Dask = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Compute on this Dask scheduler; 'local' starts one."),
]
Verbose = Annotated[bool, typer.Option("--verbose", "-v", help="Show Prefect's log.")]


def results_path(db: Path | None) -> Path:
    """Return the database that a reading command means."""
    from siltools.store.connection import DEFAULT_NAME

    if db is not None:
        return db / DEFAULT_NAME if db.is_dir() else db
    nearby = list(Path().glob(f"*/{DEFAULT_NAME}"))
    if not Path(DEFAULT_NAME).exists() and len(nearby) == 1:
        print(f"Reading {nearby[0]}", file=sys.stderr)
        return nearby[0]
    return Path(DEFAULT_NAME)


def as_typed(path: Path) -> str:
    """Return a path as it would be typed from the current folder."""
    here = Path.cwd()
    short = str(path.relative_to(here) if path.is_relative_to(here) else path)
    return subprocess.list2cmdline([short]) if sys.platform == "win32" else shlex.quote(short)


def program() -> str:
    """Return how to call siltools again, which needs its path where it is not on PATH."""
    import shutil

    return "siltools" if shutil.which("siltools") else as_typed(Path(sys.argv[0]).absolute())
