"""The cells of a form that no record took, so that none is lost in silence."""

import re

from siltools.ingest.cells import is_nothing, parse_cell, votings_in
from siltools.ingest.form_columns import is_rate, meaning_of
from siltools.ingest.forms import Form
from siltools.ingest.gates import casts_doubt
from siltools.ingest.grid import Grid, column_letter
from siltools.ingest.harvest import Harvest
from siltools.ingest.layout import is_number
from siltools.ingest.measures import Convention
from siltools.ingest.units import parse_unit
from siltools.ingest.vocabulary import is_known_header
from siltools.model.tables.hazards import Layer

_FIGURE = re.compile(r"[<>≤ ]*[.,]?\d\S*( \S+){0,3}|SIL ?\d|#.*[!?A]", re.IGNORECASE)
_SIDE_FIGURES = re.compile(r"(min|max|low|high|upper|range|page|clause|year|basis)\w*\.?", re.I)
_MAY_BE_MORE = (
    "The cell was not read, and may be a further device or cause. Name each column in a row such "
    "as Subsystem, Tag or Cause; or head a column of remarks with Notes."
)
_NOT_READ = "The cell was not read: a label takes one value. If it counts, give it its own label."


def report_leftovers(grid: Grid, form: Form, harvest: Harvest) -> None:
    """Tell of each filled cell beside a form's labels that is in none of its records."""
    others, label = [], ""
    headed = {c for row in grid.rows for c, text in enumerate(row) if _SIDE_FIGURES.fullmatch(text)}
    for index, row in enumerate(grid.rows):
        label = "".join(row[form.labels :][:1]) or (label if any(row) else "")
        meaning = meaning_of(label.rstrip(": "))
        for column, text in enumerate(row):
            place = index, column
            copied = place in grid.spread or place in grid.merged
            if column == form.labels or place in form.taken or copied or is_nothing(text):
                continue
            if parse_unit(text) or (column < form.labels and re.fullmatch(r"[\d.]+", text)):
                continue
            figure = len(text) < 40 and (_FIGURE.fullmatch(text) or votings_in(text))
            doubt = meaning and meaning.record_type is Layer and casts_doubt(text)
            idle = index in form.worked_out or column in form.remarks or column < form.labels
            labelled = column > form.labels + 1 and is_known_header(row[column - 1])
            stated = meaning and meaning.name.startswith("stated_")
            if not (figure or doubt) or idle or stated or not (meaning or labelled):
                others.append(f"{column_letter(column)}{index + 1}")
                continue
            more = column not in headed and _is_another_rate(label.rstrip(": "), text, row)
            harvest.tell(
                "part_left_out" if more else "cell_not_read",
                _MAY_BE_MORE if more else _NOT_READ,
                grid,
                column_letter=f"{column_letter(column)}{index + 1}",
                typed=str(text),
                input_table=form.header.columns.host.table,
            )
    if others:
        listed = ", ".join(others[:30]) + (f" and {len(others) - 30} more" if others[30:] else "")
        message = f"These cells of the form were taken for remarks or results: {listed}."
        harvest.tell("unused_cells", message, grid)


def _is_another_rate(label: str, text: str, row: list[str]) -> bool:
    """Return whether a cell is a rate, and not the row's own again in another unit."""
    if not is_rate(label) or not (meaning := meaning_of(label)):
        return False
    convention = Convention(meaning.unit, form=meaning.form)
    parsed = parse_cell(text, meaning.field, convention)
    if parsed.value is None:
        return is_number(text)
    others = (parse_cell(cell, meaning.field, convention).value for cell in row if cell != text)
    return parsed.value not in others
