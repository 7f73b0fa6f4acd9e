"""Time the ``siltools run`` command as a user meets it, from start-up to exit.

Run as ``python benchmarks/whole_run.py [PART ...]``, with parts from ``PARTS``. Time is by the
clock, so run it on an idle machine. Memory is summed over the command and its worker processes.
"""

import contextlib
import csv
import os
import shutil
import statistics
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
REPEATS = 5
PARTS = ("large", "sharing", "prefect", "history")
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


def report_against_peer(project: Path, folder: Path) -> Cost:
    """Return the median first run. The peer is timed after each, as a machine's speed drifts."""
    runs, ratios, has_peer = [], [], is_installed("repyability")
    for repeat in range(REPEATS):
        db = folder / f"first-{repeat}.duckdb"
        runs.append(run := measure(COMMAND, "run", project, "--direct", "--db", db))
        if has_peer:
            ratios.append(repyability_draw_seconds() / (run.seconds / SIFS / DRAWS))
    whole = sorted(runs)[REPEATS // 2]
    print(f"\nA first run takes {whole.seconds / floor_seconds(SIFS):.0f} times the NumPy floor.")
    if ratios:
        print(
            f"For each SIF and draw it is {statistics.median(ratios):,.0f} times as fast as "
            f"RePyability's one group ({min(ratios):,.0f} to {max(ratios):,.0f})."
        )
    return whole


def report_sharing(folder: Path, *, agreeing: bool) -> Cost:
    """Return the median run with shared equipment. It is timed turn about with the plain one."""
    projects = [
        write_workload(folder / f"sharing-{s}-{agreeing}", SIFS, sharing=s, agreeing=agreeing)
        for s in (False, True)
    ]
    pairs = [
        [
            measure(COMMAND, "run", each, "--direct", "--db", each / f"{n}.duckdb")
            for each in projects
        ]
        for n in range(REPEATS)
    ]
    least, *_, most = added = sorted(shared.seconds / plain.seconds - 1 for plain, shared in pairs)
    print(
        f"Where the SIFs {'agree' if agreeing else 'differ'} on what they share, it adds "
        f"{statistics.median(added):.0%} ({least:.0%} to {most:.0%})."
    )
    return sorted(shared for _, shared in pairs)[REPEATS // 2]


def report_runs(folder: Path, parts: list[str]) -> None:
    project = write_workload(folder / "plant", SIFS)
    direct = (COMMAND, "run", project, "--direct")
    costs = {f"{SIFS} SIFs, `--direct`": (whole := report_against_peer(project, folder))}
    measure(*direct)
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
    if "sharing" in parts:
        report_sharing(folder, agreeing=False)
        name = f"{SIFS} SIFs that share items and credits, `--direct`"
        costs[name] = report_sharing(folder, agreeing=True)
    if "sharing" in parts and "large" in parts:
        shared = write_workload(folder / "large-shared", 10 * SIFS, sharing=True, agreeing=True)
        name = f"{10 * SIFS:,} SIFs that share items and credits, `--direct`"
        costs[name] = measure(COMMAND, "run", shared, "--direct")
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


def rerun_seconds(project: Path) -> float:
    revise_one_rate(project, 1.01)
    started = time.perf_counter()
    siltools.run(project)
    return time.perf_counter() - started


def report_history(folder: Path) -> None:
    """Revise one rate and rerun, again and again. One process does all, so imports are left out."""
    old = write_workload(folder / "old", SIFS)
    db = siltools.run(old).db
    young = Path(shutil.copytree(old, folder / "young"))
    sizes = [db.stat().st_size]
    for _ in range(RERUNS - 1):
        rerun_seconds(old)
        sizes.append(db.stat().st_size)
    # Turn about, so that a machine whose speed drifts treats both alike.
    pairs = [(rerun_seconds(young), rerun_seconds(old)) for _ in range(REPEATS)]
    early, late = map(statistics.median, zip(*pairs, strict=True))
    print(f"\nThe first reruns take {early:.1f} s, and those from the {RERUNS}th on {late:.1f} s.")
    print(
        f"The file has {sizes[0] / 1e6:.0f} MB at first, at most {max(sizes[:6]) / 1e6:.0f} MB "
        f"after 5 reruns, and at most {max(sizes) / 1e6:.0f} MB after {RERUNS}."
    )


def main(parts: list[str]) -> None:
    collect_garbage_rarely()  # as the command does
    with tempfile.TemporaryDirectory() as folder:
        report_runs(Path(folder), parts)
        if "history" in parts:
            report_history(Path(folder))


if __name__ == "__main__":
    main(sys.argv[1:] or list(PARTS))
