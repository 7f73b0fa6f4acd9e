"""Makes up six years of the plant's logs: mostly as planned, with a few stories in them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta
from random import Random
from typing import TypeAlias

IN_SERVICE, AS_OF = date(2020, 4, 1), date(2026, 4, 1)
COLUMNS = {
    "tests": "date sif_id tag kind result restored work_order",
    "demands": "sif_id date kind result",
    "bypasses": "sif_id tag start end reason approved_by",
}
Cells: TypeAlias = dict[str, object]
# The failures in six years. The butterfly valves stick; all else is a little under the handbook.
_FAILURES = {"XV-BUTTERFLY": 5, "XV-BALL": 7, "SOV-3WAY": 3, "GD-IR": 2}
# Each SIF whose last test was put off, and by how many days it is late.
_PUT_OFF = {"20-PAHH-1006": 140, "20-PALL-1007": 140, "20-LAHH-1008": 140, "23-LAHH-1002": 19}
_MANAGER, _SUPERVISOR = "Installation manager", "Shift supervisor"
_BYPASSES = (
    (
        "20-LAHH-1003",
        "",
        "2023-08-07 07:30",
        "2023-08-27 16:00",
        "Left on after a start-up",
        _MANAGER,
    ),
    ("", "20-PT-1011B", "2026-03-09 14:10", "", "Seal leaks; the spare is on order", _MANAGER),
    ("", "23-LT-1003A", "2024-02-12 08:00", "2024-02-15 11:00", "Probe fouled", _SUPERVISOR),
    ("20-PALL-1012", "", "2025-05-19 06:00", "2025-05-19 09:30", "Start-up", _SUPERVISOR),
    ("13-PALL-1002", "", "2022-10-03 05:00", "2022-10-03 07:00", "Start-up", _SUPERVISOR),
)
_DEMANDS = (
    *(("23-PAHH-1001", day, "real", "pass") for day in ("2023-01-17", "2023-11-02", "2024-06-25")),
    *(("23-PAHH-1001", day, "real", "pass") for day in ("2025-02-08", "2025-12-14")),
    ("20-LAHH-1013", "2024-09-11", "real", "fail"),
    ("20-PAHH-1001", "2022-03-22", "spurious", "pass"),
    ("20-LALL-1009", "2020-07-30", "real", "pass"),
    ("13-PAHH-1003", "2025-01-06", "spurious", "pass"),
)


def log_rows(elements: Sequence[Mapping[str, object]]) -> dict[str, list[Cells]]:
    """Return the three logs of the SIFs that have these elements."""
    sifs: dict[str, list[Mapping[str, object]]] = defaultdict(list)
    for row in elements:
        sifs[str(row["sif_id"])].append(row)
    proofs = {name: _proof_days(name, rows) for name, rows in sifs.items()}
    tests = [test for name, rows in sifs.items() for test in _tests(name, rows, proofs[name])]
    tests += _failures(elements, proofs)
    tests.sort(key=lambda test: str(test["date"]))
    known = {*sifs, *(str(row["tag"]) + twin for row in elements for twin in "AB")}
    bypasses = (row for row in _BYPASSES if (row[0] or row[1]) in known)
    demands = (row for row in _DEMANDS if row[0] in known)
    return {
        "tests": [{**test, "work_order": 400_001 + n} for n, test in enumerate(tests)],
        "demands": [_cells("demands", row) for row in demands],
        "bypasses": [_cells("bypasses", row) for row in bypasses],
    }


def _cells(table: str, row: Sequence[object]) -> Cells:
    return dict(zip(COLUMNS[table].split(), row, strict=True))


def _days(interval: object) -> int:
    return int(str(interval).split()[0]) * 730 // 24


def _proof_days(name: str, rows: Sequence[Mapping[str, object]]) -> list[date]:
    """The whole loop is tested at once, each time a little before it is due."""
    random, interval = Random(f"tests/{name}"), min(_days(row["test_interval"]) for row in rows)
    ago = interval + _PUT_OFF[name] if name in _PUT_OFF else random.randint(1, interval)
    days = [AS_OF - timedelta(ago)]
    while (days[-1] - IN_SERVICE).days > interval:
        days.append(days[-1] - timedelta(interval - random.randint(0, 12)))
    return [day for day in days[::-1] if day > IN_SERVICE]


def _tests(name: str, rows: Sequence[Mapping[str, object]], proofs: list[date]) -> Iterator[Cells]:
    yield from ({"date": day, "sif_id": name, "kind": "proof", "result": "pass"} for day in proofs)
    for row in (row for row in rows if row.get("partial_interval")):
        step = _days(row["partial_interval"])
        for first, last in zip([IN_SERVICE, *proofs], [*proofs, AS_OF], strict=True):
            for days in range(step, (last - first).days - 3 * (last < AS_OF), step):
                day = first + timedelta(days)
                yield {"date": day, "tag": row["tag"], "kind": "partial", "result": "pass"}


def _failures(
    elements: Sequence[Mapping[str, object]], proofs: Mapping[str, list[date]]
) -> Iterator[Cells]:
    for device, count in _FAILURES.items():
        random, rows = (
            Random(f"failures/{device}"),
            [r for r in elements if r["device_id"] == device],
        )
        for row in random.sample(rows, min(count, len(rows) // 3)):
            day = random.choice(proofs[str(row["sif_id"])])
            twin = "A" * (row["voting"] != "1oo1" and str(row["tag"])[-1].isdigit())
            restored = day + timedelta(random.randint(1, 2))
            failure = {"tag": f"{row['tag']}{twin}", "kind": "proof", "result": "fail"}
            yield {"date": day, **failure, "restored": restored}
