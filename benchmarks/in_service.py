"""Time a run with 20 years of logs against the same run without them.

Run as ``python benchmarks/in_service.py [large]``. With ``large``, it also runs ten times the rows.
The workload's SIFs get a tag on each row, and each item its own made-up history.
"""

import csv
import random
import resource
import shutil
import statistics
import sys
import tempfile
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

from whole_run import COMMAND, SIFS, measure
from workload import write_workload

IN_SERVICE, DAYS = date(2006, 1, 1), 7305
REPEATS = 3
_FAILING = 0.004  # of the proof tests


class Timing(NamedTuple):
    seconds: float
    processor_seconds: float
    mebibytes: float


def tag_elements(project: Path) -> list[dict[str, str]]:
    with (project / "elements.csv").open(encoding="utf-8", newline="") as file:
        rows = [
            {**r, "tag": f"{r['subsystem'][0].upper()}X-{r['sif_id'][4:]}"}
            for r in csv.DictReader(file)
        ]
    with (project / "elements.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return rows


def write_logs(project: Path, elements: list[dict[str, str]], times: int) -> int:
    """Write the logs, with each test so many times as often as planned. Return their rows."""
    rng = random.Random("logs")

    def days(every: float) -> Iterator[date]:
        day = 0.0
        while (day := day + every * rng.uniform(0.9, 1.0)) < DAYS:
            yield IN_SERVICE + timedelta(int(day))

    logs = {
        "tests": ["tag,date,kind,result,restored,work_order"],
        "demands": ["sif_id,date,kind,result"],
        "bypasses": ["tag,start,end"],
    }
    for row in elements:
        channels = int(row["voting"][-1])
        for tag in (row["tag"] + letter * (channels > 1) for letter in "ABC"[:channels]):
            for kind, column in (("proof", "test_interval"), ("partial", "partial_interval")):
                for day in days(30.4 * int(row[column].split()[0]) / times) if row[column] else ():
                    failed = kind == "proof" and rng.random() < _FAILING / times
                    result = f"fail,{day + timedelta(1)}" if failed else "pass,"
                    logs["tests"].append(
                        f"{tag},{day},{kind},{result},{4_000_000 + len(logs['tests'])}"
                    )
            logs["bypasses"] += (f"{tag},{d} 08:00,{d} 11:30" for d in days(3650 / times))
        if row["subsystem"] == "sensor":
            logs["demands"] += (f"{row['sif_id']},{d},real,pass" for d in days(2000 / times))
    for name, (header, *lines) in logs.items():
        # A table may have a million rows at most.
        for part, first in enumerate(range(0, len(lines), 500_000), 1):
            text = "\n".join([header, *lines[first : first + 500_000], ""])
            (project / f"{name} {part}.csv").write_text(text, encoding="utf-8")
    with (project / "project.toml").open("a", encoding="utf-8") as file:
        file.write(f"in_service = {IN_SERVICE}\nas_of = {IN_SERVICE + timedelta(DAYS)}\n")
    return sum(len(lines) - 1 for lines in logs.values())


def timed(project: Path, *options: object, fresh: bool = True) -> Timing:
    def used() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    if fresh:
        (project / "results.duckdb").unlink(missing_ok=True)
    before = used()
    cost = measure(COMMAND, "run", project, "--direct", *options)
    return Timing(cost.seconds, used() - before, cost.mebibytes)


def main(folder: Path, *, large: bool) -> None:
    plain = write_workload(folder / "plain", SIFS)
    elements = tag_elements(plain)
    logged = Path(shutil.copytree(plain, folder / "logged"))
    longer = Path(shutil.copytree(plain, folder / "longer"))
    rows = write_logs(logged, elements, 1)
    # Turn about, so that a machine whose speed drifts treats both alike.
    pairs = [(timed(plain), timed(logged)) for _ in range(REPEATS)]
    first, second = (
        Timing(*map(statistics.median, zip(*each, strict=True)))
        for each in zip(*pairs, strict=True)
    )
    timings = {"no logs": first, f"{rows:,} rows of logs": second}
    size = (logged / "results.duckdb").stat().st_size
    timings["the next day"] = timed(
        logged, "--as-of", IN_SERVICE + timedelta(DAYS + 1), fresh=False
    )
    grown = (logged / "results.duckdb").stat().st_size
    if large:
        rows = write_logs(longer, elements, 10)
        timings[f"{rows:,} rows of logs"] = timed(longer)
    print("| run | seconds | over the first | processor seconds | over the first | MiB |")
    print("|---|---|---|---|---|---|")
    for name, (seconds, processor, mebibytes) in timings.items():
        print(
            f"| {name} | {seconds:.1f} | {seconds / first.seconds:.2f} | {processor:.1f} "
            f"| {processor / first.processor_seconds:.2f} | {mebibytes:,.0f} |"
        )
    print(f"\nThe database has {size / 1e6:.0f} MB, and {grown / 1e6:.0f} MB after the next day.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), large="large" in sys.argv[1:])
