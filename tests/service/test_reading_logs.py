"""Logs as sites export them, and logs with faults."""

import io
from datetime import date, datetime

import pytest
import xlsxwriter
from support.logged import HEADER, ON_PLAN, PLANT, asked_of, checked, logged, next_test, operation
from support.quick import TIDY, quick_run

from siltools.ingest.cells.dates import parse_date, settle_order
from siltools.ingest.cells.numerals import CellError
from siltools.ingest.grid import Dated
from siltools.model.errors import UnusableError

SAP = """\
Order;Order Type;Functional Loc.;Equipment;Description;\
Bas. start date;Basic fin. date;Actual Finish;System status
4001;PM02;NO-FPSO-XV-1;10001;Yearly test;01.02.2023;05.02.2023;03.02.2023;TECO CNF NMAT PRC
4002;PM01;NO-FPSO-XV-1;10001;Paint;01.03.2023;05.03.2023;04.03.2023;CLSD CNF
4003;PM02;NO-FPSO-XV-1;10001;Yearly test;01.04.2023;05.04.2023;;REL NMAT
4004;PM02;NO-FPSO-XV-1;10001;Yearly test;01.05.2023;05.05.2023;02.05.2023;TECO NCMP
"""
MAXIMO = """\
WONUM,LOCATION,ASSETNUM,STATUS,WORKTYPE,TARGCOMPDATE,FAILURECODE,ACTSTART,ACTFINISH,PMNUM
W1,XV-1,A1,COMP,PM,2/1/23 8:00 AM,,2/3/23 8:00 AM,2/3/23 2:30 PM,7
W2,XV-1,A1,CAN,PM,3/1/23 8:00 AM,,3/14/23 8:00 AM,3/14/23 9:00 AM,7
W3,XV-1,A1,WAPPR,PM,4/1/23 8:00 AM,,,,7
"""


def mapped(name, text, header, words):
    """Return the plant with an export, whose codes the layout maps."""
    from siltools.ingest.layout_file import pin_of, pins_text
    from siltools.ingest.project import read_steps
    from siltools.model.sources import Snapshot

    (region,) = read_steps(Snapshot("p", {name: text.encode()})).layout[name, ""].regions
    layout = pins_text([pin_of(name, region)])
    assert f'[region.words."{header}"]' in layout
    for word, meaning in words.items():
        layout = layout.replace(f'"{word}" = "open"', f'"{word}" = "{meaning}"')
    return PLANT | {name: text, "layout.toml": layout}


@pytest.mark.parametrize(
    ("text", "header", "words"),
    [
        (SAP, "Order Type", {"PM02": "proof", "PM01": "other"}),
        (MAXIMO, "WORKTYPE", {"PM": "proof"}),
    ],
)
def test_an_export_counts_once_its_codes_are_mapped_and_only_for_finished_work(text, header, words):
    raw = checked(PLANT | {"export 7.csv": text})
    assert raw.asked == ["no_results", "unknown_work"]
    assert asked_of(raw, "unknown_work") == asked_of(raw, "no_results") == {"S1"}
    assert next_test(raw).last_test == date(2022, 12, 31)
    run = checked(mapped("export 7.csv", text, header, words))
    assert (run.asked, run.view("findings", severity="error")) == (["no_results"], [])
    assert next_test(run).last_test == date(2023, 2, 3)


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ("XV-1,,2023-05-01,repair after proof test,pass,,,", "unknown_work"),
        ("XV-1,,2023-05-01,proof,not done,,,", "unknown_log_word"),
        ("XV-1,,2023-05-01,proof,TBD,,,", "unknown_log_word"),
        ("XV-1,,2023-05-01,proof,pass,leaks,,", "unknown_log_word"),
        ("XV-1-SOV,,2023-05-01,proof,pass,,,", "unknown_log_tag"),
        ("XV-7,S1,2023-05-01,proof,pass,,,", "unknown_log_tag"),
        ("U1-XV-1,,2023-05-01,,pass,,,\nU2-XV-1,,2023-05-02,,pass,,,", "unknown_log_tag"),
    ],
)
def test_a_row_that_is_in_doubt_earns_no_credit_and_is_asked_about(row, code):
    run = logged(tests=ON_PLAN + row)
    assert (run.asked, asked_of(run, code)) == ([code], {"S1"})
    assert next_test(run).last_test == date(2022, 12, 31)


def test_a_work_order_of_no_kind_and_no_result_is_no_test():
    run = logged(tests="Order,tag,date\n4001,XV-1,2023-05-01")
    assert ("unknown_work" in run.asked, next_test(run).last_test) == (True, None)


def test_passed_tests_of_other_equipment_are_one_question_that_touches_no_sif():
    run = logged(tests=ON_PLAN + "".join(f"HX-{n},,2023-05-01,proof,pass,,,\n" for n in range(300)))
    assert asked_of(run, "unknown_log_tag") == {None}
    assert len(run.view("findings", code="unknown_log_tag")) == 1


@pytest.mark.parametrize(
    ("logs", "sifs"),
    [
        ({"tests": ON_PLAN + "XV-11,,2023-05-01,proof,fail,,,"}, {"S1", "S2"}),
        ({"tests": ON_PLAN + "XV-2 (inlet),,2023-05-01,PM03,fail,,,"}, {"S2"}),
        ({"bypasses": "tag,start\nQQ-5,2023-01-01"}, {"S1", "S2"}),
        ({"demands": "sif_id,date,result\nS9,2023-01-01,pass"}, {"S1", "S2"}),
    ],
)
def test_a_mishap_of_an_unknown_tag_is_asked_of_every_sif_that_it_may_be(logs, sifs):
    run = logged(**logs)
    assert asked_of(run, "unplaced_event") == sifs
    assert all("questions are open" in operation(run, sif).reason for sif in sifs)
    assert {row.sif_id for row in run.view("sif_status") if row.verdict == "provisional"} == sifs


def test_an_answer_outlasts_further_rows_of_the_same_kind():
    rows = [f"XV-1,,2023-0{n}-01,PM09,pass,,,\n" for n in (3, 4, 5)]
    ids = [
        {q.question_id for q in logged(tests=ON_PLAN + "".join(rows[:n])).view("questions")}
        for n in (1, 3)
    ]
    assert ids[0] == ids[1] != set()


def test_an_unread_column_is_asked_of_the_sifs_of_its_rows():
    tests = ON_PLAN.replace("work_order", "Remarks") + "XV-2,,2023-01-05,proof,pass,,,stem sticks"
    assert asked_of(logged(tests=tests), "column_may_matter") == {"S2"}


def test_a_later_row_is_left_out_with_a_note():
    run = logged(tests=ON_PLAN + "XV-1,,2023-06-02,proof,fail,,,")
    assert (operation(run), run.view("logged_failures")) == (operation(logged()), [])
    assert "1 that failed" in run.view("findings", code="after_as_of")[0].message


@pytest.mark.parametrize(
    ("logs", "code", "has_figures"),
    [
        ({"bypasses": "tag,start,end\nXV-1,2022-03-01,2022-02-01"}, "end_before_start", False),
        ({"bypasses": "tag,start,end\nXV-1,,2022-02-01"}, "missing_value", False),
        ({"bypasses": "tag,start,end\nXV-1,2022-03-01,#REF!"}, "error_cell", False),
        ({"tests": ON_PLAN + "XV-1,,2022-03-01,,fail,,2022-02-01,"}, "end_before_start", False),
        ({"tests": ON_PLAN + "XV-1,,31.02.2022,proof,fail,,,"}, "unreadable_date", False),
        ({"tests": ON_PLAN + "XV-1,,,proof,pass,,,"}, "missing_value", True),
        ({"tests": ON_PLAN + "XV-1,,2023-01-02,proof,pass,,,1,5"}, "too_many_cells", True),
    ],
)
def test_a_bad_row_calls_for_action_on_its_sif_and_leaves_the_design_alone(logs, code, has_figures):
    run = checked(**logs)
    (error,) = run.view("findings", severity="error")
    assert (error.code, error.sif_id, error.row) == (
        code,
        "S1",
        len(logs[error.input_table].splitlines()),
    )
    assert (operation(run).standing, operation(run).pfd_now is not None) == ("act", has_figures)
    assert operation(run, "S2").standing == "ok"
    assert "invalid" not in {row.status for row in run.view("sif_status")}
    assert [row.row for row in run.view(f"inputs.{error.input_table}", valid=False)] == [error.row]


def test_a_failure_counts_against_the_rate_though_its_date_cannot_be_read():
    (rate,) = checked(tests=ON_PLAN + "XV-1,,spring,proof,fail,,,").view("logged_rates", used=True)
    assert (rate.device_id, rate.du_failures) == ("XV", 1)


def test_a_bypass_of_nothing_may_be_of_anything():
    run = checked(bypasses="tag,sif_id,start,end\n,,2022-01-01,2022-02-01")
    assert [row.standing for row in run.view("sif_operation")] == ["act", "act"]


def test_a_column_of_bad_cells_is_not_an_error_in_each():
    run = logged(tests=HEADER + "".join(f"XV-1,,week {n},proof,pass,,,\n" for n in range(3000)))
    errors = run.view("findings", severity="error")
    assert len(errors) == 101
    assert "2,900 more rows" in errors[-1].message


def test_dates_that_do_not_show_their_order_are_refused_until_it_is_said():
    text = "tag,date,result\nXV-1,03/04/2023,pass\nXV-1,05/01/2022,pass"
    (error,) = logged(tests=text).view("findings", severity="error")
    assert (error.code, error.row, error.column_letter) == ("ambiguous_dates", None, "B")
    assert next_test(logged(tests=text.replace("date", "Date (MM/DD/YYYY)"))).last_test == date(
        2023, 3, 4
    )
    layout = '[[region]]\nsheet = "tests.csv"\ntable = "tests"\n[region.columns]\n'
    layout += (
        'tag = "tag"\ndate = "date"\nresult = "result"\n[region.words.date]\norder = "day first"'
    )
    assert next_test(quick_run(PLANT | {"layout.toml": layout}, tests=text)).last_test == date(
        2023, 4, 3
    )


@pytest.mark.parametrize(
    "cells",
    [
        ["13/01/2020", "01/14/2020", "03/04/2020"],
        ["13/01/2020", *(Dated(f"2020-0{n}-01") for n in (2, 3, 4))],
    ],
)
def test_a_column_that_mixes_the_orders_is_refused(cells):
    with pytest.raises(CellError):
        settle_order(cells)


@pytest.mark.parametrize(
    "text",
    [
        "2026-12-24T14:05:00+01:00",
        "24.12.26 14:05",
        "24-Dec-26 2:05 pm",
        "Dec 24, 2026 14:05",
        "24. Dezember 2026 14:05 Uhr",
        "12/24/2026 14:05:00",
        "2026/12/24 14:05",
        "46380.586805555",
    ],
)
def test_a_moment_is_read_in_each_usual_form(text):
    assert parse_date(text) == datetime(2026, 12, 24, 14, 5)


@pytest.mark.parametrize(
    "text", ["2026", "12/2026", "2026-W10", "1 Jui 2026", "2026-12-24 25:00", "24.12.0026", "7"]
)
def test_what_is_no_date_is_refused(text):
    with pytest.raises(CellError):
        parse_date(text)


def test_a_workbooks_own_dates_keep_their_day_month_and_time():
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet, form = book.add_worksheet("Sheet1"), book.add_format({"num_format": "m/d/yy h:mm"})
        sheet.write_row(
            0, 0, ["Bypass no", "Function", "Purpose", "Activation time", "Removal time"]
        )
        sheet.write_row(1, 0, ["B-1", "S1", "Start-up"])
        sheet.write_row(1, 3, [datetime(2022, 3, 4, 8), datetime(2022, 3, 5, 10, 30)], form)
    run = checked(PLANT | {"control room.xlsx": out.getvalue()})
    assert (operation(run).bypass_hours, run.asked) == (26.5, [])


def test_a_planned_date_is_not_the_date_of_a_test():
    with pytest.raises(UnusableError, match="no column date"):
        logged(tests="Order,Functional Loc.,Basic fin. date\n4001,XV-1,01.02.2023")


def test_an_older_projects_sheet_called_tests_is_read_as_before():
    run = quick_run(TIDY, tests="tag,procedure\nXV-1,TP-7")
    assert run.status.status == "pass"
