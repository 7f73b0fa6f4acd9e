"""Solves the compressor example by enumeration, and holds NSGA-II against that exact front.

    python benchmarks/design_search.py [SEEDS]

Hypervolumes are of the three objectives, scaled to the exact front's range, with the reference
point a tenth beyond its worst. Random sampling with as many evaluations is the control. Exit
status 1 if any seed reaches under 99%, or evaluates a tenth of the designs or more.
"""

import dataclasses
import sys
import time
from importlib import resources
from pathlib import Path

import numpy as np
from pymoo.indicators.hv import HV

from siltools.assessment.targets import determine
from siltools.ingest.snapshot import take_snapshot
from siltools.model.case import SifCase
from siltools.model.quantities import Floats
from siltools.model.target import Target
from siltools.optimisation.search import Outcome, search
from siltools.optimisation.space import Space
from siltools.optimisation.trial import try_design
from siltools.pipeline.inputs import ingest_files, validate_tables


def compressor() -> SifCase:
    snapshot = take_snapshot(Path(str(resources.files("siltools_data") / "examples/compressor")))
    return validate_tables(snapshot, ingest_files(snapshot, {})).cases[0]


def points_of(outcome: Outcome) -> Floats:
    return np.array([candidate.objectives for candidate in outcome.front])


def volume_shares(points: Floats, exact: Floats) -> tuple[float, float]:
    """Return the share of the exact front's hypervolume, on linear and on logarithmic axes."""

    def share(found: Floats, whole: Floats) -> float:
        best, span = whole.min(axis=0), np.ptp(whole, axis=0)
        volume = HV(ref_point=np.full(3, 1.1))
        return float(volume((found - best) / span) / volume((whole - best) / span))

    return share(points, exact), share(np.log(points), np.log(exact))


def sampled_at_random(space: Space, target: Target, count: int, seed: int) -> Floats:
    rows = np.random.default_rng(seed).choice(space.size, count, replace=False)
    bounds = space.bounds(space.everything()[rows])
    return bounds.high[(bounds.sil_limit >= target.sil) & target.met_by(bounds.high[:, 0])]


def main(seeds: int) -> int:
    case = compressor()
    target, demands = determine(case).target, case.sif.demand_frequency or 0.0
    assert target is not None
    start = time.process_time()
    space = Space(case, demands)
    enumerated = search(space, target)
    solved = time.process_time() - start
    exact = points_of(enumerated)

    start = time.process_time()
    some = space.everything()[:: space.size // 300]
    for pick in some:
        try_design(space.case_of(space.design(pick)), target)
    one_by_one = (time.process_time() - start) / len(some) * space.size
    print(
        f"{space.size:,} designs from {' x '.join(map(str, space.shape))} variants: "
        f"{len(exact)} on the front, {enumerated.verified} computed in full.\n"
        f"Enumeration took {solved:.2f} s of CPU. Computing each in full would take about "
        f"{one_by_one:.0f} s, {one_by_one / solved:.0f} times as long.\n\n"
        "seed  evaluated  of space  front found  volume  log volume  CPU s | random: volume     log"
    )
    failed, members = False, {candidate.design for candidate in enumerated.front}
    for seed in range(1, seeds + 1):
        settings = dataclasses.replace(case.settings, seed=seed)
        space.case = dataclasses.replace(case, settings=settings)
        start = time.process_time()
        outcome = search(space, target, genetic=True)
        took = time.process_time() - start
        shares = volume_shares(points_of(outcome), exact)
        control = volume_shares(sampled_at_random(space, target, outcome.screened, seed), exact)
        found = len(members & {candidate.design for candidate in outcome.front}) / len(members)
        print(
            f"{seed:4}  {outcome.screened:9,}  {outcome.screened / space.size:8.1%}  {found:11.1%}"
            f"  {shares[0]:6.2%}  {shares[1]:10.2%}  {took:5.1f} | {control[0]:14.2%}"
            f"  {control[1]:6.2%}"
        )
        failed |= min(shares) < 0.99 or outcome.screened >= space.size / 10
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 5))
