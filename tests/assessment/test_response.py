"""Response time. The tidy project's SIF passes SIL 2 on its PFD."""

import pytest
from support.quick import TIDY, quick_run

from siltools.ingest.calibration import shipped_calibration
from siltools.model.sources import Snapshot
from siltools.pipeline import what_if
from siltools.pipeline.inputs import ingest_files
from siltools.validate.project import validate

DEVICES = """device_id,source,lambda_du,systematic_capability,response_time,purchase_cost,ptc
PT,made up,1e-7,3,500 ms,1,0.99
PLC,made up,1e-8,3,0.5,1,0.99
XV,made up,1e-6,3,25,1,0.99
SOV,made up,2e-8,3,2 s,1,0.99
FAST,made up,1e-6,3,4,900,0.99
UNTIMED,made up,1e-7,3,,1,0.99
"""
ELEMENTS = """sif_id,subsystem,voting,channel,tag,device_id,test_interval,beta,response_time
S1,sensor,1oo1,,PT-1,PT,8760 h,,
S1,logic,1oo1,,PLC-1,PLC,8760 h,,
S1,final element,1oo2,1,XY-1,SOV,8760 h,0.1,
S1,final element,1oo2,1,XV-1,XV,8760 h,0.1,
S1,final element,1oo2,2,XY-2,SOV,8760 h,0.1,
S1,final element,1oo2,2,XV-2,FAST,8760 h,0.1,
"""
"""By hand: 0.5 + 0.5 + the slower of 2 + 25 and 2 + 4, which is 28 s."""


def sifs(safety_time="", allowed="", sil=2):
    return (
        "sif_id,target_sil,mission_time,process_safety_time,response_time\n"
        f"S1,{sil},15 years,{safety_time},{allowed}"
    )


def timed(*limits, **changed):
    return quick_run(**{"sifs": sifs(*limits), "devices": DEVICES, "elements": ELEMENTS} | changed)


@pytest.mark.parametrize(
    ("safety_time", "allowed", "verdict", "tight"),
    [
        ("", "", "pass", False),
        ("56", "", "pass", False),
        ("55", "", "pass", True),
        ("28", "", "pass", True),
        ("", "28", "pass", False),
        ("20", "", "fail", False),
        ("2 min", "< 27.5 s", "fail", False),
        ("20", "60", "fail", False),
    ],
)
def test_the_slowest_channels_add_up_against_both_limits(safety_time, allowed, verdict, tight):
    run = timed(safety_time, allowed)
    assert (run.status.response_time, run.status.verdict) == (28, verdict)
    assert bool(run.view("findings", code="response_time_tight")) == tight


@pytest.mark.parametrize("sil", [1, 4, ""])
def test_too_slow_fails_whatever_the_target_and_nothing_else_mends_it(sil):
    run = timed(20, "", sil)
    assert run.status.status == "fail"
    assert "response time is 28 s, and the process safety time is 20 s" in run.status.reason
    (remedy,) = run.view("remedies")
    assert (remedy.kind, remedy.subsystem) == ("none", "final element")
    assert "8 s sooner" in remedy.change
    assert ("misses its target too" in remedy.change) == (sil == 4)
    assert not run.view("headrooms")
    assert not any(row.meets_target for row in run.view("impairments"))


def test_an_element_with_no_time_is_asked_about_only_where_it_could_decide():
    elements = ELEMENTS.replace("PT-1,PT", "PT-1,UNTIMED")
    assert timed(elements=elements).asked == []
    assert timed(60, elements=elements).asked == ["response_time_unknown"]
    run = timed(20, elements=elements)
    assert (run.asked, "at least 27.5 s" in run.status.reason) == ([], True)
    assert quick_run().status.response_time is None


def test_a_rows_time_goes_before_its_devices_and_is_asked_about_if_it_decides():
    elements = ELEMENTS.replace("XV,8760 h,0.1,", "XV,8760 h,0.1,10")
    assert timed(60, elements=elements).asked == []
    run = timed(27, elements=elements)
    assert (run.status.response_time, run.asked) == (13, ["response_time_below_device"])


@pytest.mark.parametrize("typed", ["see SRS", "20-30 s", "0", "-5", "20 bar", "#REF!"])
def test_a_limit_that_cannot_be_read_is_a_question_and_no_error(typed):
    run = timed(typed)
    assert (run.status.verdict, run.asked) == ("provisional", ["time_not_read"])


def test_the_design_search_offers_only_designs_that_are_in_time():
    options = "sif_id,subsystem,device_id,test_interval\nS1,final element,{},6 months | 1 year"
    elements = TIDY["elements.csv"]
    run = timed(20, elements=elements, options=options.format("XV | FAST"))
    meeting = {row.design.count("FAST") for row in run.view("designs", meets_target=True)}
    assert (meeting, len(run.view("designs", recommended=True))) == ({1}, 1)
    run = timed(20, elements=elements, options=options.format("XV"))
    assert not run.view("designs", meets_target=True)
    assert "is too slow" in run.view("design_searches")[0].outcome


@pytest.mark.parametrize(
    ("edit", "status"),
    [
        ({"test_interval": "3 months"}, "fail"),
        ({"devices": {"XV": "UNTIMED"}}, "fail"),
        ({"devices": {"XV": "FAST"}}, "pass"),
    ],
)
def test_what_if_passes_only_with_a_faster_device(edit, status):
    files = {"sifs.csv": sifs(20), "devices.csv": DEVICES, "elements.csv": ELEMENTS}
    read = ingest_files(Snapshot("plant", {k: v.encode() for k, v in files.items()}), {"draws": 10})
    calibration = shipped_calibration(read.settings.risk_graph)
    project = validate(read.tables, read.settings, calibration, columns_checked=True)
    changes = [what_if.Edit(subsystem="final element", **edit)]
    assert (
        what_if.assess(what_if.edited(project, project.cases[0], changes)).status.status == status
    )


def test_a_sif_that_is_too_slow_earns_nothing_in_a_scenario_or_as_a_credit():
    def run(safety_time):
        return timed(
            sifs=sifs(safety_time) + "\nS2,,15 years,,",
            elements=ELEMENTS + "S2,final element,1oo1,,XV-9,XV,8760 h,,",
            hazop="scenario_id,sif_id,initiating_frequency,tolerable_frequency\nH1,S2,0.1,1e-4",
            layers="scenario_id,layer,kind,tag,pfd\nH1,Trip,sif,S1,0.01",
        )

    assert [row.status for row in run(60).view("sif_status")] == ["pass", "pass"]
    slow = run(20)
    (risk,), (helped,) = slow.view("scenario_risks"), slow.view("sif_status", sif_id="S2")
    # S2 alone: 0.1 x 1e-6 x 1.14 x 4380 / 1e-4 = 5.
    assert (risk.tolerable, risk.risk_ratio) == (False, pytest.approx(5, rel=0.01))
    assert (helped.status, "S1 cannot act in time" in helped.reason) == ("fail", True)


WIDE = "SIF,Target SIL,Test interval,Sensor λDU,Logic λDU,Final element λDU,{}\n"
WIDE += "S1,1,1 year,1e-7,1e-8,1e-7,{}"
LONG = "SIF,Target SIL,Subsystem,Tag,λDU,Test interval,{}\n"
LONG += "S1,1,sensor,PT-1,1e-7,1 year,{}\nS1,1,final element,XV-1,1e-7,1 year,{}"


@pytest.mark.parametrize(
    ("files", "seconds", "limit"),
    [
        ({"register": WIDE.format("Response time (s)", "20")}, None, 20),
        ({"register": WIDE.format("PST (s),Closing time", "20,25")}, 25, 20),
        (
            {
                "register": WIDE.format(
                    "Process Safety Time (min),Sensor response time (ms),Valve stroke time",
                    "0.5,500,25",
                )
            },
            25.5,
            30,
        ),
        ({"register": LONG.format("Response time,Process safety time", "1,30", "25,20")}, 26, 20),
        ({"register": LONG.format("Required response time", "1", "25")}, None, None),
        (
            TIDY | {"SRS": "SIF,Safe state,Max response time\nS1,Inlet closed,15"},
            None,
            15,
        ),
    ],
)
def test_a_limit_is_never_taken_for_a_parts_time_nor_the_reverse(files, seconds, limit):
    status = quick_run({(k if "." in k else f"{k}.csv"): v for k, v in files.items()}).status
    assert status.status != "invalid"
    assert (status.response_time, status.response_limit) == (seconds, limit)


@pytest.mark.parametrize(
    ("changed", "verdict", "seconds"),
    [
        ({"sifs": sifs("> 20 s")}, "fail", 28),
        ({"plan": "Tag,Test interval,Stroke time (s)\nXV-2,8760 h,59"}, "fail", 62),
        ({"plan": "Tag,Test interval,Stroke time (s)\nXV-1,8760 h,3"}, "pass", 28),
        ({"devices": DEVICES.replace("response_time", "Response time (T90)")}, "provisional", 28),
        ({"sifs": "sif_id,target_sil,mission_time,Safe state\nS1,2,15 years,#REF!"}, "pass", 28),
    ],
)
def test_other_ways_to_write_it_are_read_on_the_safe_side(changed, verdict, seconds):
    run = timed(60, **changed)
    assert (run.status.verdict, run.status.response_time) == (verdict, seconds)
    assert "safe_state" in run.view("srs_completeness")[0].missing


@pytest.mark.parametrize(
    ("valve", "safety_time", "verdict"),
    [
        ("< 25 s", "≥ 56 s", "pass"),
        ("≤25", "> 20 s", "fail"),
        ("> 25 s", "56", "provisional"),
        ("≥ 25 s", "20", "fail"),
        ("25", "< 56 s", "provisional"),
        ("25", "< 20 s", "fail"),
    ],
)
def test_a_limit_counts_as_the_time_and_is_asked_about_if_its_unsafe_side_is_open(
    valve, safety_time, verdict
):
    status = timed(safety_time, devices=DEVICES.replace(",25,", f",{valve},")).status
    assert (status.response_time, status.verdict) == (28, verdict)
