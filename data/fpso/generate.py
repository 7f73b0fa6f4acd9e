"""Puts the made-up plant together."""

import csv
import itertools
from collections.abc import Iterator
from pathlib import Path
from random import Random

from . import extras, logs, requirements
from .handbook import HANDBOOK
from .hardware import element_rows
from .plant import AREAS, LETTERS, TRIPS
from .sharing import with_credits, with_same_valves
from .study import TOLERABLE, Function, TableRow, study_rows

SEED = 61511
PROJECT = f"""\
# A made-up floating production plant. Every tag, hazard, failure rate and log is invented:
# use none of them in a real assessment.
name = "Example FPSO (made-up data)"
mission_time = "15 years"
in_service = {logs.IN_SERVICE}
as_of = {logs.AS_OF}  # without this line, the logs are reviewed to today
"""
ANSWERS = """\
question_id,answer,answered_by,date
Q-7E441EFD,Made up: a prior-use assessment accepts this valve to SIL 2.,Example site,2026-03-02
Q-1D1FAFFE,Made up: a prior-use assessment accepts this pickup to SIL 3.,Example site,2026-03-02
"""
COLUMNS = {
    "sifs": "sif_id description area demand_mode function_type target_pfh mission_time max_str "
    f"{requirements.COLUMNS} {extras.SIF_COLUMNS}",
    "hazop": "scenario_id sif_id node deviation cause cause_tag cause_kind consequence category "
    "severity exposure avoidance demand_rate initiating_frequency modifiers",
    "layers": "scenario_id layer kind tag pfd",
    "elements": "sif_id subsystem voting channel tag device_id test_interval ptc partial_interval "
    "partial_coverage beta mttr",
    "tolerable": "severity frequency",
    "minimum_sil": "function_type sil source",
    **logs.COLUMNS,
}
# Each flaw, and the share of the SIFs of each SIL that have it.
FLAWS = {
    "stretched interval": {1: 0.03, 2: 0.03},
    "single final element": {2: 0.04, 3: 0.2},
    "legacy switch": {2: 0.04},
    "no leak test": {1: 0.02},
    "dependent layer": {1: 0.02, 2: 0.03},
    "not designed": {1: 0.015, 2: 0.015},
    "not studied": {1: 0.015},
    "alarm in the loop": {2: 0.02},
}


def write_plant(directory: Path, sifs: int = 400) -> None:
    """Write a project of so many SIFs. Beyond one plant's worth, the systems are repeated."""
    directory.mkdir(parents=True, exist_ok=True)
    tables: dict[str, list[dict[str, object]]] = {name: [] for name in COLUMNS}
    for function, random in itertools.islice(_functions(), sifs):
        for table, row in _rows(function, random):
            tables[table].append(row)
    tables["elements"] = with_same_valves(tables["elements"])
    tables["layers"] = with_credits(tables["layers"], {row["sif_id"] for row in tables["sifs"]})
    tables |= logs.log_rows(tables["elements"])
    tables["tolerable"] = [{"severity": c, "frequency": f} for c, f in TOLERABLE.items()]
    source = "OLF 070, as quoted by Chang et al. (2015)"
    tables["minimum_sil"] = [{"function_type": "PSD PAHH", "sil": 2, "source": source}]
    for name, rows in tables.items():
        with (directory / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, COLUMNS[name].split(), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
    header, *devices = HANDBOOK.splitlines()
    handbook = [f"{header},source,response_time (s),{extras.COST_COLUMNS}\n"]
    for device in devices:
        name = device.partition(",")[0]
        cells = (device, "made up", requirements.response_time(name), extras.costs(name))
        handbook.append(",".join(map(str, cells)) + "\n")
    for name, text in extras.FILES.items():
        if name != "options" or {row["sif_id"] for row in tables["sifs"]} >= {*extras.DESIGNED}:
            (directory / f"{name}.csv").write_bytes(text.encode())
    (directory / "devices.csv").write_bytes("".join(handbook).encode())
    (directory / "answers.csv").write_bytes(ANSWERS.encode())
    (directory / "project.toml").write_bytes((PROJECT + requirements.SHARED).encode())


def _functions() -> Iterator[tuple[Function, Random]]:
    for plant in itertools.count(1):
        for system, area, equipment in AREAS:
            loops = itertools.count(1000 * plant + 1)
            for index, (name, kind, trains) in enumerate(equipment, 1):
                for train, trip in itertools.product(range(trains), TRIPS[kind]):
                    loop = next(loops)
                    random = Random(f"{SEED}/{system}/{loop}")
                    sil = int(random.choice(trip.sils))
                    shares = [flaw.get(sil, 0.0) for flaw in FLAWS.values()]
                    (flaw,) = random.choices([*FLAWS, ""], [*shares, 1 - sum(shares)])
                    suffix = f"-{train + 1:02}" if kind == "zone" else chr(65 + train)
                    unit = f"{name} {system}-{LETTERS[kind]}-{plant}{index:02}{suffix}"
                    yield Function(system, loop, area, unit, trip, sil, flaw), random


def _rows(function: Function, random: Random) -> Iterator[TableRow]:
    trip = function.trip
    register: dict[str, object] = {
        "sif_id": function.sif_id,
        "description": f"{trip.deviation}, {function.equipment}: {trip.action}",
        "area": function.area,
        "function_type": "PSD PAHH" if trip.code == "PAHH" and function.sil == 2 else "",
        "mission_time": "10 years" if function.sil == 3 else "15 years",
        "max_str": 0.02 if function.sil == 3 else "",
        **requirements.requirements(function),
        **(extras.SIF_COSTS if function.sif_id in extras.DESIGNED else {}),
    }
    if trip.code == "BALL":  # Every start is a demand on a flame-failure trip.
        register |= {"demand_mode": "high", "target_pfh": 5e-7}
    elif function.flaw != "not studied":
        yield from study_rows(function, random)
    yield "sifs", register
    if function.flaw != "not designed":
        for table, row in element_rows(function, random):
            yield table, {**row, "mttr": "24 h" if row["subsystem"] == "final element" else "8 h"}
