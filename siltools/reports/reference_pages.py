"""Writes the manual's reference pages from the definitions that the code itself uses.

``make docs`` runs it, and a test fails where the pages are out of date.
"""

import inspect
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from siltools.model.codes import areas
from siltools.model.fields import Field, Kind, fields_of
from siltools.model.tables import RECORD_TYPES
from siltools.reports.queries import AUDIT_QUERIES
from siltools.store.runs import Run
from siltools.store.views import Column, all_views, columns_of

_GENERATED = "<!-- Written by `make docs` from the definitions in the code. -->"
_ALIASES_SHOWN = 4
_KINDS = {
    Kind.TEXT: "text",
    Kind.ID: "id",
    Kind.ID_LIST: "ids",
    Kind.FLAG: "yes or no",
    Kind.DATE: "date",
    Kind.INTEGER: "whole number",
    Kind.SIL: "0 to 4",
    Kind.VOTING: "MooN",
    Kind.RATING: "class or number",
    Kind.SHARE: "fraction or %",
    Kind.PROBABILITY: "0 to 1",
}


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = (header, ["---"] * len(header), *rows)
    return "\n".join(f"| {' | '.join(map(_cell, line))} |" for line in lines)


def _cell(text: str) -> str:
    return text.replace("|", "\\|").replace("<", "&lt;")


def _summary(definition: object) -> str:
    return " ".join(inspect.cleandoc(definition.__doc__ or "").split())


def _holds(field: Field) -> str:
    kind = ", ".join(field.choices) or _KINDS.get(field.kind) or field.unit or "number"
    return kind + (" ~" if field.uncertain else "")


def input_reference() -> Iterator[str]:
    yield "# Input reference"
    yield (
        "Every table is optional. `*` marks a required column, and `~` one whose cells may hold a "
        "distribution. A bare number is in the unit shown. Only the first few of a column's other "
        "headers are listed: `siltools check` shows how yours were read. For cells, layouts and "
        "`project.toml`, see [your own spreadsheets](spreadsheets.md) and [settings](settings.md)."
    )
    for kind in RECORD_TYPES:
        rows = (
            (
                f"`{name}`{'*' * field.required}",
                _holds(field),
                field.meaning,
                "; ".join(field.aliases[:_ALIASES_SHOWN]),
            )
            for name, field in fields_of(kind).items()
        )
        yield from (f"## {kind.table}", _summary(kind))
        yield _table(("Column", "Holds", "Meaning", "Other headers"), rows)


def _columns(columns: Iterable[Column]) -> str:
    rows = ((f"`{column.name}`", column.sql_type, column.comment) for column in columns)
    return _table(("Column", "Type", "Meaning [unit]"), rows)


def data_dictionary() -> Iterator[str]:
    views = {name: view for name, view in all_views().items() if "." not in name}
    yield "# Data dictionary"
    yield (
        "Each view shows the latest run. `history.<view>` shows every run, with `run_id`. The "
        "schema `inputs` has the [input tables](input-reference.md) as they were understood, with "
        "the same added columns as `device_rates`; their history is `history.<table>`. The "
        "database holds these texts too, as comments. The schema `stored` is private."
    )
    yield _table(
        ("View", "Holds"),
        [
            *((f"[{name}](#{name})", view.comment) for name, view in views.items()),
            ("[runs](#runs)", _summary(Run)),
        ],
    )
    for name, view in views.items():
        yield from (f"## {name}", _columns(view.columns))
    yield from ("## runs", _columns(columns_of(Run)))


def findings() -> Iterator[str]:
    yield "# Findings"
    yield (
        "These are the codes of the views `findings` and `questions`. An **error** makes the "
        "functions that rest on its row invalid. A [**question**](questions.md) could turn a pass "
        "into a fail, and has the severity `warning` in `findings`. A **warning** is read on the "
        "safe side, cannot change a verdict, or has a question beside it where it can. A **note** "
        "records a default or an aside."
    )
    for title, codes in areas().items():
        yield f"## {title.rstrip('.')}"
        yield _table(
            ("Code", "Level", "Meaning"), ((f"`{c.name}`", c.level, c.meaning) for c in codes)
        )


def audit_queries() -> Iterator[str]:
    yield "# Queries for auditors"
    yield (
        'Run them with `siltools query "SQL"`, on the dashboard\'s SQL page, or in any DuckDB '
        "client. The [data dictionary](data-dictionary.md) explains each column."
    )
    for number, query in enumerate(AUDIT_QUERIES, 1):
        yield from (f"## {number}. {query.question}", f"```sql\n{query.sql}\n```")


def reference_pages() -> dict[str, str]:
    """Return each page's Markdown, by its file's name."""
    pages = {
        "input-reference.md": input_reference(),
        "data-dictionary.md": data_dictionary(),
        "findings.md": findings(),
        "audit-queries.md": audit_queries(),
    }
    return {name: "\n\n".join([_GENERATED, *parts]) + "\n" for name, parts in pages.items()}


if __name__ == "__main__":
    for file, text in reference_pages().items():
        Path(sys.argv[1], file).write_text(text, encoding="utf-8", newline="\n")
