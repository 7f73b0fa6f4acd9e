"""Writes to the terminal. Nothing here reads text as markup."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from siltools.pipeline.progress import listening
from siltools.reports.text import printable

STYLES = {
    "pass": "green",
    "provisional": "bold yellow",
    "question": "bold yellow",
    "fail": "bold red",
    "invalid": "bold magenta",
    "error": "bold red",
    "warning": "yellow",
    "note": "cyan",
    **dict.fromkeys(("act", "overdue"), "bold red"),
    **dict.fromkeys(("watch", "late"), "yellow"),
}
# A pipe or a log has no width of its own, and narrow tables would break ids across lines.
_PIPED_WIDTH = 160
_LEAST_COLUMN = 14


def _console(*, stderr: bool = False) -> Console:
    piped = not (sys.stderr if stderr else sys.stdout).isatty()
    width = _PIPED_WIDTH if piped else None
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, width=width)


def say(text: str = "", style: str = "", indent: int = 0) -> None:
    console, line = _console(), Text(printable(text), style)
    if indent and console.is_terminal:
        console.print(Padding(line, (0, 0, 0, indent), expand=False))
    else:
        console.print(Text(" " * indent) + line, soft_wrap=True)


def complain(text: str, label: str = "Error") -> None:
    line = Text.assemble((f"{label}: ", STYLES[label.lower()]), printable(text))
    _console(stderr=True).print(line, soft_wrap=True)


def show_table(
    columns: Sequence[str],
    rows: Iterable[Sequence[str]],
    prose: Sequence[str] = (),
    indent: int = 0,
) -> None:
    """Print a table. Where it is too wide, the ``prose`` columns give way."""
    console = _console()
    cells = [[Text(printable(cell), STYLES.get(cell, "")) for cell in row] for row in rows]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    widths = [max([len(name), *(len(row[i]) for row in cells)]) for i, name in enumerate(columns)]
    if sum(min(widest, _LEAST_COLUMN) + 2 for widest in widths) + indent > console.width:
        _show_stacked(columns, cells, indent)
        return
    for name, widest in zip(columns, widths, strict=True):
        fixed = bool(prose) and name not in prose and widest <= console.width // 4
        table.add_column(Text(printable(name)), overflow="fold", no_wrap=fixed)
    for row in cells:
        table.add_row(*row)
    # Through text, so that no line ends in the spaces that pad its last cell.
    for line in console.render_lines(Padding(table, (0, 0, 0, indent), expand=False), pad=False):
        text = Text.assemble(*((segment.text, segment.style or "") for segment in line))
        text.rstrip()
        console.print(text, soft_wrap=True)


def _show_stacked(columns: Sequence[str], rows: Sequence[Sequence[Text]], indent: int) -> None:
    """Print a line for each cell, where a table would have to cut its figures."""
    for row in rows:
        for place, (name, cell) in enumerate(zip(columns, row, strict=True)):
            if cell:
                say(f"{name}: {cell}" if name else str(cell), indent=indent + 2 * bool(place))


@contextmanager
def progress_bar(*, enabled: bool = True) -> Iterator[None]:
    """Show a run's steps on standard error, where that is a terminal."""
    console = _console(stderr=True)
    columns = (
        SpinnerColumn("line"),
        TextColumn("{task.description}"),
        BarColumn(),
        TimeElapsedColumn(),
    )
    shown = enabled and console.is_terminal
    with Progress(*columns, console=console, transient=True, disable=not shown) as progress:
        bar = progress.add_task("Starting", total=None)

        def update(step: str, done: int, total: int | None) -> None:
            if total:
                # Short of full, or the clock would stop while the results are published.
                label = f"{step}: {done} of {total}"
                progress.update(bar, description=label, completed=done, total=total * 1.05)
            else:
                progress.update(bar, description=step)

        with listening(update):
            yield
