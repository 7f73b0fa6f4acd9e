"""An edited case gives the figures of a project that was typed that way."""

import pytest
from support.advice import only_case, validated

from siltools.assessment.hardware import achieve
from siltools.model.voting import Voting
from siltools.optimisation import edits

DEVICES = """
    device_id,lambda_du,lambda_dd,lambda_su,ptc
    good,4e-7,1e-6,1e-6,0.95
    poor,2e-6,1e-6,2e-6,0.8
    other,1e-6,0,3e-6,0.9
"""
ROWS = [
    {"subsystem": "sensor", "voting": "2oo3", "device_id": "good", "beta": 0.1},
    {"subsystem": "final", "voting": "1oo2", "device_id": "good", "beta": 0.1, "channel": 1},
    {"subsystem": "final", "voting": "1oo2", "device_id": "poor", "beta": 0.1, "channel": 2},
]
ROWS[0] |= {"partial_interval": 4380, "partial_coverage": 0.5}
ROWS[2] |= {"test_offset": 4380, "ptc": 0.85}


def tables(rows):
    elements = [{"sif_id": "A", "test_interval": 8760, **row} for row in rows]
    return {"devices": DEVICES, "elements": elements}


def final(**cells):
    return [ROWS[0], ROWS[1] | cells, ROWS[2] | cells]


@pytest.mark.parametrize(
    ("edit", "rows"),
    [
        (
            lambda case, _: edits.with_test_interval(case, 2190),
            [
                ROWS[0] | {"test_interval": 2190, "partial_interval": "", "partial_coverage": ""},
                ROWS[1] | {"test_interval": 2190},
                ROWS[2] | {"test_interval": 2190, "test_offset": 1095},
            ],
        ),
        (lambda case, _: edits.with_coverage(case, 0.7, "FINAL"), final(ptc=0.7)),
        (lambda case, _: edits.with_beta(case, 0.02, "final"), final(beta=0.02)),
        (
            lambda case, _: edits.with_partial_test(case, 730, 0.6, "final"),
            final(partial_interval=730, partial_coverage=0.6),
        ),
        (lambda case, other: edits.with_device(case, other, "final"), final(device_id="other")),
        (
            lambda case, other: edits.with_device(case, other, "final", replaces="poor"),
            [*ROWS[:2], ROWS[2] | {"device_id": "other"}],
        ),
        (
            lambda case, _: edits.with_voting(case, Voting(1, 3), "final"),
            [*final(voting="1oo3"), ROWS[2] | {"voting": "1oo3", "channel": 3}],
        ),
        (
            lambda case, _: edits.with_voting(case, Voting(1, 1), "final"),
            [ROWS[0], ROWS[2] | {"voting": "1oo1", "channel": 1}],
        ),
    ],
)
def test_an_edit_equals_the_same_change_in_the_table(tmp_path, edit, rows):
    project = validated(tmp_path, **tables(ROWS))
    edited = achieve(edit(project.cases[0], project.handbook.usable("other")))
    typed = achieve(only_case(tmp_path, **tables(rows)))
    assert edited.pfd_avg != pytest.approx(achieve(project.cases[0]).pfd_avg, rel=1e-3)
    assert edited.pfd_avg == pytest.approx(typed.pfd_avg, rel=1e-9)
    assert edited.spurious_trip_rate == pytest.approx(typed.spurious_trip_rate)


def test_an_edit_that_validation_would_refuse_is_refused(tmp_path):
    case = only_case(tmp_path, **tables([{"subsystem": "final", "device_id": "good"}]))
    with pytest.raises(ValueError, match="needs a common-cause factor"):
        edits.with_voting(case, Voting(1, 2))
    with pytest.raises(ValueError, match="no hardware called 'logic'"):
        edits.with_test_interval(case, 8760, "logic")
    with pytest.raises(ValueError, match="from 0 to 1"):
        edits.with_coverage(case, 90)
