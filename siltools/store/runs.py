"""The record of each run, chained by hash to the one before."""

import dataclasses
import hashlib
import json
from dataclasses import dataclass
from datetime import date, datetime

from duckdb import DuckDBPyConnection

from siltools.model.errors import UnusableError
from siltools.model.results.row import output


@dataclass(frozen=True, kw_only=True)
class Run:
    """Every run that was published."""

    run_id: int = output("1, 2, ...", 0)
    started_at: datetime = output("When the run started [UTC]")
    project: str = output("The project's name")
    source_name: str = output("The name of the project's folder or file")
    input_hash: str = output("SHA-256 over the files that were read")
    version: str = output("The version of siltools")
    method_hash: str = output("SHA-256 over the code and data of siltools that compute results")
    seed: int = output("The seed of the draws")
    draws: int = output("Draws of each uncertain input")
    settings: str = output("All settings as they applied, as JSON")
    overrides: str = output("The settings that the call overrode, as JSON")
    packages: str = output("The versions of Python and the packages, as JSON")
    runner: str = output("direct, prefect or dask")
    sifs_computed: int = output("SIFs and machine functions that were computed")
    sifs_reused: int = output("Those whose results were kept from the run before")
    exit_status: int = output("0, or 1 where some rows were bad")
    project_path: str | None = output("Where the project was; null before format 2", None)
    database_path: str | None = output("Where this database was; null before format 2", None)
    as_of: date | None = output("The day to which the logs were reviewed; null with none", None)
    view_hashes: str = output("SHA-256 over each view's rows in this run, as JSON", "")
    previous_hash: str = output("run_hash of the run before; empty for the first", "")
    run_hash: str = output("SHA-256 over all other columns of this row", "")

    @property
    def follows_today(self) -> bool:
        """Whether it has logs and no fixed ``as_of``, so that another day gives other results."""
        return self.as_of is not None and not json.loads(self.settings).get("as_of")

    @property
    def overrides_to_repeat(self) -> dict[str, int | str]:
        """The overrides that give these results again, on any day."""
        day = {"as_of": self.as_of.isoformat()} if self.as_of else {}
        return {**json.loads(self.overrides), **day}

    def computed_hash(self) -> str:
        """Return what ``run_hash`` must be. Nulls are left out, so a new column changes none."""
        content = {k: v for k, v in dataclasses.asdict(self).items() if v is not None}
        del content["run_hash"]
        text = json.dumps(content, sort_keys=True, default=lambda when: when.isoformat())
        return hashlib.sha256(text.encode()).hexdigest()


_NAMES = [field.name for field in dataclasses.fields(Run)]


def read_runs(connection: DuckDBPyConnection) -> list[Run]:
    """Return every run, oldest first."""
    return _select(connection, "ORDER BY run_id")


def read_run(connection: DuckDBPyConnection, run_id: int | None = None) -> Run:
    """Return one run; by default the latest."""
    where = "" if run_id is None else f"WHERE run_id = {int(run_id)}"
    if runs := _select(connection, f"{where} ORDER BY run_id DESC LIMIT 1"):
        return runs[0]
    if latest := _select(connection, "ORDER BY run_id DESC LIMIT 1"):
        raise UnusableError(f"There is no run {run_id}. The runs are 1 to {latest[0].run_id}.")
    raise UnusableError("The database holds no run yet. Make one with: siltools run PROJECT")


def append_run(connection: DuckDBPyConnection, run: Run) -> None:
    marks = ", ".join("?" * len(_NAMES))
    sql = f"INSERT INTO stored.runs ({', '.join(_NAMES)}) VALUES ({marks})"
    connection.execute(sql, dataclasses.astuple(run))


def _select(connection: DuckDBPyConnection, clause: str) -> list[Run]:
    rows = connection.execute(f"SELECT {', '.join(_NAMES)} FROM stored.runs {clause}").fetchall()
    return [Run(**dict(zip(_NAMES, row, strict=True))) for row in rows]
