"""What the logs come to: standing, due dates, the latest day, and rates."""

import math
import textwrap
from datetime import date, timedelta

import pytest
from support.logged import (
    HEADER,
    ON_PLAN,
    PLANT,
    START,
    YEARLY,
    asked_of,
    logged,
    next_test,
    operation,
)
from support.quick import TIDY, quick_run, swapped

ELEMENTS = PLANT["elements.csv"]
FAILED = ON_PLAN + f"XV-1,,{YEARLY[1]},proof,fail,,{YEARLY[1] + timedelta(1)},WO-7\n"
HOURS = 0.99 * 3 * 8760


def with_column(table, name, **cells):
    """Add a column, filled in the rows that hold these ids, typed with _ for -."""
    header, *rows = textwrap.dedent(table).strip().splitlines()
    found = [[v for k, v in cells.items() if k.replace("_", "-") in r.split(",")] for r in rows]
    return "\n".join(
        [f"{header},{name}", *(f"{r},{''.join(v)}" for r, v in zip(rows, found, strict=True))]
    )


def rate_of(run, device="XV"):
    return max((row.lambda_du for row in run.view("element_terms", device_id=device)), default=None)


def test_a_plant_that_keeps_its_plan_has_no_question_and_its_designs_figure():
    years = "".join(
        f",S{n},{START + timedelta(365 * y)},,pass,,,\n" for y in range(1, 16) for n in (1, 2)
    )
    settings = (
        f"in_service = {START}\nas_of = {START + timedelta(15 * 365)}\nreview_period = '15 years'"
    )
    run = quick_run(PLANT | {"project.toml": settings}, tests=HEADER + years)
    assert not run.asked
    for status in run.view("sif_status"):
        row = operation(run, status.sif_id)
        assert (row.standing, row.pfd_operated) == ("ok", pytest.approx(status.pfd_avg, rel=1e-6))


def test_the_day_and_the_logs_leave_every_fingerprint_alone():
    other = PLANT | {
        "project.toml": PLANT["project.toml"].replace("2023-06", "2024-02") + "grace = 0.2"
    }
    runs = logged(), quick_run(other, tests=ON_PLAN + "XV-1,,2024-01-01,proof,pass,,,")
    assert runs[0].view("fingerprints") == runs[1].view("fingerprints") != []


def test_the_settings_of_service_change_nothing_where_there_are_no_logs():
    plain, dated = (
        quick_run(),
        quick_run(TIDY | {"project.toml": "draws = 2000\nin_service = 2020-01-01"}),
    )
    assert [row for row in dated.rows if getattr(row, "code", "") != "no_logs"] == plain.rows


def test_logs_without_in_service_are_one_question_for_all():
    run = quick_run(PLANT | {"project.toml": ""}, tests=ON_PLAN + "XV-1,,soon,proof,fail,,,")
    assert asked_of(run, "logs_not_used") == {"S1", "S2"}
    assert not run.view("sif_operation") + run.view("findings", severity="error")


def test_a_shared_item_is_due_at_the_shortest_interval_and_touches_both_sifs():
    run = logged(
        elements=ELEMENTS.replace("S2,logic,1oo1,,PLC-1,PLC,8760", "S2,logic,1oo1,,PLC-1,PLC,3000")
    )
    test = next_test(run, "PLC-1")
    assert (test.due, test.days_overdue, test.status) == (
        date(2023, 5, 5),
        27,
        "overdue",
    )  # 125 days
    assert {row.standing for row in run.view("sif_operation")} == {"act"}


def test_twins_under_one_tag_are_one_row_until_they_fall_due_apart():
    assert next_test(logged(), "PT-2").due == date(2023, 12, 31)
    run = logged(tests=ON_PLAN + "pt 2b,,2023-03-01,proof,pass,,,")
    assert [next_test(run, f"PT-2{c}").due for c in "AB"] == [date(2023, 12, 31), date(2024, 2, 29)]


def test_items_with_no_tag_are_tested_and_due_under_their_sifs_id():
    run = logged(elements=ELEMENTS.replace("PT-1,", ",").replace("XV-1,", ","))
    assert next_test(run, "S1").last_test == YEARLY[-1]
    assert operation(run).pfd_now == operation(logged()).pfd_now


@pytest.mark.parametrize(
    ("tag", "sif", "row"),
    [("XV-1", "S1", "XV-1,XV,"), ("PT-2", "S2", "PT-2,PT,"), ("PLC-1", "S1", "PLC-1,PLC,")],
)
def test_the_latest_day_is_the_last_at_which_a_run_would_still_pass(tag, sif, row):
    devices = swapped("devices", "PT,made up,1e-7", "PT,made up,7e-7").replace("2e-7", "7e-7")
    devices = devices.replace("1e-8", "2e-7")
    test = next_test(logged(devices=devices), tag)
    days = (test.latest - test.last_test).days

    def verdicts(days):
        elements = ELEMENTS.replace(f"{row}8760 h", f"{row}{days} days")
        return {
            r.sif_id: r.status
            for r in logged(devices=devices, elements=elements).view("sif_status")
        }

    assert test.limited_by == sif
    assert set(verdicts(days).values()) == {"pass"}
    assert verdicts(days + 1)[sif] == "fail"


def test_a_sif_that_passes_at_no_interval_gives_no_latest_day():
    run = logged(sifs=PLANT["sifs.csv"].replace("S1,2", "S1,3"))
    assert [(t.latest, t.limited_by) for t in (next_test(run), next_test(run, "PLC-1"))] == [
        (None, "S1")
    ] * 2
    assert next_test(run, "PT-2").latest == YEARLY[-1] + timedelta(15 * 365)


def test_a_bypass_that_began_today_is_out_now():
    row = operation(logged(bypasses="tag,start\nXV-1,2023-06-01 09:30"))
    assert (row.standing, row.pfd_now, row.out_now) == ("act", 1, True)


def test_a_failure_with_no_restored_lasts_until_the_next_pass():
    run = logged(tests=ON_PLAN + "XV-1,,2022-12-01,proof,fail,DD,,")
    (outage,) = run.view("outages")
    assert outage.ended.date() == YEARLY[-1]
    assert run.view("findings", code="failure_not_restored", sif_id="S1")
    assert rate_of(run) == 1e-6
    assert not logged(tests=ON_PLAN + "XV-1,,2022-12-01,proof,fail,safe,,").view("outages")


def test_a_failed_test_of_a_whole_sif_takes_it_down_alone_and_is_asked_about():
    run = logged(tests=ON_PLAN + ",S1,2023-05-01,proof,fail,,,")
    assert asked_of(run, "failure_not_counted") == {"S1"}
    assert (operation(run).pfd_now, operation(run, "S2")) == (1, operation(logged(), "S2"))


def test_a_replacement_starts_the_useful_life_anew():
    devices = with_column(TIDY["devices.csv"], "useful_life", XV="3 years")
    worn = logged(devices=devices)
    assert "Past the useful life: XV-1" in operation(worn).reason
    assert worn.view("findings", code="short_useful_life", sif_id="S1")
    for run in (
        logged(devices=devices, tests=ON_PLAN + "XV-1,,2022-02-01,replacement,,,,"),
        logged(devices=devices, elements=with_column(ELEMENTS, "in_service", XV_1="01.02.2022")),
    ):
        assert (operation(run).standing, next_test(run).replace_by) == ("ok", date(2025, 1, 31))
        assert operation(run).period_start == START


def test_words_under_the_new_headers_leave_an_older_project_valid():
    run = quick_run(
        devices=with_column(TIDY["devices.csv"], "Useful life", XV="see manual"),
        elements=with_column(TIDY["elements.csv"], "In service", XV_1="yes"),
    )
    assert (run.status.status, run.asked) == ("pass", ["service_life_not_read"])


def test_a_sif_that_was_added_later_is_reviewed_from_then_on():
    elements = with_column(ELEMENTS, "in_service", PT_1="2023-01-01", XV_1="2023-01-01")
    run = logged(elements=elements, tests=ON_PLAN.replace(",S1,", ",S2,"))
    assert (operation(run).period_start, operation(run).standing) == (date(2023, 1, 1), "ok")


def test_a_1oo2d_group_that_is_not_tested_gets_worse():
    elements = ELEMENTS.replace("1oo2,", "1oo2D,")
    only_others = ON_PLAN.replace(",S2,", "XV-2,,")
    on_plan, lapsed = (logged(elements=elements, tests=t) for t in (ON_PLAN, only_others))
    # The common cause is 0.1 x 1e-7 x half the interval, which grows from 365 to 1,247 days.
    more = operation(lapsed, "S2").pfd_operated - operation(on_plan, "S2").pfd_operated
    assert more == pytest.approx(0.99 * 1e-8 * 12 * (1247 - 365), rel=0.03)


def test_demands_are_held_against_the_lopas_rate_and_count_once():
    hazop = "sif_id,initiating_frequency,tolerable_frequency\nS1,0.1,1e-3"
    demands = "sif_id,date,kind,result\n" + "S1,2021-01-01,real,pass\n" * 2 + "S1,2022-01-01,,pass"
    row = operation(logged(hazop=hazop, demands=demands))
    mean = 0.1 * 1247 / 365
    assert (row.demands, row.standing) == (2, "act")
    assert row.demand_p == pytest.approx(1 - math.exp(-mean) * (1 + mean))


@pytest.mark.parametrize(("cells", "standing"), [("spurious,", "watch"), ("real,fail", "act")])
def test_a_trip_too_many_is_watched_and_a_failed_demand_acted_on(cells, standing):
    sifs = with_column(PLANT["sifs.csv"], "max_str", S1="0.2")
    run = logged(sifs=sifs, demands=f"sif_id,date,kind,result\nS1,2021-01-01,{cells}")
    assert (operation(run).standing, run.asked) == (standing, [])


def test_in_high_demand_the_time_bypassed_counts_against_the_pfh():
    sifs = "sif_id,target_sil,demand_mode,demand_frequency\nS1,1,high,50\nS2,2,,"
    days = {n: f"sif_id,start,end\nS1,2022-01-01,2022-01-0{1 + n}" for n in (1, 3)}
    # 50 a year for 1 or 3 of 1,247 days add 4.6e-6 or 1.4e-5 an hour to 1.1e-6.
    assert [operation(logged(sifs=sifs, bypasses=days[n])).meets_target for n in days] == [1, 0]


def test_a_failure_raises_its_devices_rate_once_however_often_it_is_logged():
    run = logged(tests=FAILED + FAILED.splitlines()[-1])
    assert rate_of(run) == pytest.approx(2 / (1e6 + HOURS))
    assert [(r.tag, r.work_order) for r in run.view("logged_failures")] == [("XV-1", "WO-7")]


def test_a_log_lowers_a_rate_only_where_asked_to_and_only_if_it_is_understood():
    both = 'learn_from_tests = "both"'
    assert rate_of(logged(both)) == pytest.approx(1 / (1e6 + HOURS))
    assert rate_of(logged(both), "PT") == pytest.approx(1 / (1e7 + 3 * HOURS))
    assert rate_of(logged(both, tests=ON_PLAN.replace("pass", ""))) == 1e-6
    uncertain = with_column(TIDY["devices.csv"], "error_factor", XV="5")
    assert rate_of(logged(devices=uncertain)) == pytest.approx(1e-6)


def test_field_records_and_the_setting_keep_a_log_from_moving_a_rate():
    records = "device_id,operating_hours,du_failures\nXV,1e6,0"
    runs = (
        logged(tests=FAILED, field_records=records),
        logged('learn_from_tests = "no"', tests=FAILED),
    )
    assert [rate_of(run) for run in runs] == [5e-7, 1e-6]
    assert all(run.view("findings", code="log_not_learned_from") for run in runs)


def test_logged_failures_that_refute_the_handbook_count_alone():
    run = logged(tests=FAILED + f"XV-1,,{YEARLY[0]},proof,fail,,{YEARLY[0]},")
    assert rate_of(run) == pytest.approx(2.5 / HOURS)
    assert run.view("findings", code="handbook_refuted")


def test_the_failure_of_an_invalid_sifs_item_still_counts():
    elements = ELEMENTS + "\nS2,extra,9oo2,,XV-9,XV,8760 h,0.99,"
    run = logged(elements=elements, tests=ON_PLAN + "XV-9,,2021-01-01,failure,,,2021-01-02,")
    assert rate_of(run) > 1.8e-6
    assert (operation(run, "S2").standing, operation(run, "S2").pfd_operated) == ("act", None)
    assert next_test(run, "PLC-1").latest is None


def test_the_failure_of_an_item_with_two_devices_counts_for_both_unless_it_names_one():
    elements = ELEMENTS + "\nS1,final element,1oo1,,XV-1,SOV,8760 h,0.99,"
    runs = [
        logged(elements=elements, tests=t)
        for t in (FAILED, with_column(FAILED, "device_id", WO_7="sov"))
    ]
    assert [[row.device_id for row in run.view("logged_failures")] for run in runs] == [
        ["SOV", "XV"],
        ["SOV"],
    ]


@pytest.mark.parametrize(("count", "standing"), [(6, "ok"), (7, "act")])
def test_with_no_rate_the_demands_are_held_against_low_demand(count, standing):
    # At 3.42 expected, six or more have a chance of 0.13, and seven or more of 0.059.
    rows = "".join(f"S1,2022-0{month}-01,real,pass\n" for month in range(1, count + 1))
    row = operation(logged(demands=f"sif_id,date,kind,result\n{rows}"))
    assert (row.standing, row.demand_p) == (standing, None)


@pytest.mark.parametrize(("days", "standing"), [(2, "ok"), (9, "watch")])
def test_bypasses_with_no_times_are_watched_where_whole_days_would_matter(days, standing):
    # Each of 1,247 days adds 8e-4 to about 4.6e-3, against a limit of 1e-2.
    rows = "".join(f"XV-1,2022-03-0{day},2022-03-0{day}\n" for day in range(1, days + 1))
    assert operation(logged(bypasses=f"tag,start,end\n{rows}")).standing == standing


def test_ok_says_that_there_is_no_target_to_judge_by():
    run = logged(sifs="sif_id\nS1\nS2", bypasses="tag,start,end\nXV-1,2021-01-01,2022-01-01")
    assert "no target" in operation(run).reason


def test_an_answer_on_a_learnt_rate_outlasts_a_passed_test_and_not_a_failure():
    def ids(more):
        failure = "XV-1,,2021-03-01,failure,fail,DU,2021-03-01,\n"
        run = logged(sifs="sif_id,target_sil\nS1,1\nS2,1", tests=ON_PLAN + failure + more)
        rows = run.view("questions", sif_id="S1")
        return {row.code: row.question_id for row in rows}

    first = ids("")
    assert "field_data_decide" in first
    assert ids("XV-1,,2023-03-01,proof,pass,,,\n") == first
    assert (
        first["field_data_decide"] not in ids("XV-1,,2023-03-01,proof,fail,,2023-03-01,\n").values()
    )


def test_a_bypass_of_another_sifs_tag_is_asked_of_both():
    run = logged(
        bypasses="tag,sif_id,start,end\nXV-1,S2,2023-05-01,\nPLC-1,S2,2021-01-01,2021-01-02"
    )
    assert asked_of(run, "tag_not_of_sif") == {"S1", "S2"}
    assert "PLC-1" not in run.view("questions")[0].message


@pytest.mark.parametrize(("left", "asked"), [("pass", []), ("fail", ["column_may_matter"])])
def test_an_item_that_was_left_failed_is_asked_about(left, asked):
    rows = f"tag,date,kind,As found,As left\nXV-1,2023-02-15,proof,pass,{left}"
    assert logged(tests=rows).asked == asked


@pytest.mark.parametrize(
    ("end", "status", "asked"),
    [("2023-01-02", "Closed", False), ("", "Active", False), ("2023-01-02", "Active", True)],
)
def test_a_bypass_that_is_active_past_its_end_is_asked_about(end, status, asked):
    run = logged(bypasses=f"tag,start,end,Status\nXV-1,2023-01-01,{end},{status}")
    assert run.asked == ["column_may_matter"] * asked


def test_a_demand_under_an_items_tag_is_told_to_name_the_sif():
    (question,) = logged(demands="sif_id,date,result\nPT-1,2022-01-01,fail").view("questions")
    assert "'PT-1' is an item, but this column takes the id of a SIF" in question.message
