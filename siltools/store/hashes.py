"""The hashes of stored rows. Changing them would fail the audit of every stored run.

A row's hash is the SHA-256 of its columns in the order of their names, each written as
``name:length:text``, with the length in bytes. A null is left out, so a new column changes no hash.
DuckDB works them out, which spares a rerun from loading every row into Python.
"""

import hashlib
from collections.abc import Iterable

from siltools.store.views import Column, View, literal, quoted

_OWNER = Column("_owner", "VARCHAR", "")


def row_hash_sql(view: View) -> str:
    """Return the SQL for the hash, in hexadecimal, of a row with a view's columns and an owner."""
    columns = sorted((_OWNER, *view.columns), key=lambda column: column.name)
    parts = (_counted(_text(quoted(c.name), c.sql_type), f"{c.name}:") for c in columns)
    return f"sha256(concat({', '.join(parts)}))"


def _counted(text: str, label: str = "") -> str:
    # One printf is planned in half the time of three concatenations.
    return f"printf({literal(label + '%d:%s')}, strlen({text}), {text})"


def _text(value: str, sql_type: str) -> str:
    if sql_type.endswith("[]"):
        # In two steps, since within one DuckDB would write each item twice.
        texts = f"list_transform({value}, lambda item: {_text('item', sql_type[:-2])})"
        items = f"list_transform({texts}, lambda item: coalesce({_counted('item')}, '-'))"
        return f"sha256(array_to_string({items}, ''))"
    if sql_type == "DOUBLE":
        # 17 digits name a double exactly in any version of DuckDB. Adding 0 makes -0 into 0.
        return f"printf('%.16e', {value} + 0)"
    return {"BLOB": f"sha256({value})", "VARCHAR": value}.get(sql_type, f"{value}::VARCHAR")


def view_hash(row_hashes: Iterable[str]) -> str:
    """Return the SHA-256 over a view's rows, in any order."""
    return hashlib.sha256("".join(sorted(row_hashes)).encode()).hexdigest()
