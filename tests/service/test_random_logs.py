"""Random logs, against a calculation that steps through the days and shares no code with ours."""

import itertools
import math
import random
from datetime import timedelta

import pytest
from support.logged import START, operation
from support.quick import quick_run

DAYS, PERIOD = 2400, 1825
GAUSS = (0.5 - 0.5 / 3**0.5, 0.5 + 0.5 / 3**0.5)


def random_groups(rng):
    """Return, for each group, M, beta and its items: tag, rate, ptc and partial coverage."""
    groups = []
    for letter in "ABC":
        m, n = rng.choice([(1, 1), (1, 2), (2, 3), (2, 2), (1, 3)])
        rates = [rng.choice([1, 3, 8]) * 1e-6 for _ in range(n)]
        items = [
            (f"{letter}X-{k + 1}", rate, rng.choice([0.8, 0.95]), rng.choice([0, 0.5]))
            for k, rate in enumerate(rates)
        ]
        groups.append((m, rng.choice([0.02, 0.1]) * (m < n), items))
    return groups


def by_stepping(groups, tests, outages):
    def pfd(day, part):
        def age(tag, *kinds):
            done = (d for t, d, kind in tests if t in (tag, "S") and kind in kinds and d <= day)
            return 24 * (day + part - max(done, default=0))

        def is_out(tag):
            return any(t == tag and start <= day < end for t, start, end in outages)

        works = float(not is_out("S"))
        for m, beta, items in groups:
            exposures = {
                tag: rate * 8
                + rate * partial * age(tag, "partial", "proof", "replacement")
                + rate * (ptc - partial) * age(tag, "proof", "replacement")
                + rate * (1 - ptc) * age(tag, "replacement")
                for tag, rate, ptc, partial in items
            }
            left = sorted(x for tag, x in exposures.items() if not is_out(tag))
            if len(left) < m:
                return 1.0
            ups = [math.exp(-(1 - beta) * x) for x in left]
            works *= math.exp(-beta * left[m - 1]) * sum(
                math.prod(p if up else 1 - p for p, up in zip(ups, state, strict=True))
                for state in itertools.product([0, 1], repeat=len(ups))
                if sum(state) >= m
            )
        return 1 - works

    changes = {d for _, d, _ in tests} | {d for _, *ends in outages for d in ends}
    edges = sorted({*range(DAYS - PERIOD, DAYS, 10), DAYS} | changes)
    spans = [(a, b - a) for a, b in itertools.pairwise(edges) if DAYS - PERIOD <= a < DAYS]
    area = sum(length * pfd(day, g * length) / 2 for day, length in spans for g in GAUSS)
    return area / PERIOD, pfd(DAYS, 0)


@pytest.mark.parametrize("seed", range(12))
def test_a_random_log_gives_what_stepping_through_the_days_does(seed):
    rng = random.Random(seed)
    groups = random_groups(rng)
    items = [item for _, _, own in groups for item in own]
    names = ["S", *(tag for tag, *_ in items)]
    kinds = ["partial", "proof", "proof", "replacement"]
    tests = [(rng.choice(names), rng.randrange(DAYS + 90), rng.choice(kinds)) for _ in range(40)]
    starts = [(rng.choice(names), rng.randrange(DAYS)) for _ in range(rng.choice([0, 3, 8]))]
    bypasses = [(tag, day, day + rng.choice([1, 5, 300])) for tag, day in starts]
    failures = [(t, d, d + 4) for t, d, kind in tests[:3] if t != "S" and kind == "proof"]

    def on(day):
        return START + timedelta(day)

    def named(tag):
        return ",S" if tag == "S" else f"{tag},"

    rows = [f"{named(tag)},{on(day)},{kind},pass," for tag, day, kind in tests + tests[:5]]
    rows += [f"{tag},,{on(day):%d.%m.%Y},proof,fail,{on(end)}" for tag, day, end in failures]
    rng.shuffle(rows)
    run = quick_run(
        {"project.toml": f'in_service = {START}\nas_of = {on(DAYS)}\nlearn_from_tests = "no"'},
        devices="device_id,lambda_du\n" + "\n".join(f"{i[0]},{i[1]}" for i in items),
        elements="sif_id,subsystem,voting,channel,tag,device_id,test_interval,ptc,"
        "partial_interval,partial_coverage,beta\n"
        + "\n".join(
            f"S,{tag[0]},{m}oo{len(own)},{k},{tag},{tag},1 year,{ptc},"
            f"{'3 months' * bool(partial)},{partial or ''},{beta or ''}"
            for m, beta, own in groups
            for k, (tag, _, ptc, partial) in enumerate(own, 1)
        ),
        tests="tag,sif_id,date,kind,result,restored\n" + "\n".join(rows),
        bypasses="tag,sif_id,start,end\n"
        + "\n".join(f"{named(t)},{on(a)},{on(b)}" for t, a, b in bypasses),
    )
    row = operation(run, "S")
    expected = by_stepping(groups, tests, bypasses + failures)
    assert (row.pfd_operated, row.pfd_now) == pytest.approx(expected, rel=1e-5)
    days = {d for _, a, b in bypasses for d in range(max(a, DAYS - PERIOD), min(b, DAYS))}
    assert row.bypass_hours == 24 * len(days)
