"""Time four runs side by side with the first ``--direct`` run of another install.

Run as ``python benchmarks/waiting.py OTHER [REPEATS]``, where OTHER is that install's ``siltools``
command. Time is by the clock, so run it on an idle machine.
"""

import statistics
import sys
import tempfile
from pathlib import Path

from whole_run import COMMAND, SIFS, Cost, measure, revise_one_rate
from workload import write_workload


def one_round(other: str, folder: Path, prefect: dict[str, str]) -> dict[str, Cost]:
    plant = write_workload(folder / "plant", SIFS)
    pairs = write_workload(folder / "pairs", SIFS, unlike=True)
    costs = {
        "the other install": measure(other, "run", plant, "--direct", "--db", folder / "a.duckdb"),
        "the first `--direct` run": measure(COMMAND, "run", plant, "--direct"),
    }
    revise_one_rate(plant, 1.5)
    return costs | {
        "one rate changed, `--direct`": measure(COMMAND, "run", plant, "--direct"),
        "through Prefect": measure(COMMAND, "run", plant, "--db", folder / "b.duckdb", env=prefect),
        "unlike, staggered valves in half the SIFs": measure(COMMAND, "run", pairs, "--direct"),
    }


def main(other: str, repeats: str = "3") -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        prefect = {"PREFECT_HOME": str(folder / "prefect"), "PREFECT_API_URL": ""}
        # Prefect makes its own database once on a machine, which is not what is timed.
        measure(COMMAND, "run", write_workload(folder / "small", 1), env=prefect)
        rounds = [one_round(other, folder / str(n), prefect) for n in range(int(repeats))]
    print("| run | seconds | over the other install | MiB |\n|---|---|---|---|")
    for run in rounds[0]:
        seconds = statistics.median(costs[run].seconds for costs in rounds)
        ratio = statistics.median(c[run].seconds / c["the other install"].seconds for c in rounds)
        peak = max(costs[run].mebibytes for costs in rounds)
        print(f"| {run} | {seconds:.1f} | {ratio:.2f} | {peak:,.0f} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
