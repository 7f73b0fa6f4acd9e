"""``siltools init``."""

import shutil
from enum import StrEnum
from importlib import resources
from pathlib import Path
from typing import Annotated

import typer

from siltools.cli.options import as_typed, program
from siltools.model.errors import UnusableError


class Form(StrEnum):
    XLSX = "xlsx"
    CSV = "csv"


def examples() -> dict[str, Path]:
    folder = Path(str(resources.files("siltools_data").joinpath("examples")))
    return {path.parent.name: path.parent for path in sorted(folder.glob("*/project.toml"))}


def init(
    directory: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    example: Annotated[
        str | None, typer.Option(metavar="NAME", help=f"One of: {', '.join(examples())}.")
    ] = None,
    form: Annotated[Form, typer.Option("--format", help="The blank template's form.")] = Form.XLSX,
) -> None:
    """Start a project, from a blank template or a copy of an example."""
    from siltools.cli.terminal import say

    if example is not None and example not in examples():
        raise UnusableError(f"There is no example '{example}'. Choose: {', '.join(examples())}.")
    if directory.exists() and (directory.is_file() or any(directory.glob("[!.]*"))):
        raise UnusableError(f"{directory} is not empty, and is left as it is. Name a new folder.")
    directory.mkdir(parents=True, exist_ok=True)
    if example is None:
        from siltools.reports.template import write_template

        write_template(directory, "xlsx" if form is Form.XLSX else "csv")
    else:
        for source in examples()[example].iterdir():
            if source.is_file() and ".duckdb" not in source.name:
                shutil.copyfile(source, directory / source.name)
    say(f"Wrote {directory}: {', '.join(sorted(path.name for path in directory.glob('[!.]*')))}")
    step = "Next:" if example else "Fill in the tables that you have, then:"
    say(f"{step} {program()} {'run' if example else 'check'} {as_typed(directory)}")
