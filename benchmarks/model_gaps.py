"""Measure how far each closed form is from ``exact``, on seeded random groups.

Run as ``python benchmarks/model_gaps.py``. It prints the table in docs/verification.md.
"""

import numpy as np

from siltools.verification import MODELS, Design, Element, Group, NotApplicable, exact

DESIGNS = 2000
YEAR = 8760.0
TESTS = ("perfect", "imperfect", "imperfect and partial")


def channel(rng: np.random.Generator, tests: str) -> Element:
    """Return made-up elements: λDU from 1e-7 to 3e-6 an hour, tested yearly."""
    ptc = 1.0 if tests == "perfect" else rng.uniform(0.7, 0.99, DESIGNS)
    return Element(
        np.exp(rng.uniform(np.log(1e-7), np.log(3e-6), DESIGNS)),
        YEAR,
        ptc=ptc,
        partial_interval=YEAR / 4,
        partial_coverage=rng.uniform(0.3, 0.7, DESIGNS) if "partial" in tests else 0.0,
    )


def row(voting: str, tests: str, unlike: bool) -> str:
    rng = np.random.default_rng(1)
    channels = [channel(rng, tests) for _ in range(int(voting[-1]) if unlike else 1)]
    design = Design(Group(voting, channels, beta=rng.uniform(0.02, 0.1, DESIGNS)), 15 * YEAR)
    truth, cells = exact(design), []
    for model in list(MODELS.values())[1:]:
        try:
            ratios = np.asarray(model(design) / truth)
        except NotApplicable:
            cells.append("no formula")
        else:
            cells.append(f"{ratios.min():.2f} to {ratios.max():.2f}")
    return f"| {voting}{', unlike' if unlike else ''} | {tests} | {' | '.join(cells)} |"


def main() -> None:
    names = [f"`{name}`" for name in list(MODELS)[1:]]
    print(f"| group | tests | {' | '.join(names)} |\n|{'---|' * (len(names) + 2)}")
    for voting in ("1oo1", "1oo2", "2oo3", "1oo3"):
        for tests in TESTS:
            print(row(voting, tests, unlike=False))
    for voting in ("1oo2", "2oo3"):
        for tests in (TESTS[0], TESTS[-1]):
            print(row(voting, tests, unlike=True))


if __name__ == "__main__":
    main()
