"""Prints an explanation."""

from collections.abc import Iterable

from siltools.cli.terminal import say, show_table
from siltools.reports.explanation.parts import Heading, Line, Part


def show_parts(parts: Iterable[Part]) -> None:
    for number, part in enumerate(parts):
        if isinstance(part, Heading):
            say(("\n" if number else "") + part.text, "bold")
        elif isinstance(part, Line):
            say(part.text, indent=2 + 2 * part.depth)
        else:
            show_table(part.columns, part.rows, part.prose, indent=2)
