"""A change that is tried must give what a run gives once the files are edited likewise."""

import functools

import pytest
from support.projects import PLANT, write_project
from support.showcase import showcase

import siltools
from siltools.assessment.questions import with_open_questions
from siltools.pipeline import what_if
from siltools.pipeline.replay import stored_project
from siltools.pipeline.what_if import Edit

HEADER = (
    "sif_id,subsystem,channel,device_id,test_interval,voting,beta,ptc,"
    "partial_interval,partial_coverage"
)
BEFORE = """
A,final,,valve,1 year,,,,,
B,final,all,pump,1 year,,,90%,6 months,50%
B,final,all,valve,1 year,,,,,
C,sensor,,switch,1 year,,,,,
"""
AFTER = """
A,final,,valve,9 months,1oo2,10%,80%,1 month,40%
B,final,all,valve,1 year,,,90%,3 months,50%
B,final,all,switch,1 year,,,,,
C,sensor,,valve,1 year,2oo3,5%,,,
"""
EDITS = {
    "A": Edit(
        subsystem="final",
        test_interval="9 months",
        voting="1oo2",
        beta=0.1,
        ptc=0.8,
        partial_interval="1 month",
        partial_coverage=0.4,
    ),
    "B": Edit(
        subsystem="final", partial_interval="3 months", devices={"pump": "valve", "valve": "switch"}
    ),
    "C": Edit(subsystem="sensor", voting="2oo3", beta=0.05, devices={"switch": "valve"}),
}


def test_tried_changes_agree_with_a_run_on_edited_files(tmp_path):
    files = PLANT | {"project.toml": "draws = 2000\nconfidence = 0.7\n"}
    before = siltools.run(write_project(tmp_path, files, elements=HEADER + BEFORE))
    project = stored_project(before.db)
    after = siltools.run(write_project(tmp_path, files, elements=HEADER + AFTER))
    assert len(after.changes) == len(EDITS)
    for published in after.sif_status:
        case = what_if.case_of(project, published.sif_id)
        tried = what_if.assess(what_if.edited(project, case, [EDITS[published.sif_id]]))
        assert with_open_questions(tried.status, published.open_questions) == published


@functools.cache
def project():
    return stored_project(showcase())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"test_interval": "12"}, "not taken as an interval"),
        ({"test_interval": "soon"}, "not taken as an interval"),
        ({"voting": "3oo2"}, "1 <= M <= N"),
        ({"partial_interval": "1 month"}, "both its interval and its coverage"),
        ({"partial_interval": "2 years", "partial_coverage": 0.5}, "rarer than the proof test"),
        ({"ptc": 0.4, "partial_interval": "1 month", "partial_coverage": 0.5}, "above the proof"),
        ({"devices": {"valve": "nothing"}}, "no usable 'nothing'"),
    ],
)
def test_what_a_run_would_refuse_is_refused(change, message):
    case = what_if.case_of(project(), "A")
    with pytest.raises(ValueError, match=message):
        what_if.assess(what_if.edited(project(), case, [Edit(subsystem="final", **change)]))
