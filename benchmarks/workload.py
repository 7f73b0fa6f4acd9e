"""The project that speed is measured on. It is seeded, and all of it is made up.

Each SIF has three subsystems drawn from a handbook of 120 devices, every one with an uncertain
rate and an uncertain proof-test coverage. Two valves in five get partial tests of uncertain
coverage. Each SIF has a LOPA in which the cause, two layers and the tolerable frequency are
uncertain. With ``sharing``, every item has a tag and all SIFs have one logic solver. Of each 40
SIFs, one credits the next four, two credit the next and close its valve, and two have a sensor of
their own as cause. Each SIF keeps its own rows, which contradict each other on what they share,
unless they are ``agreeing``: then the solver is one 1oo2 pair. With ``unlike``, every second SIF
has two unlike valves, tested in turn.
``python benchmarks/workload.py DIRECTORY [SIFS]`` writes it.
"""

import csv
import random
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple, TypeAlias

DRAWS = 50_000
Cells: TypeAlias = Mapping[str, object]


class Kind(NamedTuple):
    """What a subsystem is drawn from."""

    devices: int
    decades: tuple[float, float]
    """The range of log10(lambda_du [1/h])."""
    votings: tuple[str, ...]
    months: tuple[int, ...]
    """Between proof tests."""


KINDS = {
    "sensor": Kind(60, (-7.0, -6.0), ("1oo1", "1oo2", "2oo3", "2oo3"), (6, 12, 24)),
    "logic": Kind(10, (-8.3, -7.3), ("1oo1", "1oo1", "1oo2"), (12, 24, 48)),
    "final": Kind(50, (-6.7, -5.7), ("1oo1", "1oo2"), (6, 12, 24)),
}


def write_workload(
    directory: str | Path,
    sifs: int = 400,
    *,
    sharing: bool = False,
    agreeing: bool = False,
    unlike: bool = False,
) -> Path:
    """Write the project and return its folder. A larger one begins with the smaller one's SIFs."""
    folder = Path(directory)
    folder.mkdir(parents=True, exist_ok=True)
    names = [f"SIF-{number:04}" for number in range(1, sifs + 1)]
    settings = f'name = "Benchmark (made up)"\nmodel = "exact"\ndraws = {DRAWS}\n'
    (folder / "project.toml").write_text(settings, encoding="utf-8")
    _write(folder / "devices.csv", _devices())
    _write(folder / "sifs.csv", map(_sif, names))
    tables = {
        "elements": [row for name in names for row in _elements(name)],
        "hazop": list(map(_scenario, names)),
        "layers": [row for name in names for row in _layers(name)],
    }
    if agreeing:
        tables["elements"] = _agreeing(names, tables["elements"])
    if unlike:
        tables["elements"] = [each for row in tables["elements"] for each in _unlike(row)]
    for table, rows in (_shared(names, **tables) if sharing else tables).items():
        _write(folder / f"{table}.csv", rows)
    return folder


def _valve(place: int) -> int:
    """Return the place of the SIF whose valve this one closes."""
    return place + (place % 20 == 10)


def _agreeing(names: list[str], elements: list[Cells]) -> list[Cells]:
    sensors, solvers, valves = (elements[first :: len(KINDS)] for first in range(len(KINDS)))
    solver = {**solvers[0], "voting": "1oo2", "beta": 0.05}
    return [
        {**row, "sif_id": name}
        for place, name in enumerate(names)
        for row in (sensors[place], solver, valves[min(_valve(place), len(names) - 1)])
    ]


def _shared(
    names: list[str], elements: list[Cells], hazop: list[Cells], layers: list[Cells]
) -> dict[str, list[Cells]]:
    tags, causes = {}, {}
    layers = [{**row, "tag": ""} for row in layers]
    for place, name in enumerate(names):
        tags[name] = {"sensor": f"PT-{place}", "logic": "UC-1", "final": f"XV-{_valve(place)}"}
        causes[name] = f"PT-{place}" if place % 20 == 15 else ""
        for other in names[place + 1 :][: 4 if place % 40 == 0 else place % 20 == 10]:
            credit = {"layer": "trip", "kind": "sif", "pfd": 0.1, "tag": other}
            layers.append({"scenario_id": f"H-{name}", **credit})
    return {
        "elements": [{**r, "tag": tags[str(r["sif_id"])][str(r["subsystem"])]} for r in elements],
        "hazop": [{**row, "cause_tag": causes[str(row["sif_id"])]} for row in hazop],
        "layers": layers,
    }


def _devices() -> Iterator[Cells]:
    rng = random.Random("devices")
    for name, kind in KINDS.items():
        for number in range(kind.devices):
            rate = 10 ** rng.uniform(*kind.decades)
            yield {
                "device_id": f"{name}-{number:02}",
                "lambda_du": f"{rate:.2e}",
                "error_factor": rng.choice((2, 3, 5)),
                "ptc": f"{rng.uniform(0.8, 0.9):.2f}..{rng.uniform(0.95, 0.99):.2f}",
                "lambda_dd": f"{rate * rng.uniform(0.5, 5):.2e}",
                "lambda_su": f"{rate * rng.uniform(0.5, 2):.2e}",
                "systematic_capability": 3,
                "source": "made up",
            }


def _sif(name: str) -> Cells:
    rng = random.Random(f"{name} register")
    return {"sif_id": name, "mission_time": f"{rng.choice((12, 20, 24))} years"}


def _elements(name: str) -> Iterator[Cells]:
    rng = random.Random(f"{name} elements")
    for subsystem, kind in KINDS.items():
        voting = rng.choice(kind.votings)
        partial = subsystem == "final" and rng.random() < 0.4
        yield {
            "sif_id": name,
            "subsystem": subsystem,
            "voting": voting,
            "device_id": f"{subsystem}-{rng.randrange(kind.devices):02}",
            "test_interval": f"{rng.choice(kind.months)} months",
            "partial_interval": f"{rng.choice((1, 3))} months" if partial else "",
            "partial_coverage": f"0.4..{rng.uniform(0.6, 0.75):.2f}" if partial else "",
            "beta": "" if voting == "1oo1" else rng.choice((0.02, 0.05, 0.1)),
            "mttr": f"{rng.choice((8, 24, 72))} h",
        }


def _unlike(row: Cells) -> Iterator[Cells]:
    row = {**row, "channel": "", "test_offset": ""}
    if row["subsystem"] != "final" or int(str(row["sif_id"])[-1]) % 2 == 0:
        yield row
        return
    row |= {"voting": "1oo2", "beta": row["beta"] or 0.05}
    other = (int(str(row["device_id"])[-2:]) + 7) % KINDS["final"].devices
    half = int(str(row["test_interval"]).split()[0]) / 2
    yield row | {"channel": 1}
    yield row | {"channel": 2, "device_id": f"final-{other:02}", "test_offset": f"{half} months"}


def _scenario(name: str) -> Cells:
    rng = random.Random(f"{name} scenario")
    weight = rng.randrange(10, 40) / 100
    return {
        "scenario_id": f"H-{name}",
        "sif_id": name,
        "initiating_frequency": f"lognormal({10 ** rng.uniform(-1.7, -0.3):.3f}, 3)",
        "tolerable_frequency": f"1e-4:{weight} | 1e-5:{1 - weight:.2f}",
    }


def _layers(name: str) -> Iterator[Cells]:
    rng = random.Random(f"{name} layers")
    for kind, low in (("bpcs", 0.1), ("relief", 10 ** rng.uniform(-2.5, -1.7))):
        yield {
            "scenario_id": f"H-{name}",
            "layer": kind,
            "kind": kind,
            "pfd": f"{low:.3g}..{low * rng.uniform(2, 5):.3g}",
        }


def _write(path: Path, rows: Iterable[Cells]) -> None:
    table = list(rows)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(table[0]))
        writer.writeheader()
        writer.writerows(table)


if __name__ == "__main__":
    write_workload(sys.argv[1], *map(int, sys.argv[2:3]))
