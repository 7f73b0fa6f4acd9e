"""Time the calculation alone against NumPy's floor and two open peers, as ratios in one run.

Run as ``python benchmarks/calculation.py [SIFS]``. The peers are in the ``bench`` extra, and one
that is not installed is left out. Most times are by the clock, so run it on an idle machine.
"""

import importlib.util
import sys
import tempfile
import time
import timeit
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import numpy as np
from loky import ProcessPoolExecutor
from peers import Like
from workload import DRAWS, write_workload

from siltools.assessment.doubt import sample
from siltools.assessment.hardware import verify
from siltools.assessment.targets import determine
from siltools.ingest.snapshot import take_snapshot
from siltools.pipeline.batch import Batch
from siltools.pipeline.compute import compute_batch
from siltools.pipeline.garbage import collect_garbage_rarely
from siltools.pipeline.inputs import ingest_files, validate_tables
from siltools.pipeline.plan import Plan, plan_work
from siltools.pipeline.workers import cores
from siltools.verification import exact, iec61508, sampled_exact

T = TypeVar("T")

TIMED = Like("2oo3", 1e-6, ptc=0.9, beta=0.05)
COMPARED = (
    Like("1oo1", 2e-6, ptc=1.0, beta=0.0),
    Like("1oo1", 2e-6, ptc=0.9, beta=0.0),
    Like("1oo2", 2e-6, ptc=1.0, beta=0.1),
    Like("1oo2", 2e-6, ptc=0.9, beta=0.0),
    Like("1oo2", 2e-6, ptc=0.7, beta=0.1),
    TIMED,
    Like("2oo3", 3e-6, ptc=0.7, beta=0.1),
    Like("1oo3", 2e-6, ptc=0.9, beta=0.05),
)
SIGMA = np.log(3) / 1.645
PEER_DRAWS = 100
SEED = 1


def seconds(work: Callable[[], object], repeat: int = 5) -> float:
    return min(timeit.repeat(work, number=1, repeat=repeat))


def uncertain_rates(draws: int) -> np.ndarray:
    return TIMED.rate * np.random.default_rng(SEED).lognormal(0, SIGMA, draws)


def floor_seconds(sifs: int) -> float:
    """Time drawing 50,000 lognormals and taking three percentiles, once for each SIF."""
    rng = np.random.default_rng(SEED)

    def work() -> None:
        for _ in range(sifs):
            np.percentile(rng.lognormal(size=DRAWS), [10, 50, 90])

    # By processor time, so that a busy machine cannot flatter the ratios.
    return min(timeit.repeat(work, timer=time.process_time, number=1, repeat=3))


def repyability_draw_seconds() -> float:
    """Time one of RePyability's uncertainty draws for a single 2oo3 group."""
    from scipy.stats import lognorm

    diagram = TIMED.diagram()
    doubt = {TIMED.channels: {"failure_rate": lognorm(SIGMA, scale=TIMED.rate)}}
    whole = seconds(
        lambda: diagram.mean_availability_uncertainty(doubt, n_draws=PEER_DRAWS, seed=SEED), 3
    )
    return whole / PEER_DRAWS


def workload_plan(sifs: int, seed: int) -> Plan:
    """Return the workload's batches. No two seeds share a cached draw."""
    with tempfile.TemporaryDirectory() as folder:
        snapshot = take_snapshot(write_workload(Path(folder), sifs))
        return plan_work(validate_tables(snapshot, ingest_files(snapshot, {"seed": seed})), None)


def calculate(batch: Batch) -> Counter[str]:
    """Determine, verify and sample each SIF, and return each step's processor time [s]."""
    taken: Counter[str] = Counter()

    def timed(step: Callable[..., T], *arguments: object) -> T:
        started = time.process_time()
        result = step(*arguments)
        taken[step.__name__] += time.process_time() - started
        return result

    for case in batch.cases:
        target, model = timed(determine, case).target, timed(verify, case).model
        timed(sample, case, model, target)
    return taken


def on_all_cores(work: Callable[[Batch], T], plan: Plan, warm_up: Plan) -> tuple[float, list[T]]:
    """Time the batches on fresh processes, once those have started, as they have in a run."""
    one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    with ProcessPoolExecutor(cores(), initializer=collect_garbage_rarely, env=one_thread) as pool:
        list(pool.map(work, warm_up.batches))
        started = time.perf_counter()
        results = list(pool.map(work, plan.batches))
        return time.perf_counter() - started, results


def report_calculation(sifs: int) -> float:
    """Print the calculation against the floor, and return its seconds for each SIF and draw."""
    plans = workload_plan(sifs, SEED), workload_plan(4 * cores(), SEED + 1)
    floor = floor_seconds(sifs)
    calculation, batches = on_all_cores(calculate, *plans)
    steps = sum(batches, Counter[str]())
    print(f"\n| {sifs} SIFs at {DRAWS:,} draws | seconds | over the floor |\n|---|---|---|")
    for name, taken in (
        ("the NumPy floor", floor),
        *((f"`{step}`, processor time", spent) for step, spent in steps.items()),
        (f"**the calculation: those three on {cores()} cores**", calculation),
        ("the same with verdicts, remedies and headroom", on_all_cores(compute_batch, *plans)[0]),
    ):
        print(f"| {name} | {taken:.2f} | {taken / floor:.1f} |")
    return calculation / sifs / DRAWS


def report_repyability(each_sif_and_draw: float) -> None:
    print("\n| group | λDU | PTC | β | `exact` | RePyability | difference |\n" + "|---" * 7 + "|")
    for group in COMPARED:
        ours, theirs = exact(group.design()), 1 - group.diagram().mean_availability()
        print(
            f"| {group.voting} | {group.rate:g} | {group.ptc:g} | {group.beta:g} | {ours:.5e} | "
            f"{theirs:.5e} | {theirs / ours - 1:+.3%} |"
        )
    peer, rates = repyability_draw_seconds(), uncertain_rates(DRAWS)
    same_group = seconds(lambda: sampled_exact(TIMED.design(rates))) / DRAWS
    print("\n| one draw | µs | times faster |\n|---|---|---|")
    for name, taken in (
        ("RePyability, one 2oo3 group", peer),
        ("siltools, the same group", same_group),
        ("siltools, a whole SIF with its LOPA and sensitivities", each_sif_and_draw),
    ):
        print(f"| {name} | {taken * 1e6:,.3f} | {peer / taken:,.0f} |")


def report_pypfd() -> None:
    from PyPFD import pfd_RBD_avg_1oo2_pt as formula

    group, mttr, rates = Like("1oo2", TIMED.rate, ptc=0.9, beta=0.1), 8.0, uncertain_rates(DRAWS)
    rest, listed = group.pypfd_arguments(mttr), rates.tolist()
    calls: dict[str, Callable[[], object]] = {
        "PyPFD, a call for each draw": lambda: [formula(rate, *rest) for rate in listed],
        "PyPFD, given the array": lambda: formula(rates, *rest),
        "siltools `iec61508`, arguments checked": lambda: iec61508(group.design(rates, mttr)),
    }
    times = {name: seconds(call) / DRAWS for name, call in calls.items()}
    print("\n| 1oo2 with imperfect tests | ns a draw | times faster |\n|---|---|---|")
    for name, taken in times.items():
        print(f"| {name} | {taken * 1e9:,.1f} | {next(iter(times.values())) / taken:,.0f} |")
    gap = np.abs(formula(rates, *rest) / iec61508(group.design(rates, mttr)) - 1).max()
    print(f"\nThe two differ by at most {gap:.0e} of the figure.")


def is_installed(peer: str) -> bool:
    if not (found := importlib.util.find_spec(peer) is not None):
        print(f"\n{peer} is left out. Install it with: pip install -e '.[bench]'")
    return found


def main(sifs: int = 400) -> None:
    each_sif_and_draw = report_calculation(sifs)
    if is_installed("repyability"):
        report_repyability(each_sif_and_draw)
    if is_installed("PyPFD"):
        report_pypfd()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
