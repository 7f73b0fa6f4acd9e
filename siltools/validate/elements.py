"""Rules on one element's row: its blanks and its test plan."""

from collections.abc import Iterator

from siltools.model.case import Part, undetected_rate
from siltools.model.fields import fold
from siltools.model.frozen import altered
from siltools.model.notation import interval_text, scientific
from siltools.model.quantities import point
from siltools.model.results.findings import Finding, finding
from siltools.model.settings import Settings
from siltools.model.tables import Tables
from siltools.model.tables.hardware import Device, ElementRow
from siltools.validate.devices import full_coverage
from siltools.verification.timeline import MOST_TESTS


def needs_no_test(tables: Tables) -> set[tuple[str, str]]:
    """Return the key and field of each blank test interval whose device has nothing to find."""
    blank = [row for row in tables[ElementRow] if row.test_interval is None]
    idle = {fold(d.device_id) for d in (tables[Device] if blank else ()) if not undetected_rate(d)}
    return {(row.key, "test_interval") for row in blank if fold(row.device_id) in idle}


def fill_blanks(row: ElementRow, device: Device, settings: Settings) -> Part:
    """Return the part as it is computed. ``check_element`` reports each assumption made here."""
    ptc = next(value for value in (row.ptc, device.ptc, 1.0) if value is not None)
    mttr = settings.mttr if row.mttr is None else row.mttr
    filled = altered(row, ptc=ptc, mttr=mttr)
    if row.partial_interval is None or row.partial_coverage is None:
        filled = altered(filled, partial_interval=None, partial_coverage=None)
    return Part(filled, device, ptc_stated=row.ptc is not None)


def check_element(
    row: ElementRow, device: Device, settings: Settings, mission_time: float
) -> Iterator[Finding]:
    """Yield the findings on a row whose cells were all read and are in range."""
    if row.ptc is None and device.ptc is None and undetected_rate(device):
        message = (
            "No proof-test coverage is given, so the test is taken to find every fault. "
            "That flatters the PFD: give ptc here or for the device."
        )
        yield finding("assumed_ptc", message, row, "ptc")
    elif row.ptc == 1:
        yield full_coverage("ptc").at(row)
    if device.pfd is not None and not undetected_rate(device):
        message = (
            f"{device.device_id} has no rate, so its declared PFD of {scientific(device.pfd)} is "
            "used. That holds only for its maker's test interval and mission, and adds nothing to "
            "a PFH. Give its lambda_du, or confirm that it is tested as its maker assumes."
        )
        yield finding(
            "declared_pfd", message, device, "pfd", values=(device.pfd, row.test_interval)
        )
    yield from _other_blanks(row, device, settings)
    if device.useful_life and device.useful_life < mission_time:
        message = (
            f"The useful life of {device.device_id}, {interval_text(device.useful_life)}, ends "
            "before the mission does. Its rate holds only if each item is replaced in that time."
        )
        yield finding("short_useful_life", message, device, "useful_life")
    interval = row.test_interval or 0.0
    if interval > mission_time:
        message = (
            f"The proof-test interval is longer than the mission of {interval_text(mission_time)}, "
            "so the mission is taken to last as long as the interval. Check both."
        )
        yield finding("short_mission", message, row, "test_interval")
    for name, hours in (("test_interval", interval), ("partial_interval", row.partial_interval)):
        if hours and mission_time / hours > MOST_TESTS:
            message = (
                f"A test every {hours:g} h is past the limit of {MOST_TESTS:,} tests in the "
                f"mission of {interval_text(mission_time)}. Check the interval and its unit."
            )
            yield finding("too_many_tests", message, row, name)
    if (row.test_offset or 0.0) >= interval:
        message = "test_offset must be shorter than the proof-test interval. Shorten it."
        yield finding("offset_too_long", message, row, "test_offset")
    yield from _partial_test(fill_blanks(row, device, settings).row, row)


def _other_blanks(row: ElementRow, device: Device, settings: Settings) -> Iterator[Finding]:
    if row.mttr is None:
        also = ", for mrt too" if row.mrt is None else ""
        message = f"mttr is blank, so the project's {settings.mttr:g} h is used{also}."
        yield finding("assumed_mttr", message, row, "mttr")
    elif row.mrt is None:
        yield finding("assumed_mrt", "mrt is blank, so mttr is used.", row, "mrt")
    if row.beta and row.beta_d is None and (device.lambda_dd or device.dc):
        yield finding("assumed_beta_d", "beta_d is blank, so beta is used.", row, "beta_d")
    if settings.architecture == "1h" and not device.device_type:
        message = "The device has no device_type, so route 1H takes it as type B, the safe side."
        yield finding("assumed_device_type", message, row, "device_id")
    if settings.architecture == "1h" and device.lambda_su is None and device.lambda_sd is None:
        message = "The device has no safe rates, so its SFF counts none, the safe side."
        yield finding("assumed_safe_rates", message, row, "device_id")


def _partial_test(filled: ElementRow, row: ElementRow) -> Iterator[Finding]:
    if filled.partial_interval is None or filled.partial_coverage is None:
        if row.partial_interval is not None or row.partial_coverage:
            blank = "partial_interval" if row.partial_interval is None else "partial_coverage"
            message = f"The partial test earns no credit, since {blank} is blank. Fill it in."
            yield finding("incomplete_partial_test", message, row, blank)
        return
    if filled.partial_interval > (filled.test_interval or 0.0):
        message = "The partial test is rarer than the proof test. Check both intervals and units."
        yield finding("partial_interval_too_long", message, row, "partial_interval")
    coverage, ptc = point(filled.partial_coverage), point(filled.ptc or 0.0)
    if coverage > ptc and row.ptc is None:
        message = (
            f"partial_coverage ({coverage:.3g}) is above what the device's proof test finds, so it "
            f"is taken as {ptc:.3g}."
        )
        yield finding("partial_coverage_capped", message, row, "partial_coverage")
    elif coverage > ptc:
        message = (
            f"partial_coverage ({coverage:.3g}) is above the proof test's ({ptc:.3g}), but a proof "
            "test finds all that a partial test does. Correct one of them."
        )
        yield finding("partial_coverage_too_high", message, row, "partial_coverage")
