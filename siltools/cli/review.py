"""``siltools review``."""

import os
from pathlib import Path
from typing import Annotated

import typer

from siltools.model.errors import UnusableError


def review(
    project: Annotated[
        Path, typer.Argument(metavar="PROJECT", help="A project's folder. It need not exist yet.")
    ],
    port: Annotated[int, typer.Option(metavar="N", min=1, max=65535, help="The port.")] = 8502,
) -> None:
    """Add files, correct how they are read, answer questions and run, all in a browser.

    It listens on 127.0.0.1 only, and never changes a workbook.
    """
    from siltools.cli.dashboard import serve_pages
    from siltools.ingest.snapshot import LAYOUT_FILE, PROJECT_FILE, TABLE_SUFFIXES
    from siltools.review import PROJECT_VARIABLE
    from siltools.store.connection import DEFAULT_NAME

    path = project.absolute()
    path = path.parent if path.name in (PROJECT_FILE, LAYOUT_FILE) else path
    if not path.exists() and path.suffix.lower() in TABLE_SUFFIXES:
        raise UnusableError(f"There is no {project}. Check the path, or name a folder to start in.")
    db = (path.parent if path.is_file() else path).resolve() / DEFAULT_NAME
    os.environ[PROJECT_VARIABLE] = str(path)
    greeting = f"Open that address in a browser to work on {path}."
    serve_pages("review.py", db, "127.0.0.1", port, "Review", greeting)
