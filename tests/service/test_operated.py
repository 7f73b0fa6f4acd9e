"""The PFD as operated, against the exact model and against hand calculations."""

import math

import numpy as np
import pytest
from support.designs import YEAR
from support.plants import group, random_plant, sif

from siltools.plant.equipment import equipment_of
from siltools.plant.tree import tree_of
from siltools.service.history import Depth, History, Periods, next_pass
from siltools.service.operated import Operation
from siltools.verification import exact

START = 438_288.0  # 2020-01-01


def history(tests=(), down=()):
    tests = sorted(tests)
    times, depths = ([test[n] for test in tests] for n in (0, 1))
    down = Periods.of((START + start, START + end) for start, end in down)
    return History(START, START + np.array(times), np.array(depths, np.int8), down)


def operation(tagged, histories, down=()):
    equipment = equipment_of([tagged])
    pasts = [[histories.get(item.name, history())] for item in equipment.items]
    return Operation(tree_of(equipment), pasts, history(down=down).down, START)


@pytest.mark.parametrize("seed", range(30))
def test_a_log_that_follows_the_plan_gives_the_exact_models_figure(seed):
    tagged = random_plant(seed)[0][0]
    mission, histories = tagged.design.mission_time, {}
    for members, tags in zip(tagged.design.groups, tagged.tags, strict=True):
        for elements, names in zip(members.channels, tags, strict=True):
            for e, (tag,) in zip(elements, names, strict=True):
                plan = {Depth.PROOF: e.test_interval, Depth.PARTIAL: e.partial_interval}
                histories[tag.text] = history(
                    (time, depth)
                    for depth, hours in plan.items()
                    for time in (np.arange(e.test_offset, mission, hours) if hours else ())
                )
    average = operation(tagged, histories).average(START, START + mission)
    assert average == pytest.approx(exact(tagged.design), rel=1e-6)


def test_what_is_left_of_a_1oo2_group_is_a_1oo1():
    pair = operation(sif("S", group("1oo2", "A1", "B1")), {"A1": history(down=[(10, math.inf)])})
    assert pair.at(START + YEAR) == pytest.approx(1 - math.exp(-1e-6 * YEAR))
    assert pair.defeated_hours(START, START + YEAR) == 0


def test_a_sif_is_defeated_only_while_enough_of_it_is_out():
    out = {"A1": history(down=[(0, 100)]), "B1": history(down=[(70, 200)])}
    pair = operation(sif("S", group("1oo2", "A1", "B1")), out, down=[(90, 110), (500, 505)])
    assert pair.defeated_hours(START, START + YEAR) == 45
    assert [pair.at(START + hours) == 1 for hours in (69, 70, 109, 110)] == [0, 1, 1, 0]


def test_a_later_day_changes_only_the_last_piece_of_the_curve():
    tests = [(YEAR * n + 100, Depth.PROOF) for n in range(1, 4)]
    valve = operation(sif("S", "A1"), {"A1": history(tests, down=[(9000, 9048)])})
    today, later = (valve.curve(START, START + 3.5 * YEAR + hours) for hours in (0, 24))
    assert [np.array_equal(a, b) for a, b in zip(today, later, strict=True)] == [1, 1, 1, 0]
    times, pfds = map(np.concatenate, zip(*today, strict=True))
    area = np.diff(times) @ (pfds[1:] + pfds[:-1]) / 2
    assert area / (3.5 * YEAR) == pytest.approx(valve.average(START, times[-1]), rel=1e-4)


@pytest.mark.parametrize(
    ("found_by", "expected"), [(Depth.PARTIAL, 20), (Depth.PROOF, 30), (Depth.NONE, 30)]
)
def test_only_a_later_pass_that_could_find_a_failure_ends_it(found_by, expected):
    passes, depths = np.array([10.0, 20, 30]), np.array([Depth.PROOF, Depth.PARTIAL, Depth.PROOF])
    assert next_pass(passes, depths, 10, found_by) == expected
    assert next_pass(passes, depths, 30, found_by) == math.inf
