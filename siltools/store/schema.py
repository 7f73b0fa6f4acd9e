"""Creates the tables and the commented views.

A stored row holds from ``_first_run`` to ``_last_run``, which is null while it is current, so a
result that does not change is stored once however many runs show it.
"""

from collections.abc import Iterator, Sequence

from duckdb import DuckDBPyConnection

from siltools.store.runs import Run
from siltools.store.views import Column, View, all_views, columns_of, literal, quoted

_BOOKKEEPING = (
    Column("_row_id", "BIGINT", "Names the stored row"),
    Column("_first_run", "BIGINT", "The first run that shows the row"),
    Column("_last_run", "BIGINT", "The last run that shows it; null while it is current"),
    Column("_owner", "VARCHAR", "The function whose calculation made it, if one did"),
)
_RUN_ID = Column("run_id", "BIGINT", "The run")


def stored_tables() -> dict[str, tuple[Column, ...]]:
    """Return the columns of each table in the schema ``stored``."""
    tables = {view.table: (*_BOOKKEEPING, *view.columns) for view in all_views().values()}
    return {**tables, "runs": columns_of(Run)}


def create_schema(connection: DuckDBPyConnection, version: int) -> None:
    """Bring a database to this release's tables and views. Nothing that it holds is removed."""
    statements = [f"CREATE SCHEMA IF NOT EXISTS {name}" for name in ("stored", "history", "inputs")]
    present = set(
        connection.execute(
            "SELECT table_name, column_name FROM duckdb_columns() "
            "WHERE database_name = current_database() AND schema_name = 'stored'"
        ).fetchall()
    )
    for table, columns in stored_tables().items():
        missing = [
            f"{quoted(c.name)} {c.sql_type}" for c in columns if (table, c.name) not in present
        ]
        if len(missing) == len(columns):
            statements.append(f"CREATE TABLE stored.{quoted(table)} ({', '.join(missing)})")
        else:
            statements += [f"ALTER TABLE stored.{quoted(table)} ADD {new}" for new in missing]
    statements += [
        "CREATE OR REPLACE TABLE stored.siltools_format (version BIGINT)",
        f"INSERT INTO stored.siltools_format VALUES ({version})",
    ]
    connection.execute(";\n".join(statements))
    create_views(connection)


def create_views(connection: DuckDBPyConnection) -> None:
    statements = [sql for view in all_views().values() for sql in _view_statements(view)]
    runs = f"SELECT {', '.join(c.name for c in columns_of(Run))} FROM stored.runs ORDER BY run_id"
    for name in ("runs", "history.runs"):
        statements += _commented(name, runs, Run.__doc__ or "", columns_of(Run))
    connection.execute(";\n".join(statements))


def _view_statements(view: View) -> Iterator[str]:
    order = ", ".join(quoted(name) for name in view.row_type.order if name in view.names)
    order = f"{order}, _row_id" if order else "_row_id"
    latest = (
        f"SELECT {view.select_list} FROM {view.stored} WHERE _last_run IS NULL ORDER BY {order}"
    )
    yield from _commented(view.name, latest, view.comment, view.columns)
    history = (
        f"SELECT r.run_id, {view.select_list} FROM {view.stored} "
        "JOIN (SELECT run_id FROM stored.runs) AS r "
        "ON r.run_id >= _first_run AND r.run_id <= coalesce(_last_run, 9223372036854775807)"
    )
    comment = f"{view.comment} For every run."
    yield from _commented(f"history.{view.table}", history, comment, (_RUN_ID, *view.columns))


def _commented(name: str, select: str, comment: str, columns: Sequence[Column]) -> Iterator[str]:
    path = ".".join(map(quoted, name.split(".")))
    yield f"CREATE OR REPLACE VIEW {path} AS {select}"
    yield f"COMMENT ON VIEW {path} IS {literal(comment)}"
    for column in columns:
        yield f"COMMENT ON COLUMN {path}.{quoted(column.name)} IS {literal(column.comment)}"
