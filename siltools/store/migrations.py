"""Numbered changes to the database's format.

Any change to a stored table needs a new number. New tables and columns need nothing more, since
``create_schema`` adds them, and a null column leaves every hash as it was. A change of any other
kind needs its statements here, and must leave the hashes of earlier runs valid.
"""

from duckdb import DuckDBPyConnection

from siltools.store.schema import create_schema

MIGRATIONS: dict[int, tuple[str, ...]] = {
    1: (),
    2: (),
}
"""The statements that lead to each version from the one before."""


def format_version() -> int:
    return max(MIGRATIONS)


def migrate(connection: DuckDBPyConnection, stored_version: int) -> None:
    """Bring a database up to date. Version 0 is a new, empty one."""
    if stored_version == format_version():
        return
    if stored_version:
        for version in range(stored_version + 1, format_version() + 1):
            for statement in MIGRATIONS[version]:
                connection.execute(statement)
    create_schema(connection, format_version())
