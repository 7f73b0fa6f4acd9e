"""Time the sampled ``exact`` model against the point algorithm and against NumPy's own floor.

Run as ``python benchmarks/sampled_exact.py``. The rates are made up. The floor is drawing 50,000
lognormals and taking three percentiles. Times are processor time.
"""

import time
import timeit
from collections.abc import Callable

import numpy as np

from siltools.verification import Design, Element, Group, Subsystem, exact, sampled_exact

DRAWS = 50_000
CHECKED = 500
YEAR = 8760.0


def designs(draws: int | None) -> dict[str, tuple[Design, str]]:
    """Return three-subsystem SIFs with uncertain rates and coverages, or with their medians."""

    def element(seed: int, rate: float, interval: float = YEAR, **tests: float) -> Element:
        streams = [np.random.default_rng([seed, stream]) for stream in range(3)]
        spread = streams[0].lognormal(0, np.log(3) / 1.645, draws) if draws else 1.0
        ptc = streams[1].uniform(0.8, 0.99, draws) if draws else 0.9
        partial = streams[2].uniform(0.4, 0.7, draws) if draws else 0.55
        partial = partial if "partial_interval" in tests else 0.0
        return Element(
            rate * spread, interval, ptc=ptc, partial_coverage=partial, lambda_dd=1e-6, **tests
        )

    def valve(seed: int = 3, rate: float = 2e-6, every: float = 2190, **tests: float) -> Element:
        return element(seed, rate, partial_interval=every, **tests)

    sensors = Group("2oo3", element(1, 4e-7), beta=0.05)
    logic = Group("1oo1", element(2, 2e-8, 5 * YEAR))
    valves = Group("1oo2", valve(), beta=0.1)
    diverse = Group("2oo3", [element(seed, seed * 1e-7) for seed in (4, 5, 6)], beta=0.05)
    voted = Subsystem(
        [sensors, Group("1oo2", element(7, 6e-7), beta=0.1)], voting="1oo2", beta=0.02
    )

    def with_valves(*channels: Element) -> tuple[Design, str]:
        return Design([sensors, logic, Group("1oo2", channels, beta=0.1)]), "pfd"

    return {
        "like channels": with_valves(valve()),
        "weekly partial tests": with_valves(valve(every=168)),
        "intervals that do not divide": with_valves(valve(every=6570, interval=3 * YEAR - 1000)),
        "diverse sensors": (Design([diverse, logic, valves]), "pfd"),
        "diverse valves": with_valves(valve(), valve(8, 1e-6)),
        "diverse valves, monthly tests": with_valves(valve(every=730), valve(8, 1e-6, 730)),
        "staggered valves": with_valves(valve(), valve(test_offset=YEAR / 2)),
        "voted groups": (Design([voted, logic, valves]), "pfd"),
        "PFH, like channels": (Design([sensors, logic, valves]), "pfh"),
        "PFH, diverse sensors": (Design([diverse, logic, valves]), "pfh"),
    }


def seconds(work: Callable[..., object], *arguments: object) -> float:
    return min(timeit.repeat(lambda: work(*arguments), timer=time.process_time, number=1, repeat=5))


def main() -> None:
    rng = np.random.default_rng(1)
    floor = seconds(lambda: np.percentile(rng.lognormal(size=DRAWS), [10, 50, 90]))
    print(f"The floor takes {floor * 1e3:.1f} ms.\n")
    print("| design | point, ms | 50,000 draws, ms | over the floor | above `exact` |")
    print("|---|---|---|---|---|")
    points, checked = designs(None), designs(CHECKED)
    for name, call in designs(DRAWS).items():
        point, sampled = seconds(exact, *points[name]), seconds(sampled_exact, *call)
        excess = np.asarray(sampled_exact(*checked[name]) / exact(*checked[name])) - 1
        print(
            f"| {name} | {point * 1e3:.2f} | {sampled * 1e3:.1f} | {sampled / floor:.1f} | "
            f"{excess.min():.2%} to {excess.max():.2%} |"
        )


if __name__ == "__main__":
    main()
