"""Runs a user's SQL: one SELECT, which can reach nothing but the results."""

import threading
from dataclasses import dataclass
from pathlib import Path

import duckdb

from siltools.model.errors import UnusableError
from siltools.store.connection import reading
from siltools.store.views import Values, literal


@dataclass(frozen=True)
class Limits:
    seconds: float = 10.0
    rows: int = 10_000
    memory: str = "512MB"


@dataclass(frozen=True)
class Answer:
    columns: tuple[str, ...]
    rows: list[Values]
    truncated: bool = False
    """True where there were more rows than the limit."""


def run_query(db: Path, sql: str, limits: Limits | None = None) -> Answer:
    """Return the answer to one SELECT. SQL from a web page must come with ``limits``."""
    with reading(db) as connection:
        if limits:
            connection.execute(f"SET memory_limit = {literal(limits.memory)}; SET threads = 1")
        connection.execute("SET enable_external_access = false; SET lock_configuration = true")
        timer = threading.Timer(limits.seconds if limits else 0, connection.interrupt)
        try:
            statements = connection.extract_statements(sql)
            if len(statements) != 1 or statements[0].type != duckdb.StatementType.SELECT:
                raise UnusableError("Give exactly one SELECT statement: the results are read-only.")
            if limits:
                timer.start()
            cursor = connection.execute(statements[0])
            columns = tuple(description[0] for description in cursor.description)
            if limits is None:
                return Answer(columns, cursor.fetchall())
            rows = cursor.fetchmany(limits.rows + 1)
            return Answer(columns, rows[: limits.rows], len(rows) > limits.rows)
        except duckdb.InterruptException:
            raise UnusableError("The query took too long, and was stopped. Narrow it.") from None
        except duckdb.Error as error:
            raise UnusableError(f"The query failed. {error}") from None
        finally:
            timer.cancel()
