"""Time the ``siltools run`` command as a user meets it, from start-up to exit.

Run as ``python benchmarks/whole_run.py [PART ...]``, with parts from ``PARTS``. Time is by the
clock, so run it on an idle machine. Memory is summed over the command and its worker processes.
"""

import contextlib
import csv
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import psutil
from calculation import floor_seconds, is_installed, repyability_draw_seconds
from workload import DRAWS, write_workload

import siltools
from siltools.pipeline.garbage import collect_garbage_rarely

SIFS = 400
RERUNS = 100
PARTS = ("large", "prefect", "history")
COMMAND = str(Path(sys.executable).with_name("siltools"))
START_UP = "import siltools.pipeline.garbage as g; g.collect_garbage_rarely(); import os, " + (
    "siltools.pipeline.publishing, siltools.validate.expectations; os._exit(0)"
)


class Cost(NamedTuple):
    seconds: float
    mebibytes: float


def measure(*words: object, env: dict[str, str] | None = None) -> Cost:
    started, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [*map(str, words)], stdout=subprocess.DEVNULL, env={**os.environ, **(env or {})}
    )
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            family = (process, *process.children(recursive=True))
            peak = max(peak, sum(member.memory_info().rss for member in family))
        with contextlib.suppress(psutil.TimeoutExpired):
            if status := process.wait(0.2):
                raise SystemExit(f"{words} ended with status {status}")
    return Cost(time.perf_counter() - started, peak / 2**20)


def revise_one_rate(project: Path, factor: float) -> None:
    path = project / "devices.csv"
    with path.open(encoding="utf-8", newline="") as file:
        header, first, *others = csv.reader(file)
    column = header.index("lambda_du")
    first[column] = f"{float(first[column]) * factor:.4e}"
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, first, *others])


def report_runs(folder: Path, parts: list[str]) -> None:
    project = write_workload(folder / "plant", SIFS)
    direct = (COMMAND, "run", project, "--direct")
    costs = {f"{SIFS} SIFs, `--direct`": (whole := measure(*direct))}
    costs["nothing changed"] = measure(COMMAND, "run", project)
    revise_one_rate(project, 1.5)
    rerun = measure(*direct)
    costs[f"one rate changed: {siltools.run(project).run.sifs_computed} SIFs computed"] = rerun
    costs["imports alone, which any run that validates needs"] = measure(
        sys.executable, "-c", START_UP
    )
    if "large" in parts:
        large = write_workload(folder / "large", 10 * SIFS)
        costs[f"{10 * SIFS:,} SIFs, `--direct`"] = measure(COMMAND, "run", large, "--direct")
    if "prefect" in parts:
        env = {"PREFECT_HOME": str(folder / "prefect"), "PREFECT_API_URL": ""}
        for name, more in (
            ("through Prefect, the first time on a machine", ()),
            ("through Prefect", ()),
            ("through Prefect and `--dask local`", ("--dask", "local")),
        ):
            db = folder / f"{len(costs)}.duckdb"
            costs[name] = measure(COMMAND, "run", project, "--db", db, *more, env=env)
    print("\n| run | seconds | over the first | MiB |\n|---|---|---|---|")
    for name, (seconds, mebibytes) in costs.items():
        print(f"| {name} | {seconds:.1f} | {seconds / whole.seconds:.2f} | {mebibytes:,.0f} |")
    print(f"\nThe first takes {whole.seconds / floor_seconds(SIFS):.0f} times the NumPy floor.")
    if is_installed("repyability"):
        ratio = repyability_draw_seconds() / (whole.seconds / SIFS / DRAWS)
        print(f"For each SIF and draw it is {ratio:,.0f} times as fast as RePyability's one group.")


def report_history(folder: Path) -> None:
    """Revise one rate and rerun, again and again. One process does all, so imports are left out."""
    project = write_workload(folder / "history", SIFS)
    db = siltools.run(project).db
    first = db.stat().st_size
    times, sizes = [], []
    for _ in range(RERUNS):
        revise_one_rate(project, 1.01)
        started = time.perf_counter()
        siltools.run(project)
        times.append(time.perf_counter() - started)
        sizes.append(db.stat().st_size)
    print(f"\n| reruns of one rate | median seconds | largest file, from {first / 1e6:.0f} MB |")
    print("|---|---|---|")
    for start in (0, RERUNS // 2 - 5, RERUNS - 5):
        median, size = sorted(times[start : start + 5])[2], max(sizes[start : start + 5])
        print(f"| {start + 1} to {start + 5} | {median:.1f} | {size / 1e6:.0f} MB |")


def main(parts: list[str]) -> None:
    collect_garbage_rarely()  # as the command does
    with tempfile.TemporaryDirectory() as folder:
        report_runs(Path(folder), parts)
        if "history" in parts:
            report_history(Path(folder))


if __name__ == "__main__":
    main(sys.argv[1:] or list(PARTS))
