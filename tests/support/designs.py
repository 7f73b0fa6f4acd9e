"""Random made-up designs, of every kind that the exact model takes."""

import dataclasses
import functools

import numpy as np

from siltools.verification import Design, Element, Group, Subsystem

YEAR = 8760.0
VOTINGS = ("1oo1", "1oo2", "2oo2", "2oo3", "1oo3", "2oo4", "3oo4", "1oo4", "3oo5", "1oo2D")


def pick(rng, *choices):
    return choices[rng.integers(len(choices))]


def random_element(rng, draws=None, scale=1.0):
    """Return an element; with ``draws``, its rate and coverages are arrays that range widely."""
    ptc = pick(rng, 1.0, rng.uniform(0.5, 1, draws), 1 - 10 ** rng.uniform(-5, -1, draws))
    partial = pick(rng, None, None, 730.0, 2190.0, 6570.0)
    return Element(
        scale * 10 ** (rng.uniform(-7, -5.5) + rng.normal(0, 0.5, draws)),
        pick(rng, YEAR, YEAR, YEAR / 2, 2 * YEAR, 3 * YEAR, 10_000.0),
        ptc=ptc,
        partial_interval=partial,
        partial_coverage=ptc * rng.uniform(0, 1, draws) if partial else 0.0,
        test_offset=pick(rng, 0.0, 0.0, 0.0, 0.0, YEAR / 2, 1000.0),
        lambda_dd=scale * pick(rng, 0.0, 10 ** rng.uniform(-7, -5, draws)),
        mttr=pick(rng, 0.0, 8.0, 72.0),
    )


def random_group(rng, draws=None, scale=1.0, votings=VOTINGS):
    voting = pick(rng, *votings)
    count = int(voting[3])
    first = random_element(rng, draws, scale)
    match pick(rng, "like", "like", "series", "diverse", "unrelated", "staggered"):
        case "like":
            channels = first
        case "series":
            channels = [[first, random_element(rng, draws, scale)]]
        case "diverse":
            rates = [first.lambda_du * rng.lognormal(0, 0.7, draws) for _ in range(count)]
            shares = [rng.uniform(0.9, 1, draws) for _ in range(count)]
            channels = [
                dataclasses.replace(
                    first,
                    lambda_du=rate,
                    ptc=first.ptc * share,
                    partial_coverage=first.partial_coverage * share,
                )
                for rate, share in zip(rates, shares, strict=True)
            ]
        case "unrelated":
            channels = [random_element(rng, draws, scale) for _ in range(count)]
        case _:
            offsets = np.arange(count) * first.test_interval / count
            channels = [dataclasses.replace(first, test_offset=offset) for offset in offsets]
    beta = pick(rng, 0.0, 0.02, 0.1, rng.uniform(0, 0.3, draws))
    return Group(voting, channels, beta=beta, beta_d=beta / 2)


def random_design(seed, draws=None, scale=1.0, votings=VOTINGS):
    rng = np.random.default_rng(seed)
    subsystems = []
    for _ in range(pick(rng, 1, 1, 2, 3)):
        voting, count = pick(rng, *[(None, 1)] * 5, (None, 2), ("1oo2", 2), ("2oo3", 3))
        groups = [random_group(rng, draws, scale, votings) for _ in range(count)]
        subsystems.append(Subsystem(groups, voting=voting, beta=pick(rng, 0.0, 0.02, 0.1)))
    return Design(subsystems, pick(rng, 5, 10, 15, 20, 12.3) * YEAR)


def with_fixed_chances(design, seed, draws=None, highest=0.3):
    """Return the design with a ``p_tif`` on most elements, and some rates swapped for a ``pfd``."""
    rng = np.random.default_rng(seed)

    @functools.cache
    def change(element):
        chance = highest * 10 ** rng.uniform(-4, 0, draws)
        changes = pick(rng, {}, {"p_tif": chance}, {"p_tif": chance}, {"pfd": chance})
        no_rate = {"lambda_du": 0.0} if "pfd" in changes else {}
        return dataclasses.replace(element, **changes, **no_rate)

    return with_elements(design, change)


def with_elements(design, change, order=list):
    """Return the design with each element changed, and its parts in another order."""

    def group(old):
        channels = [order(map(change, channel)) for channel in old.channels]
        return Group(old.voting, order(channels), beta=old.beta, beta_d=old.beta_d)

    return design.only(
        order(
            Subsystem(order(map(group, part.groups)), voting=part.voting, beta=part.beta)
            for part in design.subsystems
        )
    )
