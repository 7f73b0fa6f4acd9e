"""Expected values are worked by hand: a year is 8760 h, a month 730 h, a FIT 1e-9 per hour."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from siltools.ingest.cells.measures import Convention, Form
from siltools.ingest.cells.numerals import Marks
from siltools.ingest.cells.parsing import parse_cell
from siltools.ingest.cells.units import parse_unit
from siltools.ingest.grid import Stored
from siltools.model.bands import level_of_sil
from siltools.model.fields import fields_of
from siltools.model.quantities import Distribution, Shape, point
from siltools.model.tables import RECORD_TYPES
from siltools.model.voting import Voting

FIELDS = {name: field for kind in RECORD_TYPES[::-1] for name, field in fields_of(kind).items()}
ONE_OF_EACH_KIND = list({(f.kind, f.uncertain, f.limit): f for f in FIELDS.values()}.values())


def read(name, text, **convention):
    return parse_cell(text, FIELDS[name], Convention(**convention))


@pytest.mark.parametrize(
    ("name", "expected", "texts"),
    [
        ("lambda_du", 3e-7, ["3e-7", "3,0E-07", "3E−7", "300 FIT", "3 × 10⁻⁷ /h", "3 x 10^-7"]),
        ("lambda_du", 3e-7, ["0.3 per 10⁶ h", "0,3 fpmh", "300 (FIT)", "0.002628 /yr"]),
        ("initiating_frequency", 0.2, ["2/10 years", "2/10", "1 fois tous les 5 ans"]),
        ("initiating_frequency", 2.0, ["2 veces al año", "2 mal pro Jahr"]),
        ("lambda_du", 2e-6, ["2/10^6 h", "2/1000000", "2.0E-06 1/h"]),
        ("initiating_frequency", 0.1, ["0.1 1/yr", "0.1 (1/yr)", "0.1 (1 in 10 years)"]),
        ("target_sil", 2, ["SIL 2 (IEC 61511)", "SIL 2 (Rev 1)"]),
        ("initiating_frequency", 0.1, ["0.1/yr", "0,1 /year", "1 in 10 years", "1/10", "10-1"]),
        (
            "tolerable_frequency",
            1e-4,
            ["1 in 10,000 per year", "(1/10,000)", "< 1 x 10^-4 per year"],
        ),
        ("test_interval", 8760, ["8760", "12 months", "1 a", "8 760 h (1 an)", "annual", "365 d"]),
        ("ptc", 0.9, ["0.9", "90%", "90 %", "0,9", "90%²"]),
        ("target_sil", 2, ["2", "SIL 2", "SIL-2", "Sil2", "SIL_2", "SIL 2*", "≥ SIL 2"]),
        ("target_rrf", 100, ["100", "100 (SIL 2)", "> 100"]),
        ("voting", Voting(2, 3), ["2oo3", "2 oo 3", "2OO3", "2v3", "3× detectors (2oo3 voting)"]),
        ("disputed", True, ["true", "TRUE", "yes", "x", "ja", "oui", "sí"]),
        ("disputed", False, ["false", "No", "nein", "0"]),
        ("sif_id", "A-1.10", ["A-1.10", " A-1.10\u200b"]),
        (
            "modifiers",
            0.1,
            ["0.1 (ignition)", "Ignition 0.1", "0.5 x 0.2", "ignition = 0.5; presence: 20%"],
        ),
        ("pfd", 0.01, ["PFD = 1e-2", "PFD: 0.01", "0.01 (PSV-1)"]),
        ("lambda_du", 3e-7, ["300 FIT (OREDA 2015)"]),
        ("required_pl", "d", ["d (SIL 2)", "PL d / SIL 2"]),
        ("ccf_score", 70, ["70/100", "70 points", "70%"]),
        ("days_per_year", 250, ["250 days per year", "250 d/a", "250 days"]),
        ("hours_per_day", 16, ["16 hours per day", "16 h"]),
        ("cycle_time", 600, ["10 min", "6 per hour", "10 min (6x per hour)"]),
        ("lambda_du", None, ["", "-", "—", "n/a", "N.A.", "null"]),
    ],
)
def test_spellings_of_one_value(name, expected, texts):
    for text in texts:
        parsed = read(name, text)
        assert (parsed.value, parsed.problem) == (expected, None), text


@pytest.mark.parametrize(
    ("name", "text", "code"),
    [
        ("test_interval", "8.760", "ambiguous_number"),
        ("test_interval", "12", "implausible_unit"),
        ("test_interval", "5%", "wrong_unit"),
        ("test_interval", "6..12 months", "not_uncertain"),
        ("test_interval", "> 12 months", "open_limit"),
        ("test_interval", "8760 h (2 years)", "two_values"),
        ("test_interval", "12/48 months", "two_values"),
        ("test_interval", "8760/17520", "two_values"),
        ("test_interval", "12 months (valve 48)", "two_values"),
        ("test_interval", "4 s", "implausible_unit"),
        ("lambda_du", "900/1500 FIT", "two_values"),
        ("days_per_year", "4000 h/yr", "wrong_unit"),
        ("modifiers", "0.5; 0.2", "unreadable_cell"),
        ("beta", "5/10", "two_values"),
        ("initiating_frequency", "0.1/0.5", "two_values"),
        ("tolerable_frequency", "1E-5/1E-4", "two_values"),
        ("lambda_du", "300", "implausible_unit"),
        ("lambda_du", "1e-999", "not_finite"),
        ("lambda_du", "nan", "not_finite"),
        ("lambda_du", "#DIV/0!", "error_cell"),
        ("lambda_du", "1e-6..1e-7", "bad_distribution"),
        ("lambda_du", "lognormal(1e-6, 0.5)", "bad_distribution"),
        ("lambda_du", "2e-6 + 1e-7", "unreadable_cell"),
        ("tolerable_frequency", "10000", "implausible_unit"),
        ("target_sil", "SIL 2/3", "unreadable_cell"),
        ("voting", "3oo2", "bad_voting"),
        ("voting", "1oo2 or 2oo3", "bad_voting"),
    ],
)
def test_a_doubtful_cell_is_an_error_with_no_value(name, text, code):
    parsed = read(name, text)
    assert (parsed.value, parsed.problem.severity, parsed.problem.code) == (None, "error", code)


@pytest.mark.parametrize(
    ("name", "text", "value", "code"),
    [
        ("test_interval", "365", 365, "interval_may_be_days"),
        ("test_interval", "1 year (note 3)", 8760, "remark_ignored"),
        ("test_interval", "1 year (since 2019)", 8760, "remark_ignored"),
        ("modifiers", "0.1 (only in summer)", 0.1, "remark_ignored"),
        ("beta", "5", 0.05, "read_as_percent"),
        ("lambda_du", "< 1e-7", 1e-7, "limit_as_value"),
        ("lambda_du", "[TODO]", None, "left_open"),
        ("stated_sil", "see LOPA", None, "result_not_read"),
    ],
)
def test_an_assumption_is_a_warning(name, text, value, code):
    parsed = read(name, text)
    assert (parsed.value, parsed.problem.severity, parsed.problem.code) == (value, "warning", code)


def test_level_a_is_not_taken_for_no_requirement():
    assert [level_of_sil(read("target_sil", text).value) for text in ("SIL a", "0")] == [0, -1]


def test_the_cell_s_unit_beats_the_header_s():
    months = parse_unit("months")
    assert read("test_interval", "6", unit=months).value == 4380
    assert read("test_interval", "2 years", unit=months).value == 17520


@pytest.mark.parametrize(
    ("name", "text", "unit"),
    [("lambda_du", "3e-7", "FIT"), ("test_interval", "12", "h"), ("ptc", "0.9", "%")],
)
def test_a_number_that_belies_its_header_is_refused(name, text, unit):
    assert read(name, text, unit=parse_unit(unit)).problem.severity == "error"


def test_neighbours_or_the_file_settle_a_thousands_mark():
    fit = parse_unit("FIT")
    assert read("lambda_du", "1.200", unit=fit, marks=Marks(False, True)).value == 1.2e-6
    assert read("lambda_du", "1.200", unit=fit, marks=Marks(True, False)).value == 1.2e-9
    assert read("lambda_du", Stored("1.205"), unit=fit).value == 1.205e-9


def test_a_credit_is_read_only_where_its_size_tells_what_it_is():
    assert [read("pfd", text, form=Form.CREDIT).value for text in ("100", "0.01")] == [0.01, 0.01]
    assert read("pfd", "2", form=Form.CREDIT).problem.code == "ambiguous_credit"


@pytest.mark.parametrize(
    ("text", "shape", "parameters"),
    [
        ("100..500 FIT", Shape.UNIFORM, (1e-7, 5e-7)),
        ("1-5 × 10⁻⁷", Shape.UNIFORM, (1e-7, 5e-7)),
        ("1e-7 ~ 5e-7", Shape.UNIFORM, (1e-7, 5e-7)),
        ("lognormal(300 FIT, 3)", Shape.LOGNORMAL, (3e-7, 3)),
        ("lognormal(1,5e-7; 2,5)", Shape.LOGNORMAL, (1.5e-7, 2.5)),
        ("triangular(1, 2, 4) FIT", Shape.TRIANGULAR, (1e-9, 2e-9, 4e-9)),
        ("1e-5:0.2 | 1e-6:0.8", Shape.MIX, (1e-5, 1e-6)),
    ],
)
def test_uncertain_cells(text, shape, parameters):
    value = read("lambda_du", text).value
    assert (value.shape, value.parameters) == (shape, pytest.approx(parameters, rel=1e-12))


PIECES = [
    *[
        "0",
        "1",
        "2",
        "9",
        "10",
        "760",
        "e",
        "E",
        "e-",
        "-",
        "+",
        ".",
        "..",
        ",",
        ";",
        ":",
        "|",
        "(",
        ")",
        "[",
        "]",
        "<",
        ">",
        "%",
        "/",
        "^",
        "x",
        "×",
        "⁻⁷",
        "²",
        "~",
        "٣",
        "oo",
        "#",
        "=",
        "'",
    ],
    *[
        "FIT",
        "h",
        "years",
        "per",
        "in",
        "SIL",
        "lognormal(",
        "gamma(",
        "beta(",
        "triangular(",
        "1e308",
        "1e-320",
        "inf",
    ],
    " ",
]


@settings(max_examples=400)
@given(
    st.text(max_size=20) | st.lists(st.sampled_from(PIECES), max_size=9).map("".join),
    st.sampled_from([None, *map(parse_unit, ("FIT", "%", "years", "x 1e-6"))]),
    st.sampled_from(Form),
)
def test_any_text_gives_a_value_or_a_finding(text, unit, form):
    for field in ONE_OF_EACH_KIND:
        parsed = parse_cell(text, field, Convention(unit, form=form))
        if parsed.problem and parsed.problem.severity == "error":
            assert parsed.value is None
        elif parsed.value is None:
            assert parsed.problem or not any(c in "0123456789" for c in text)
        elif isinstance(parsed.value, float | Distribution):
            assert not math.isnan(point(parsed.value))


@given(
    st.integers(100, 999),
    st.integers(-10, -4),
    st.sampled_from(["{}e{}", "{}E{}", "{} x 10^{}", "{}×10^({}) /h", "{}*10**{} per hour"]),
    st.sampled_from(".,"),
)
def test_a_rate_reads_the_same_however_it_is_written(digits, exponent, pattern, mark):
    text = pattern.format(f"{digits // 100}{mark}{digits % 100:02}", exponent)
    assert read("lambda_du", text).value == pytest.approx(digits / 100 * 10.0**exponent, rel=1e-12)
