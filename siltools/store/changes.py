"""Compares two runs: which SIFs moved, and the inputs behind each."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from siltools.model.fields import fold
from siltools.model.results.changes import Change
from siltools.model.results.inputs import SifInput
from siltools.model.results.status import SifStatus
from siltools.store.history import read_rows
from siltools.store.runs import Run, read_run

# Words and labels may change without the result moving.
_NOT_A_RESULT = ("sif_id", "description", "area", "reason")


@dataclass(frozen=True)
class RunState:
    """What of a run is compared."""

    run: Run
    statuses: Sequence[SifStatus]
    inputs: Sequence[SifInput]


def read_state(connection: DuckDBPyConnection, run_id: int) -> RunState:
    return RunState(
        read_run(connection, run_id),
        read_rows(connection, SifStatus, run_id),
        read_rows(connection, SifInput, run_id),
    )


def compare_runs(old: RunState, new: RunState) -> list[Change]:
    """Return a change for each SIF that moved, appeared or went."""
    before = {fold(row.sif_id): row for row in old.statuses}
    after = {fold(row.sif_id): row for row in new.statuses}
    old_inputs, new_inputs = _by_sif(old.inputs), _by_sif(new.inputs)
    general = list(_general_causes(old.run, new.run))
    changes = []
    for key in sorted(before.keys() | after.keys()):
        was, now = before.get(key), after.get(key)
        if _result(was) == _result(now):
            continue
        if was is None or now is None:
            causes = ["new in the project" if now else "no longer in the project"]
        else:
            causes = [*_input_causes(old_inputs[key], new_inputs[key]), *general]
            if now.status == "invalid":
                causes.append(now.reason)
        changes.append(_change(was, now, "; ".join(causes) or "no input changed"))
    return changes


def _result(status: SifStatus | None) -> dict[str, object] | None:
    return {k: v for k, v in vars(status).items() if k not in _NOT_A_RESULT} if status else None


def _change(was: SifStatus | None, now: SifStatus | None, cause: str) -> Change:
    return Change(
        sif_id=next(status.sif_id for status in (now, was) if status),
        old_status=was.status if was else None,
        new_status=now.status if now else None,
        old_pfd=was.pfd_avg if was else None,
        new_pfd=now.pfd_avg if now else None,
        old_pfh=was.pfh if was else None,
        new_pfh=now.pfh if now else None,
        old_target_sil=was.target_sil if was else None,
        new_target_sil=now.target_sil if now else None,
        old_achieved_sil=was.achieved_sil if was else None,
        new_achieved_sil=now.achieved_sil if now else None,
        cause=cause,
    )


_Records = dict[tuple[str, str], dict[str, SifInput]]


def _by_sif(inputs: Iterable[SifInput]) -> dict[str, _Records]:
    found: dict[str, _Records] = defaultdict(lambda: defaultdict(dict))
    for cell in inputs:
        found[fold(cell.sif_id)][cell.input_table, cell.record_key][cell.field] = cell
    return found


def _input_causes(old: _Records, new: _Records) -> Iterator[str]:
    for key in sorted(old.keys() | new.keys()):
        was, now = old.get(key, {}), new.get(key, {})
        name = f"{key[0]} {next(iter((now or was).values())).source_id}"
        if not was or not now:
            values = ", ".join(f"{c.field} {_shown(c)}" for c in (now or was).values() if c.unit)
            yield f"{name} {'added' if now else 'removed'}" + (f" ({values})" if values else "")
            continue
        for field in sorted(was.keys() | now.keys()):
            before, after = _shown(was.get(field)), _shown(now.get(field))
            if before != after:
                yield f"{name}: {field} from {before} to {after}"


def _shown(cell: SifInput | None) -> str:
    return f"{cell.value} {cell.unit}".strip() if cell else "blank"


def _general_causes(old: Run, new: Run) -> Iterator[str]:
    was, now = json.loads(old.settings), json.loads(new.settings)
    for name in sorted(was.keys() | now.keys()):
        if name == "calibration" and was.get(name) != now.get(name):
            yield "the risk graph's calibration changed"
        elif was.get(name) != now.get(name):
            yield f"setting {name} from {was.get(name)} to {now.get(name)}"
    if old.method_hash != new.method_hash:
        yield f"the software changed (siltools {old.version} to {new.version})"
