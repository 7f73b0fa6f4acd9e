"""Compares two runs: which functions moved, and the inputs behind each."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from duckdb import DuckDBPyConnection

from siltools.model.fields import fields_of, fold, value_text
from siltools.model.results.changes import Change
from siltools.model.results.inputs import SifInput
from siltools.model.results.machines import MachineStatus
from siltools.model.results.plant import SifCredit
from siltools.model.results.questions import Question
from siltools.model.results.row import Row
from siltools.model.results.service import LoggedFailure
from siltools.model.results.status import SifStatus
from siltools.model.tables import MACHINE_TABLES, RECORD_TYPES
from siltools.model.tables.register import Sif
from siltools.store.history import read_rows
from siltools.store.runs import Run, read_run

Status: TypeAlias = SifStatus | MachineStatus
_Records: TypeAlias = dict[tuple[str, str], dict[str, SifInput]]

# Words and labels may change without the result moving.
_NOT_A_RESULT = ("sif_id", "function_id", "description", "area", "reason")
# A row of these may stay in its table, and yet no longer be among a function's inputs.
_LOOKED_UP = ("devices", "tolerable", "risk_matrix", "minimum_sil", "machine_devices", "annex_k")
# These reach a verdict only through a rate, which is then told.
_REVIEW_SETTINGS = {"as_of", "review_period", "grace"}
_FAILURES_NAMED = 10
_NUMERIC_FIELDS = {
    (record_type.table, field.name)
    for record_type in RECORD_TYPES
    for field in fields_of(record_type).values()
    if field.numeric
}
_WORDING = {("sifs", name) for name, field in fields_of(Sif).items() if field.wording}


@dataclass(frozen=True)
class RunState:
    """What of a run is compared."""

    run: Run
    statuses: Sequence[Status]
    inputs: Callable[[set[str]], Iterable[SifInput]]
    """Gives the cells of the functions with these ids, so that only those that moved are read."""
    questions: Sequence[Question]
    failures: Sequence[LoggedFailure]
    credits: Sequence[SifCredit]


def stored_state(connection: DuckDBPyConnection, run_id: int) -> RunState:
    """Return the state of a stored run. It reads from the connection for as long as it is used."""
    return RunState(
        read_run(connection, run_id),
        [*read_rows(connection, SifStatus, run_id), *read_rows(connection, MachineStatus, run_id)],
        lambda ids: read_rows(connection, SifInput, run_id, sif_id=ids),
        read_rows(connection, Question, run_id),
        read_rows(connection, LoggedFailure, run_id),
        read_rows(connection, SifCredit, run_id),
    )


def new_state(run: Run, rows: Sequence[Row]) -> RunState:
    """Return the state of a run that is about to be published."""
    by_type: dict[type, list[Any]] = defaultdict(list)
    for row in rows:
        by_type[type(row)].append(row)
    return RunState(
        run,
        by_type[SifStatus] + by_type[MachineStatus],
        lambda ids: [row for row in by_type[SifInput] if row.sif_id in ids],
        by_type[Question],
        by_type[LoggedFailure],
        by_type[SifCredit],
    )


def compare_runs(old: RunState, new: RunState) -> list[Change]:
    """Return a change for each SIF or machine function that moved, appeared or went."""
    before, after = ({_key(row): row for row in state.statuses} for state in (old, new))
    keys = sorted(before.keys() | after.keys())
    asked = _question_causes(old.questions, new.questions)
    moved = [key for key in keys if _has_moved(before.get(key), after.get(key))]
    helpers = _helpers(old.credits, new.credits)
    wanted = {*moved, *(helper for key in moved for helper in helpers[key])}
    old_inputs, new_inputs = (
        _by_function(state.inputs({_id(rows[key]) for key in wanted if key in rows}))
        for state, rows in ((old, before), (new, after))
    )
    general = list(_general_causes(old.run, new.run))
    logged = _log_causes(old.failures, new.failures)
    changes = []
    for key in moved:
        was, now = before.get(key), after.get(key)
        if was is None or now is None:
            causes = ["new in the project" if now else "no longer in the project"]
            if old.run.source_name != new.run.source_name:
                causes.append(f"read from {new.run.source_name}, not from {old.run.source_name}")
        else:
            # A cell that could not be read has no value either.
            nothing = "blank or unreadable" if "invalid" in (was.status, now.status) else "blank"
            causes = list(_input_causes(old_inputs[key], new_inputs[key], nothing))
            for helper, name in helpers[key].items():
                theirs = _input_causes(
                    old_inputs[helper], new_inputs[helper], "blank or unreadable"
                )
                news = [each for each in theirs if not _is_told(each, causes)]
                causes += [f"credited SIF {name}: {each}" for each in news]
            devices = (_relearned(old_inputs[k], new_inputs[k]) for k in (key, *helpers[key]))
            causes += (words for name in sorted(set().union(*devices)) for words in logged[name])
            causes += general
            # Questions come and go with the inputs, and are told where they are the news.
            if not causes or {was.verdict, now.verdict} == {"pass", "provisional"}:
                causes += asked[key[0]]
            if now.status == "invalid":
                causes.append(now.reason)
        changes.append(
            Change(
                sif_id=next(_id(status) for status in (now, was) if status),
                kind=key[1],
                demand_mode=now.demand_mode if isinstance(now, SifStatus) else None,
                cause="; ".join(causes) or "no input changed",
                **{f"old_{name}": value for name, value in _figures(was).items()},
                **{f"new_{name}": value for name, value in _figures(now).items()},
            )
        )
    return changes


def _is_told(cause: str, causes: Sequence[str]) -> bool:
    """A credited SIF may be invalid, so its blank is worded as one that may be unreadable."""
    return cause in causes or cause.replace(" or unreadable", "") in causes


def _helpers(
    old: Sequence[SifCredit], new: Sequence[SifCredit]
) -> dict[tuple[str, str], dict[tuple[str, str], str]]:
    """Return, for each SIF, the id of each SIF that it credits in both runs."""
    kept = {(fold(row.sif_id or ""), fold(row.credited_sif_id)) for row in old}
    found: dict[tuple[str, str], dict[tuple[str, str], str]] = defaultdict(dict)
    for row in sorted(new, key=lambda row: row.credited_sif_id):
        if (pair := (fold(row.sif_id or ""), fold(row.credited_sif_id))) in kept:
            found[pair[0], "sif"][pair[1], "sif"] = row.credited_sif_id
    return found


def _id(status: Status) -> str:
    return status.sif_id if isinstance(status, SifStatus) else status.function_id


def _key(status: Status) -> tuple[str, str]:
    return fold(_id(status)), "sif" if isinstance(status, SifStatus) else "machine"


def _has_moved(was: Status | None, now: Status | None) -> bool:
    """A risk ratio that only appears is no news, as a run of format 1 has none."""
    if isinstance(was, SifStatus) and isinstance(now, SifStatus) and was.open_questions is None:
        now = replace(now, risk_ratio=None)
    return _result(was) != _result(now)


def _result(status: Status | None) -> dict[str, object] | None:
    if status is None:
        return None
    result = {name: value for name, value in vars(status).items() if name not in _NOT_A_RESULT}
    return result | {"open_questions": status.open_questions or 0}


def _figures(status: Status | None) -> dict[str, Any]:
    if status is None:
        return {}
    figures = {"status": status.status, "pfh": status.pfh, "achieved_sil": status.achieved_sil}
    figures["open_questions"] = status.open_questions
    if isinstance(status, SifStatus):
        return {**figures, "pfd": status.pfd_avg, "target_sil": status.target_sil}
    return {**figures, "required_pl": status.required_pl, "achieved_pl": status.achieved_pl}


def _question_causes(old: Sequence[Question], new: Sequence[Question]) -> dict[str, list[str]]:
    """Return what became of each function's questions, by its folded id."""
    was, now = ({(fold(r.sif_id or ""), r.question_id): r for r in rows} for rows in (old, new))
    causes: dict[str, list[str]] = defaultdict(list)
    for key in sorted(was.keys() | now.keys()):
        before, after = was.get(key), now.get(key)
        open_before, open_now = (bool(row and row.answer is None) for row in (before, after))
        if open_before != open_now and (row := after or before):
            fate = f"answered by {row.answered_by}" if after else "no longer arises"
            causes[key[0]].append(
                f"question {key[1]} ({row.code}) {'is open' if open_now else fate}"
            )
    return causes


def _log_causes(old: Sequence[LoggedFailure], new: Sequence[LoggedFailure]) -> dict[str, list[str]]:
    """Return the logged failures that came or went, by their device's folded id."""

    def named(rows: Sequence[LoggedFailure]) -> dict[tuple[str, str], None]:
        return {(fold(row.device_id or ""), row.words): None for row in rows[::-1] if row.counts}

    was, now = named(old), named(new)
    causes: dict[str, list[str]] = defaultdict(list)
    for these, others, lead in (
        (now, was, "tests: "),
        (was, now, "tests: it no longer counts that "),
    ):
        for device, words in (key for key in these if key not in others):
            causes[device].append(lead + words)
    for own in causes.values():
        if (more := len(own) - _FAILURES_NAMED) > 0:
            own[_FAILURES_NAMED:] = [f"{more:,} more in logged_failures"]
    return causes


def _relearned(old: _Records, new: _Records) -> set[str]:
    """Return the folded ids of the devices whose updated rate moved."""

    def rates(records: _Records) -> set[tuple[str, str]]:
        cells = (own.get("updated_lambda_du") for own in records.values())
        return {(fold(cell.source_id), cell.value) for cell in cells if cell}

    return {name for name, _ in rates(old) ^ rates(new)}


def _by_function(inputs: Iterable[SifInput]) -> dict[tuple[str, str], _Records]:
    found: dict[tuple[str, str], _Records] = defaultdict(lambda: defaultdict(dict))
    for cell in (cell for cell in inputs if (cell.input_table, cell.field) not in _WORDING):
        kind = "machine" if cell.input_table in MACHINE_TABLES else "sif"
        found[fold(cell.sif_id), kind][cell.input_table, cell.record_key][cell.field] = cell
    return found


def _input_causes(old: _Records, new: _Records, nothing: str) -> Iterator[str]:
    old, new = _differing(old, new), _differing(new, old)
    old = _with_swaps_matched(old, new)
    for key in sorted(old.keys() | new.keys()):
        was, now = old.get(key, {}), new.get(key, {})
        name = f"{key[0]} {next(iter((now or was).values())).source_id}"
        if not was or not now:
            figures = (cell for _, cell in sorted((now or was).items()) if _is_figure(cell))
            values = ", ".join(f"{cell.field} {_shown(cell)}" for cell in figures)
            came, went = (
                ("now used", "no longer used") if key[0] in _LOOKED_UP else ("added", "removed")
            )
            yield f"{name} {came if now else went}" + (f" ({values})" if values else "")
            continue
        for field in sorted((was.keys() | now.keys()) - _only_updated(was, now)):
            before, after = (_shown(c[field]) if field in c else nothing for c in (was, now))
            if before != after:
                yield f"{name}: {field} from {before} to {after}"


def _only_updated(was: dict[str, SifInput], now: dict[str, SifInput]) -> set[str]:
    """A rate that moved by its update alone is told as that, and not as two distributions."""
    typed = {cell and cell.typed for cell in (was.get("lambda_du"), now.get("lambda_du"))}
    updated = {c and c.value for c in (was.get("updated_lambda_du"), now.get("updated_lambda_du"))}
    return {"lambda_du"} if len(typed) == 1 and len(updated) > 1 else set()


def _differing(records: _Records, others: _Records) -> _Records:
    """Drop the records that the other run has too, and number the remaining namesakes afresh.

    Namesakes are numbered by their values, so a new field record may take an old one's key.
    """

    def content(key: tuple[str, str], cells: dict[str, SifInput]) -> tuple[str, ...]:
        values = sorted(f"{field}={cell.value}" for field, cell in cells.items())
        return key[0], re.sub(r"#\d+$", "", key[1]), *values

    spare = Counter(content(key, cells) for key, cells in others.items())
    found: _Records = {}
    for key, cells in sorted(records.items()):
        table, name, *_ = same = content(key, cells)
        spare[same] -= 1
        if spare[same] < 0:
            while (table, name) in found:
                name += "#"
            found[table, name] = cells
    return found


def _with_swaps_matched(old: _Records, new: _Records) -> _Records:
    """Give an element whose device was swapped its new key, which ends with the device."""

    def slots(keys: Iterable[tuple[str, str]]) -> dict[str, tuple[str, str]]:
        found = [(key[1].rpartition("/")[0], key) for key in keys if key[0] == "elements"]
        counts = Counter(slot for slot, _ in found)
        return {slot: key for slot, key in found if counts[slot] == 1}

    went, came = slots(old.keys() - new.keys()), slots(new.keys() - old.keys())
    renamed = {key: came[slot] for slot, key in went.items() if slot in came}
    return {renamed.get(key, key): cells for key, cells in old.items()}


def _is_figure(cell: SifInput) -> bool:
    return bool(cell.unit) or (cell.input_table, cell.field) in _NUMERIC_FIELDS


def _shown(cell: SifInput) -> str:
    return f"{cell.value} {cell.unit}".strip()


def _general_causes(old: Run, new: Run) -> Iterator[str]:
    was, now = json.loads(old.settings), json.loads(new.settings)
    for name in sorted((was.keys() & now.keys()) - _REVIEW_SETTINGS):
        if name == "calibration" and was.get(name) != now.get(name):
            yield "the risk graph's calibration changed"
        elif was.get(name) != now.get(name):
            unit = " h" if name in ("mission_time", "mttr") else ""
            before, after = (value_text(run.get(name)) or "blank" for run in (was, now))
            yield f"setting {name} from {before}{unit} to {after}{unit}"
    if old.method_hash != new.method_hash:
        yield f"the software changed (siltools {old.version} to {new.version})"
