"""Two slow, plain algorithms for the exact model, which share no calculation with it."""

import functools
import itertools

import numpy as np
from scipy.linalg import expm


def _resets(element, mission):
    """Return the times of the partial tests, and of the proof tests."""
    return [
        set(np.arange(element.test_offset, mission, interval).tolist()) if interval else set()
        for interval in (element.partial_interval, element.test_interval)
    ]


def _tier_rates(element):
    shares = np.diff([0, element.partial_coverage, element.ptc, 1])
    return shares * element.lambda_du


def _edges(design):
    tests = (times for e in design.elements for times in _resets(e, design.mission_time))
    return sorted({0.0, design.mission_time}.union(*tests))


def markov(design):
    """Return PFDavg and PFH from a multi-phase Markov chain, with a test as a jump of state.

    A component's state is the deepest tier that has failed in it. A group's common cause is one
    more component, so only like channels may have one. Nothing is detected, and repair is instant.
    A component with a ``p_tif`` or ``pfd`` may start in the tier that no test finds.
    """
    components, layout = [], []

    def add(channel, share):
        components.extend((element, share) for element in channel)
        return range(len(components) - len(channel), len(components))

    for group in design.groups:
        beta = group.beta if group.voting.redundant else 0.0
        channels = [add(channel, 1 - beta) for channel in group.channels]
        layout.append((group.voting.m, channels, add(group.channels[0], beta) if beta else ()))

    def is_down(state):
        works = iter(
            not any(state[i] for i in common)
            and sum(not any(state[i] for i in channel) for channel in channels) >= m
            for m, channels, common in layout
        )
        counts = [sum(next(works) for _ in part.groups) for part in design.subsystems]
        needed = [part.voting.m if part.voting else len(part.groups) for part in design.subsystems]
        return any(count < m for count, m in zip(counts, needed, strict=True))

    states = list(itertools.product(range(4), repeat=len(components)))
    index = {state: i for i, state in enumerate(states)}
    down = np.array([is_down(state) for state in states])
    size = len(states)
    # Two more states add up the time spent down, and the flow from working to down.
    flow = np.zeros((size + 2, size + 2))
    for state, (c, (element, share)) in itertools.product(states, enumerate(components)):
        for tier in range(state[c] + 1, 4):
            rate = share * _tier_rates(element)[tier - 1]
            source, sink = index[state], index[(*state[:c], tier, *state[c + 1 :])]
            flow[source, sink] += rate
            flow[source, source] -= rate
            flow[source, -1] += rate * (down[sink] and not down[source])
    flow[:size, -2] = down / design.mission_time
    phase = functools.cache(lambda hours: expm(flow * hours))
    resets = [_resets(element, design.mission_time) for element, _ in components]
    sound = [((1 - element.p_tif) * (1 - element.pfd)) ** share for element, share in components]
    chances = np.append(functools.reduce(np.kron, [[p, 0, 0, 1 - p] for p in sound]), [0.0, 0.0])
    for start, end in itertools.pairwise(_edges(design)):
        chances = chances @ phase(round(end - start, 7))
        found = [2 if end in proof else 1 if end in partial else 0 for partial, proof in resets]
        mended = np.where(np.array(states) <= found, 0, states)
        chances[:size] = np.bincount([index[tuple(s)] for s in mended], chances[:size], size)
    return chances[-2], chances[-1] / design.mission_time


def pfd_at(design, times):
    """Return PFD(t) from the model's definition, listing every state of every vote."""

    def age(tests):
        tests = np.array(sorted({0.0, *tests}))
        return times - tests[np.searchsorted(tests, times, side="right") - 1]

    def undetected(element):
        partial, proof = _resets(element, design.mission_time)
        ages = np.array([age(partial | proof), age(proof), times])
        fixed = -np.log((1 - element.p_tif) * (1 - element.pfd))
        return _tier_rates(element) @ ages + element.lambda_du * element.repair_time + fixed

    def too_few_work(m, downs):
        return sum(
            np.prod([1 - q if works else q for q, works in zip(downs, state, strict=True)], axis=0)
            for state in itertools.product((0, 1), repeat=len(downs))
            if sum(state) < m
        )

    def either(*downs):
        return -np.expm1(sum(np.log1p(-q) for q in downs))

    def group_down(group):
        m = group.voting.m
        beta, beta_d = (group.beta, group.beta_d) if group.voting.redundant else (0, 0)
        du = np.array([sum(map(undetected, channel)) for channel in group.channels])
        dd = np.array([[sum(e.lambda_dd * e.mttr for e in channel)] for channel in group.channels])
        common = beta * np.sort(du, axis=0)[m - 1] + beta_d * np.sort(dd, axis=0)[m - 1]
        own = (1 - beta) * du + (1 - beta_d) * dd
        return either(-np.expm1(-common), too_few_work(m, -np.expm1(-own)))

    def subsystem_down(part):
        downs = [group_down(group) for group in part.groups]
        if not part.voting:
            return either(*downs)
        common = part.beta * np.sort(downs, axis=0)[part.voting.m - 1]
        return either(common, too_few_work(part.voting.m, downs))

    return either(*map(subsystem_down, design.subsystems))


def dense_average(design, points=40_000):
    """Return PFDavg by two-point Gauss rules on many small steps between the tests."""
    edges = np.union1d(_edges(design), np.linspace(0, design.mission_time, points // 2))
    middles, widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
    sides = (pfd_at(design, middles + side * widths / 12**0.5) for side in (-1, 1))
    return sum(sides) @ widths / 2 / design.mission_time
